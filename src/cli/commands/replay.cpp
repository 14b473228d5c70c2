#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <set>

#include "cli/commands/commands.h"
#include "support/files.h"
#include "support/text.h"
#include "witness/explain.h"
#include "witness/render/renderings.h"

namespace casm::cli {
namespace {

/// The properties that the witness was found for. One that is gone from the specification cannot
/// fail.
front::Selection selectionOf(const front::Program& program, const witness::Context& context,
                             size_t recordedInvariants, Report& report) {
  if (context.properties.empty()) return front::Selection::everything(program);
  std::vector<front::Property> properties;
  for (const std::string& name : context.properties) {
    const std::vector<front::Property> found = front::findProperties(program, name);
    if (found.empty())
      report.warn(fmt::format(
          "the witness is about the property '{}', which the specification does not have", name));
    properties.insert(properties.end(), found.begin(), found.end());
  }
  for (size_t added = recordedInvariants; added < context.terms.invariants.size(); ++added) {
    properties.push_back(
        front::findProperties(program, fmt::format("invariant#{}", added + 1)).back());
  }
  return front::Selection(std::move(properties));
}

/// The recorded path was meant from another folder, perhaps. So it is first taken to lie where it
/// did as seen from the specification.
std::string abstractFileOf(const Json& recorded, const std::string& path, const std::string& spec) {
  namespace fs = std::filesystem;
  if (path.empty() || !recorded.value("spec", Json()).is_string()) return path;
  std::error_code ignored;
  const fs::path way = fs::path(path).lexically_proximate(
      fs::path(recorded["spec"].get<std::string>()).parent_path() / ".");
  const fs::path folder =
      fs::is_directory(spec, ignored) ? fs::path(spec) : fs::path(spec).parent_path();
  return fs::exists(folder / way, ignored) ? (folder / way).lexically_normal().string() : path;
}

/// Throws InputError if the witness is clearly that of another specification: its run would prove
/// nothing, and pass for a regression test.
void warnOfOrigin(const front::Program& program, const Json& recorded, Report& report) {
  namespace fs = std::filesystem;
  const std::string origin =
      recorded.value("spec", Json()).is_string() ? recorded["spec"].get<std::string>() : "";
  std::set<std::string> missing = witness::functionsIn(recorded);
  const size_t used = missing.size();
  for (const front::Definition* function : program.functions) missing.erase(function->fullName);
  const std::string lacks = abbreviate(join({missing.begin(), missing.end()}), 200);
  if (used > 0 && missing.size() == used) {
    throw InputError(
        fmt::format("the witness was written for another specification: '{}' had the functions {}, "
                    "and '{}' has none of them",
                    origin, lacks, program.path));
  }
  std::error_code ignored;
  const bool other = fs::path(origin).filename() != fs::path(program.path).filename() ||
                     (fs::exists(origin, ignored) && !isSameFile(origin, program.path));
  report.warn(other ? fmt::format("the witness was written for another specification, '{}'", origin)
                    : "the specification has changed since the witness was written",
              missing.empty() ? "" : "this one does not have the functions " + lacks);
  const Json name = recorded.value("violation", Json()).is_object()
                        ? recorded["violation"].value("name", Json())
                        : Json();
  if (name.is_string() && front::findProperties(program, name).empty())
    report.warn(fmt::format("the witness violates {}, which this specification does not have",
                            name.dump()));
}

}  // namespace

void replayCommand(const Invocation& invocation) {
  const auto& [arguments, console, report, outputs] = invocation;
  const Supervision supervision(arguments, console, false);
  const Json recorded = witness::readWitnessFile(arguments.paths[1]);
  witness::Context context = witness::contextFromJson(recorded);
  const size_t recordedInvariants = context.terms.invariants.size();
  for (const auto list : {&front::ExtraTerms::invariants, &front::ExtraTerms::assumptions,
                          &front::ExtraTerms::definitions, &front::ExtraTerms::mapping}) {
    (context.terms.*list)
        .insert((context.terms.*list).end(), (arguments.terms.*list).begin(),
                (arguments.terms.*list).end());
  }
  context.terms.refines = arguments.abstracts.empty()
                              ? abstractFileOf(recorded, context.terms.refines, arguments.paths[0])
                              : arguments.abstracts[0];
  const std::unique_ptr<front::Program> program = loadSpecification(invocation, context.terms);
  if (!program) return;
  if (!recorded.contains("sha256") || recorded["sha256"] != program->hash())
    warnOfOrigin(*program, recorded, report);
  const front::Selection selection = selectionOf(*program, context, recordedInvariants, report);
  const witness::Replay script = witness::scriptFromJson(*program, recorded);

  witness::Replay replayed;
  try {
    replayed = witness::replay(*program, selection, script.run);
  } catch (const interp::LimitExceeded& limit) {
    return giveUp(invocation, {Cause::InterpreterLimit,
                               program->sources.place(limit.span) + ": " + limit.message});
  }
  witness::Run& run = replayed.run;
  std::optional<witness::Departure>& departure = replayed.departure;
  if (script.departure && (!departure || script.departure->step <= departure->step))
    departure = script.departure;
  if (run.violation) run.reasons = witness::explain(*program, selection, run);
  console.result(witness::toText(*program, run, console.style()) + "\n");
  if (departure) {
    report["departure"] = {{"step", departure->step}, {"message", departure->message}};
    console.result(fmt::format("the run departs from the recorded one in step {}: {}\n",
                               departure->step, printable(departure->message)));
  }
  report["steps"] = run.length();
  if (run.violation && run.violation->kind != front::ViolationKind::Reach) {
    report.conclude(Verdict::Violated);
    report["violation"] = witness::violationToJson(*program, *run.violation);
  } else {
    report.conclude(run.end == interp::Status::Finished ? Verdict::Finished : Verdict::Stopped);
  }
  std::string details = "no violation in " + counted(run.length(), "step");
  if (run.end == interp::Status::Excluded) details += ", after which an assumption is not true";
  printVerdict(invocation, run.violation ? headline(*run.violation) : details);
  writeRenderings(invocation, *program, selection, run);
}

}  // namespace casm::cli
