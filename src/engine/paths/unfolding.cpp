#include "engine/paths/unfolding.h"

#include <algorithm>
#include <map>

#include "ir/arithmetic.h"
#include "support/scheduler.h"

namespace casm::engine::paths {

using ir::Term;

Unfolding::Unfolding(const ir::TransitionSystem& system, bool foldsOffsets)
    : system_(system), foldsOffsets_(foldsOffsets), open_(1) {
  std::vector<Term> initial;
  for (const ir::State& state : system.states) {
    positions_[state.current] = initial.size();
    initial.push_back(state.initial);
  }
  open_.front().states = at(open_.begin(), initial);
}

Term Unfolding::simplify(Term term, const PathCondition& known) const {
  // Nested selections become one, with a condition that has not been looked up.
  if (terms_->is(term, ir::Op::Ite)) {
    const auto [condition, a, b] = terms_->node(term).operands;
    if (known.decide(condition) != condition) term = known.decide(condition) == ir::kTrue ? a : b;
  }
  if (foldsOffsets_) term = ir::withOffsetsFolded(*terms_, term);
  return terms_->isBoolean(term) ? known.decide(term) : term;
}

std::vector<Term> Unfolding::at(Handle bundle, const std::vector<Term>& wanted) {
  const auto substitute = [&](Term variable) {
    if (const auto state = positions_.find(variable); state != positions_.end())
      return bundle->states.at(state->second);
    const auto [entry, added] = edit(bundle).inputs.try_emplace(variable);
    if (added) entry->second = terms_->newVariable(system_.terms->variable(variable));
    return entry->second;
  };
  ir::Rewriter rewrite(*system_.terms, *terms_, substitute,
                       [&](Term copy) { return simplify(copy, bundle->condition); });
  std::vector<Term> copies;
  copies.reserve(wanted.size());
  for (const Term term : wanted) copies.push_back(rewrite(term));
  return copies;
}

bool Unfolding::constrain(Handle bundle) {
  const Term constraint = terms_->all(at(bundle, system_.constraints));
  return !edit(bundle).condition.add(*terms_, constraint).empty();
}

std::vector<Term> Unfolding::badSignals(Handle bundle) {
  std::vector<Term> signals;
  signals.reserve(system_.bads.size());
  for (const ir::Signal& signal : system_.bads) signals.push_back(signal.term);
  return at(bundle, signals);
}

std::vector<Term> Unfolding::examine(Handle bundle, const FindCases& findCases) {
  std::vector<Term> signals = badSignals(bundle);
  std::vector<Term> violations;
  for (Term& signal : signals) {
    const std::optional<Cases> cases = findCases ? findCases(signal) : std::nullopt;
    if (!cases) continue;
    for (BigInt value = cases->values.low; value <= cases->values.high; value = value + 1) {
      PathCondition only;
      std::vector<Term> raised{terms_->both(bundle->condition.term(), signal)};
      assume(only, cases->term, terms_->constant(value), raised);
      violations.push_back(terms_->both(only.term(), raised[0]));
    }
    signal = terms_->both(signal, !terms_->within(cases->term, cases->values));
  }
  violations.push_back(terms_->both(bundle->condition.term(), terms_->any(signals)));
  std::erase(violations, ir::kFalse);
  obligations_.insert(obligations_.end(), violations.begin(), violations.end());
  edit(bundle).isExamined = true;
  return violations;
}

void Unfolding::step(Handle bundle) {
  CASM_ASSERT(bundle->isExamined);
  std::vector<Term> next;
  next.reserve(system_.states.size());
  for (const ir::State& state : system_.states) next.push_back(state.next);
  next = at(bundle, next);
  Bundle& own = edit(bundle);
  // The initial state may depend on the inputs of frame 0, so coming back to it is no repetition.
  if (own.steps != ir::kFalse)
    own.earlier = std::make_shared<const Earlier>(Earlier{std::move(own.states), own.earlier});
  if (!own.inputs.empty())
    visits_.push_back({own.condition.term(), own.steps, std::exchange(own.inputs, {})});
  own.states = std::move(next);
  own.steps = terms_->add(own.steps, 1);
  own.isExamined = false;
}

void Unfolding::assume(PathCondition& condition, Term term, Term replacement,
                       std::vector<Term>& terms) const {
  // A term comes after its operands, so an older one has none of these in it.
  uint32_t oldest = term.index();
  for (const Term conjunct : condition.add(*terms_, terms_->equal(term, replacement)))
    oldest = std::min(oldest, conjunct.index());
  std::unordered_map<Term, Term> copies{{term.plain(), replacement.negatedIf(term.negated())}};
  const auto copyOf = [&](Term original) {
    return original.index() < oldest || terms_->isConstant(original)
               ? original
               : copies.at(original.plain()).negatedIf(original.negated());
  };
  const auto isDone = [&](Term part) {
    return part.index() < oldest || terms_->isConstant(part) || copies.contains(part);
  };
  for (Term& root : terms) {
    ir::postOrder(*terms_, root, isDone, [&](Term part) {
      tick();
      const auto [a, b, c] = terms_->node(part).operands;
      const std::array operands{copyOf(a), copyOf(b), copyOf(c)};
      const bool isKept = operands == std::array{a, b, c} ||
                          (terms_->isBoolean(part) && condition.decide(part) != part);
      copies[part] = simplify(isKept ? part : terms_->rebuild(*terms_, part, operands), condition);
    });
    root = copyOf(root);
  }
}

Unfolding::Handle Unfolding::split(Handle bundle, Term term, Term replacement) {
  const auto rest = open_.insert(open_.end(), *bundle);
  assume(rest->condition, terms_->equal(term, replacement), ir::kFalse, rest->states);
  assume(edit(bundle).condition, term, replacement, edit(bundle).states);
  return rest;
}

void Unfolding::merge(Handle into, Handle other) {
  CASM_ASSERT(into != other);
  for (const Handle each : {into, other})
    CASM_ASSERT(each->steps != ir::kFalse && each->inputs.empty() && !each->isExamined);
  Bundle& own = edit(into);
  const Term isOther = own.condition.join(*terms_, other->condition);
  for (size_t i = 0; i < own.states.size(); ++i)
    own.states[i] = simplify(terms_->ite(isOther, other->states[i], own.states[i]), own.condition);
  own.steps = terms_->ite(isOther, other->steps, own.steps);
  own.earlier.reset();
  open_.erase(other);
}

void Unfolding::close(Handle bundle) {
  if (bundle->condition.term() != ir::kFalse) obligations_.push_back(bundle->condition.term());
  open_.erase(bundle);
}

Term Unfolding::differsFromEarlier(Handle bundle, size_t distance) {
  CASM_ASSERT(distance > 0);
  const Earlier* earlier = bundle->earlier.get();
  while (earlier != nullptr && --distance > 0) earlier = earlier->before.get();
  return earlier == nullptr
             ? ir::kTrue
             : ir::statesDifferSomewhere(system_, *terms_, earlier->states, bundle->states);
}

void Unfolding::closeAsRepeated(Handle bundle, size_t distance) {
  edit(bundle).condition.add(*terms_, differsFromEarlier(bundle, distance));
  close(bundle);
}

std::vector<Term> Unfolding::termsForTrace(Handle bundle) const {
  std::vector<Term> wanted{bundle->condition.term(), bundle->steps};
  for (const Visit& visit : visits_) wanted.insert(wanted.end(), {visit.condition, visit.steps});
  return wanted;
}

ir::Trace Unfolding::trace(Handle bundle, const ir::Unroller::Model& value) const {
  std::map<Term, std::vector<Term>> reads;
  for (Term term; term.index() < terms_->size(); term.code += 2) {
    if (terms_->is(term, ir::Op::Select)) reads[terms_->node(term).operands[0]].push_back(term);
  }
  ir::Trace trace(value(bundle->steps)->toSize() + 1);
  const auto note = [&](const Visit& visit) {
    if (value(visit.condition) != BigInt(1)) return;
    for (const auto& [input, copy] : visit.inputs)
      ir::addValue(*terms_, input, copy, reads[copy], value,
                   trace.at(value(visit.steps)->toSize()));
  };
  std::ranges::for_each(visits_, note);
  note({bundle->condition.term(), bundle->steps, bundle->inputs});
  return trace;
}

}  // namespace casm::engine::paths
