#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "cli/commands/commands.h"
#include "interp/evaluator.h"
#include "support/files.h"
#include "support/hash.h"
#include "support/text.h"
#include "witness/hex_words.h"
#include "witness/json.h"
#include "witness/render/renderings.h"

namespace casm::cli {

std::unique_ptr<front::Program> loadSpecification(const Invocation& invocation,
                                                  const front::ExtraTerms& terms) {
  front::Loaded loaded = interp::load({invocation.arguments.paths[0], std::nullopt, terms});
  const front::Sources& sources = loaded.program->sources;
  for (const front::SourceFile& file : sources.files()) {
    if (!file.fromOption) invocation.outputs.noteInput(file.path);
  }
  invocation.outputs.requireNoClash();
  std::vector<front::Diagnostic> diagnostics = loaded.diagnostics.all();
  std::stable_sort(diagnostics.begin(), diagnostics.end(),
                   [](const auto& a, const auto& b) { return a.span < b.span; });
  for (const front::Diagnostic& diagnostic : diagnostics)
    invocation.report.diagnose(diagnostic, sources);
  Json& files = invocation.report["files"];
  if (files.is_null()) files = Json::array();
  for (const front::SourceFile& file : sources.files()) {
    const Json entry{{"path", file.path}, {"sha256", sha256(file.text)}};
    if (!file.fromOption && std::find(files.begin(), files.end(), entry) == files.end())
      files.push_back(entry);
  }
  if (!terms.definitions.empty()) invocation.report["definitions"] = terms.definitions;
  if (!terms.refines.empty()) invocation.report["refines"] = terms.refines;
  if (!terms.mapping.empty()) invocation.report["map"] = terms.mapping;
  if (loaded.diagnostics.hasErrors()) {
    invocation.report.conclude(Verdict::Invalid);
    return nullptr;
  }
  if (loaded.program->programFunction == nullptr) {
    invocation.report.diagnose({front::Severity::Warning, loaded.program->modules[0]->header,
                                "there is no agent, so no step is ever taken", "add 'init RULE'"},
                               sources);
  }
  return std::move(loaded.program);
}

encode::Guesses pinnedGuesses(const Arguments& arguments) {
  encode::Guesses guesses;
  guesses.pinnedBits = arguments.intBits;
  guesses.pinnedUnwinding = arguments.unwind;
  return guesses;
}

Json witnessOf(const Invocation& invocation, const front::Program& program,
               const front::Selection& selection, const witness::Run& run) {
  witness::Context context{invocation.arguments.terms, {}};
  const bool usual = selection.properties() == front::Selection::everything(program).properties();
  for (size_t i = 0; !usual && i < selection.properties().size(); ++i)
    context.properties.push_back(selection.properties()[i].name());
  return witness::toJson(program, context, run);
}

void writeRenderings(const Invocation& invocation, const front::Program& program,
                     const front::Selection& selection, const witness::Run& run) {
  const Arguments& arguments = invocation.arguments;
  const InterruptShield shield;
  const auto render = [&](const std::string& path, const std::function<std::string()>& text) {
    if (!path.empty()) invocation.report.attempt([&] { writeFile(path, text()); });
  };
  render(arguments.html, [&] { return witness::toHtml(program, run); });
  render(arguments.itf, [&] { return witness::toItf(program, run); });
  render(arguments.vcd, [&] { return witness::toVcd(program, run); });
  render(arguments.emitCasm, [&] {
    witness::EmittedCasm emitted = witness::toCasm(program, selection, run);
    for (const std::string& warning : emitted.warnings)
      invocation.report.warn(warning, "casmi may not repeat this run; 'casm-bmc run' does");
    return std::move(emitted.text);
  });
}

void giveUp(const Invocation& invocation, const Reason& reason) {
  invocation.report.giveUp(reason);
  printVerdict(invocation, reason.text);
}

std::string headline(const interp::Violation& violation) {
  const std::string message = witness::withHexWords(violation.message);
  return violation.loop ? message : fmt::format("{} in step {}", message, violation.step);
}

void printVerdict(const Invocation& invocation, const std::string& details) {
  const Verdict verdict = invocation.report.verdict();
  invocation.console.result(fmt::format(
      "{}: {}\n", invocation.console.paint(verdict, verdictName(verdict)), printable(details)));
}

}  // namespace casm::cli
