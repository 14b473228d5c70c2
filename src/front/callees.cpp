#include "front/callees.h"

#include <algorithm>
#include <iterator>
#include <unordered_set>

namespace casm::front {

namespace {

/// Reading a function does not evaluate its initializers.
void addEvaluatedCallees(const Program& program, const Term& term,
                         std::vector<const Definition*>& callees) {
  std::ranges::copy_if(
      calleesOf(program, term), std::back_inserter(callees),
      [](const Definition* callee) { return callee->kind != DefinitionKind::Function; });
}

}  // namespace

std::vector<const Definition*> calleesOf(const Program& program, const Term& term) {
  if (term.kind == TermKind::IndirectCall) return program.targetsOf(*term[0].type);
  const bool named = term.kind == TermKind::Read || term.kind == TermKind::DerivedCall ||
                     term.kind == TermKind::RuleCall;
  return named ? std::vector{term.target} : std::vector<const Definition*>();
}

void forEachTermBehind(const Program& program, std::vector<const Definition*> roots,
                       const std::function<void(const Term&)>& visit) {
  std::unordered_set<const Definition*> seen;

  for (std::vector<const Definition*> pending = std::move(roots); !pending.empty();) {
    const Definition* definition = pending.back();
    pending.pop_back();
    if (!seen.insert(definition).second) continue;
    forEachTerm(*definition, [&](const Term& term) {
      visit(term);
      addEvaluatedCallees(program, term, pending);
    });
  }
}

const Term* findEvaluated(const Program& program, const Term& term,
                          const std::function<bool(const Term&)>& wanted) {
  const Term* found = nullptr;
  const auto test = [&](const Term& part) {
    if (found == nullptr && wanted(part)) found = &part;
  };
  std::vector<const Definition*> called;
  forEachTerm(term, [&](const Term& part) {
    test(part);
    addEvaluatedCallees(program, part, called);
  });
  if (found == nullptr) forEachTermBehind(program, std::move(called), test);
  return found;
}

}  // namespace casm::front
