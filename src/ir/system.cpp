#include "ir/system.h"

#include <algorithm>

namespace casm::ir {

Term TransitionSystem::newInput(Variable variable) {
  const Term input = terms->newVariable(std::move(variable));
  if (terms->is(input, Op::Variable)) inputs.push_back(input);
  return input;
}

bool TransitionSystem::hasMemories() const {
  const auto isArray = [this](Term term) { return terms->node(term).isArray; };
  return std::any_of(inputs.begin(), inputs.end(), isArray) ||
         std::any_of(states.begin(), states.end(),
                     [&](const State& state) { return isArray(state.current); });
}

void TransitionSystem::forEachTerm(const std::function<void(Term&)>& visit) {
  for (State& state : states) {
    for (Term* term : {&state.initial, &state.next, &state.escapesInitially, &state.escapes})
      visit(*term);
  }
  std::ranges::for_each(constraints, visit);
  for (Signal& bad : bads) visit(bad.term);
  std::ranges::for_each(labels, visit);
}

Term TransitionSystem::forAll(const std::vector<Term>& bound, Term body) {
  if (terms->isConstant(body)) return body;
  quantifiers.push_back({newInput({"all", {0, 1}, {}}), bound, body});
  return quantifiers.back().holds;
}

TransitionSystem TransitionSystem::withOwnTerms() const {
  TransitionSystem own = *this;
  own.terms = std::make_shared<TermTable>(*terms);
  return own;
}

size_t TransitionSystem::newFlag(std::string name, Term initial) {
  const Term variable = terms->newVariable({std::move(name), {0, 1}, {}});
  states.push_back({variable, initial, variable});
  return states.size() - 1;
}

std::unordered_set<Term> coneOf(const TermTable& terms, const std::vector<Term>& roots) {
  std::unordered_set<Term> cone;
  for (const Term root : roots)
    postOrder(
        terms, root, [&](Term term) { return cone.contains(term); },
        [&](Term term) { cone.insert(term); });
  return cone;
}

}  // namespace casm::ir
