#include "differential/mutants/draft.h"

#include <algorithm>
#include <set>
#include <utility>

#include "interp/evaluator.h"

namespace casm::test {

std::optional<Draft> Draft::of(const std::string& path, const std::string& text) {
  front::Loaded loaded = interp::load({path, text});
  if (std::ranges::count(loaded.diagnostics.all(), front::Severity::Error,
                         &front::Diagnostic::severity) > 0 ||
      loaded.program->programFunction == nullptr)
    return std::nullopt;
  return Draft(path, std::move(loaded.program));
}

Draft::Draft(std::string path, std::shared_ptr<const front::Program> program)
    : path_(std::move(path)), program_(std::move(program)) {
  std::set<const front::Term*> locations;
  for (const auto& definition : program_->modules[0]->definitions) {
    if (definition->span.file != 0) continue;
    definitions_.push_back(definition.get());
    if (definition->rule) {
      front::forEachRule(*definition->rule, [&](const front::Rule& rule) {
        rules_.push_back(&rule);
        if (rule.kind == front::RuleKind::Update) locations.insert(rule.terms[0].get());
      });
    }
    front::forEachTerm(*definition, [&](const front::Term& term) {
      if (term.span.file == 0 && term.type != nullptr && front::hasValues(*term.type) &&
          term.kind != front::TermKind::Domain && !locations.contains(&term))
        terms_.push_back(&term);
    });
  }
}

std::vector<const front::Definition*> Draft::agentRules() const {
  std::set<const front::Definition*> called;
  bool callsIndirectly = false;
  for (const front::Definition* definition : program_->definitions) {
    front::forEachTerm(*definition, [&](const front::Term& term) {
      if (term.kind == front::TermKind::RuleCall) called.insert(term.target);
      callsIndirectly |= term.kind != front::TermKind::RuleCall && front::isRuleCall(term);
    });
  }
  std::vector<const front::Definition*> found;
  for (const front::Definition* definition : definitions_) {
    if (definition->rule && definition->parameters.empty() && !called.contains(definition) &&
        !callsIndirectly && !isAnnotated(*definition->rule))
      found.push_back(definition);
  }
  return found;
}

std::optional<Draft> Draft::edited(std::vector<Edit> edits, const std::string& definitions) const {
  std::ranges::sort(edits, std::ranges::greater(), &Edit::span);
  std::string result = text();
  for (const Edit& edit : edits)
    result.replace(edit.span.begin, edit.span.end - edit.span.begin, edit.text);
  return of(path_, definitions.empty() ? result : result + "\n" + definitions);
}

}  // namespace casm::test
