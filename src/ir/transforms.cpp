#include "ir/transforms.h"

#include <algorithm>
#include <unordered_map>

#include "ir/rewriter.h"

namespace casm::ir {

TransitionSystem coneOfInfluence(const TransitionSystem& system, const std::vector<Term>& roots) {
  const TermTable& terms = *system.terms;
  std::unordered_map<Term, const State*> states;
  for (const State& state : system.states) states[state.current] = &state;
  std::unordered_map<Term, Term> bodies;
  for (const Quantifier& quantifier : system.quantifiers)
    bodies[quantifier.holds] = quantifier.body;
  std::vector<Term> pending = roots;
  pending.insert(pending.end(), system.constraints.begin(), system.constraints.end());
  pending.insert(pending.end(), system.labels.begin(), system.labels.end());
  for (const Signal& bad : system.bads) pending.push_back(bad.term);
  std::vector<bool> needed(terms.size());
  while (!pending.empty()) {
    const Term term = pending.back().plain();
    pending.pop_back();
    if (needed[term.index()]) continue;
    needed[term.index()] = true;
    const Node& node = terms.node(term);
    pending.insert(pending.end(), node.operands.begin(), node.operands.begin() + node.arity());
    if (node.op == Op::Variable && bodies.contains(term)) pending.push_back(bodies[term]);
    if (const auto state = node.op == Op::Variable ? states.find(term) : states.end();
        state != states.end()) {
      const State& found = *state->second;
      pending.insert(pending.end(),
                     {found.initial, found.next, found.escapesInitially, found.escapes});
    }
  }
  TransitionSystem result = system;

  std::erase_if(result.inputs, [&](Term input) { return !needed[input.index()]; });
  std::erase_if(result.quantifiers,
                [&](const Quantifier& each) { return !needed[each.holds.index()]; });
  std::erase_if(result.states, [&](const State& state) { return !needed[state.current.index()]; });
  return result;
}

TransitionSystem withPlainResets(const TransitionSystem& system) {
  TermTable& terms = *system.terms;
  std::vector<uint32_t> uses(terms.size());
  const auto count = [&](Term root) {
    std::vector<Term> pending{root};
    while (!pending.empty()) {
      const Term term = pending.back();
      pending.pop_back();
      const Node& node = terms.node(term);
      if (uses[term.index()]++ == 0)
        pending.insert(pending.end(), node.operands.begin(), node.operands.begin() + node.arity());
    }
  };
  for (const State& state : system.states) {
    count(state.initial);
    count(state.next);
  }
  for (const Term constraint : system.constraints) count(constraint);
  for (const Signal& bad : system.bads) count(bad.term);
  for (const Term label : system.labels) count(label);

  std::unordered_map<Term, Term> computed;  // states whose initial value is not plain
  for (const State& state : system.states) {
    const Interval& range = terms.range(state.current);
    const bool array = terms.node(state.current).isArray;
    const bool constant = terms.isConstant(array && terms.is(state.initial, Op::Fill)
                                               ? terms.node(state.initial).operands[0]
                                               : state.initial);
    const bool fillsItsBits =
        range == Interval::ofUnsigned(range.width()) || range == Interval::ofSigned(range.width());
    const bool free = terms.is(state.initial, Op::Variable) && uses[state.initial.index()] == 1 &&
                      terms.range(state.initial) == range && (array || fillsItsBits);
    if (!constant && !free) computed[state.current] = state.initial;
  }
  if (computed.empty()) return system;

  const Term first = terms.newVariable({"first frame", {0, 1}, {}});
  Rewriter rewrite(terms, terms, [&](Term variable) {
    const auto entry = computed.find(variable);
    return entry == computed.end() ? variable : terms.ite(first, entry->second, variable);
  });
  TransitionSystem result = system;
  for (State& state : result.states) {
    state.next = rewrite(state.next);
    state.escapes = rewrite(state.escapes);
    if (!computed.contains(state.current)) continue;
    state.initial = terms.constant(terms.range(state.current).simplest());
    if (terms.node(state.current).isArray) state.initial = terms.fill(state.initial);
  }
  for (Term& constraint : result.constraints) constraint = rewrite(constraint);
  for (Signal& bad : result.bads) bad.term = rewrite(bad.term);
  for (Term& label : result.labels) label = rewrite(label);
  result.states.push_back({first, kTrue, kFalse});
  return result;
}

}  // namespace casm::ir
