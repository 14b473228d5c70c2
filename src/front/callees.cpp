#include "front/callees.h"

#include <unordered_set>

namespace casm::front {

std::vector<const Definition*> calleesOf(const Program& program, const Term& term) {
  if (term.kind == TermKind::IndirectCall) return program.targetsOf(*term[0].type);
  const bool named = term.kind == TermKind::Read || term.kind == TermKind::DerivedCall ||
                     term.kind == TermKind::RuleCall;
  return named ? std::vector{term.target} : std::vector<const Definition*>();
}

void forEachTermBehind(const Program& program, std::vector<const Definition*> roots,
                       const std::function<void(const Term&)>& visit) {
  std::unordered_set<const Definition*> seen;
  std::erase_if(roots, [&](const Definition* root) { return !seen.insert(root).second; });
  for (std::vector<const Definition*> pending = std::move(roots); !pending.empty();) {
    const Definition* definition = pending.back();
    pending.pop_back();
    forEachTerm(*definition, [&](const Term& term) {
      visit(term);
      for (const Definition* callee : calleesOf(program, term)) {
        if (callee->kind != DefinitionKind::Function && seen.insert(callee).second)
          pending.push_back(callee);
      }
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
    for (const Definition* callee : calleesOf(program, part)) {
      if (callee->kind != DefinitionKind::Function) called.push_back(callee);
    }
  });
  forEachTermBehind(program, std::move(called), test);
  return found;
}

}  // namespace casm::front
