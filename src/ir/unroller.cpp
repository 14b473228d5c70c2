#include "ir/unroller.h"

#include <optional>

namespace casm::ir {

Term constantFor(const TermTable& source, Term input, const Valuation& valuation,
                 TermTable& target) {
  const Variable& variable = source.variable(input);
  const auto inRange = [&](const BigInt& value) {
    return target.constant(variable.range.contains(value) ? value : variable.range.simplest());
  };
  if (!variable.index) {
    const auto entry = valuation.words.find(input);
    return inRange(entry == valuation.words.end() ? 0 : entry->second);
  }
  const auto entry = valuation.arrays.find(input);
  if (entry == valuation.arrays.end()) return target.fill(inRange(0));
  Term array = target.fill(inRange(entry->second.fallback));
  for (const auto& [index, value] : entry->second.elements) {
    std::vector<Term> parts;
    for (const BigInt& part : index) parts.push_back(target.constant(part));
    array = target.store(array, target.index(parts), inRange(value));
  }
  return array;
}

Unroller::Unroller(const TransitionSystem& system, TermTable& target, Start start,
                   const Trace* trace)
    : Unroller(system, target, std::vector<Term>(system.states.size())) {
  trace_ = trace;
  begin(start);
}

Unroller::Unroller(const TransitionSystem& system, TermTable& target, std::vector<Term> states)
    : system_(system),
      target_(target),
      rewriter_(*system.terms, target, [this](Term variable) { return substitute(variable); }),
      states_(std::move(states)),
      inputs_(1) {
  CASM_ASSERT(states_.size() == system.states.size());
  for (size_t i = 0; i < states_.size(); ++i) positions_[system.states[i].current] = i;
}

void Unroller::begin(Start start) {
  for (size_t i = 0; i < states_.size(); ++i) {
    const State& state = system_.states[i];
    states_[i] =
        start == Start::Initial ? at(state.initial) : target_.newVariable(copyOf(state.current));
  }
}

Variable Unroller::copyOf(Term variable) const {
  Variable copy = system_.terms->variable(variable);
  copy.name += "@" + std::to_string(frame());
  return copy;
}

Term Unroller::substitute(Term variable) {
  if (const auto state = positions_.find(variable); state != positions_.end())
    return states_[state->second];
  if (trace_ == nullptr) return record(variable, target_.newVariable(copyOf(variable)));
  CASM_ASSERT(frame() < trace_->size());
  return constantFor(*system_.terms, variable, (*trace_)[frame()], target_);
}

Term Unroller::constraint() {
  std::vector<Term> parts;
  for (const Term term : system_.constraints) parts.push_back(at(term));
  return target_.all(std::move(parts));
}

Term Unroller::bad() {
  std::vector<Term> parts;
  for (const Signal& signal : system_.bads) parts.push_back(at(signal.term));
  return target_.any(std::move(parts));
}

Term Unroller::doubt() {
  std::vector<Term> parts;
  for (const Signal& signal : system_.bads) {
    if (!signal.isViolation) parts.push_back(at(signal.term));
  }
  return target_.any(std::move(parts));
}

std::vector<Term> Unroller::nextStates() {
  std::vector<Term> next;
  next.reserve(states_.size());
  for (const State& state : system_.states) {
    next.push_back(at(state.next));
    CASM_DEBUG_ASSERT(system_.terms->range(state.current).contains(target_.range(next.back())));
  }
  return next;
}

void Unroller::advance() {
  states_ = nextStates();
  inputs_.emplace_back();
  rewriter_.reset();
}

void addValue(const TermTable& terms, Term variable, Term copy, const std::vector<Term>& reads,
              const Unroller::Model& value, Valuation& values) {
  if (!terms.node(copy).isArray) {
    if (const auto word = value(copy)) values.words[variable] = *word;
    return;
  }
  for (const Term read : reads) {
    const std::optional<BigInt> element = value(read);
    if (!element) continue;
    std::vector<BigInt> index;
    for (const Term part : terms.partsOf(terms.node(read).operands[1]))
      index.push_back(*value(part));
    values.arrays[variable].elements.emplace(std::move(index), *element);
  }
}

void Unroller::addValue(Term variable, Term copy, const Model& value, Valuation& values) {
  ir::addValue(target_, variable, copy,
               target_.node(copy).isArray ? readsOf(copy) : std::vector<Term>(), value, values);
}

Term statesDifferSomewhere(const TransitionSystem& system, TermTable& target,
                           const std::vector<Term>& a, const std::vector<Term>& b) {
  Rewriter arrays(target, target, {});
  std::vector<Term> differences;
  for (size_t i = 0; i < a.size(); ++i) {
    if (a[i] == b[i]) continue;
    if (!target.node(a[i]).isArray) {
      differences.push_back(!target.equal(a[i], b[i]));
      continue;
    }
    const Variable& array = system.terms->variable(system.states[i].current);
    CASM_ASSERT(array.index && array.indexParts == 1);
    const Term place = target.newVariable({array.name + ".place", *array.index, {}});
    const Term before = arrays.read(a[i], place);
    differences.push_back(!target.equal(before, arrays.read(b[i], place)));
  }
  return target.any(std::move(differences));
}

Trace Unroller::trace(size_t last, const Model& value) {
  Trace result(last + 1);
  for (size_t frame = 0; frame <= last; ++frame) {
    for (const auto& [input, copy] : inputs_[frame]) addValue(input, copy, value, result[frame]);
  }
  return result;
}

Valuation Unroller::valuesOf(const std::vector<Term>& variables, const Model& value) {
  Valuation values;
  for (const Term variable : variables) addValue(variable, at(variable), value, values);
  return values;
}

}  // namespace casm::ir
