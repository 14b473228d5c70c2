#include "encode/execution/quantifiers.h"

#include <algorithm>
#include <utility>

#include "encode/execution/execution.h"
#include "front/footprint.h"

namespace casm::encode::execution {

namespace {

using front::TermKind;
using front::TypeKind;
using front::ViolationKind;

/// More instances than this are not worth spelling out where there is another way.
constexpr int64_t kFewInstances = 32;

bool isOverRange(const front::Term& quantifier) {
  return quantifier[0].kind != TermKind::Domain && quantifier[0].type->is(TypeKind::Range);
}

}  // namespace

Quantifiers::Quantifiers(Execution& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

Symbolic Quantifiers::quantify(const Syntax& term) {
  const Symbolic values = run_.universes.universe(term[0]);
  BigInt most = 0;  // of a list, whose elements are at hand
  if (term[0].kind == TermKind::Domain) {
    most = front::cardinality(*term[0].domain).value_or(BigInt::infinity());
  } else if (isOverRange(term) && !values.neverDefined()) {
    const Term distance = terms_.subtract(values.parts[1].payload, values.parts[0].payload);
    most = std::clamp<BigInt>(path_.bounds(distance).high + 1, 0,
                              run_.universes.hullOf(values).size());
  }
  const bool varies = !isConstant(terms_, values);
  if (most <= kFewInstances && !front::isTooWideToTry(most, term.variables.size()))
    return expand(term, values);
  if (takesOneInstance(term, most, varies)) return evaluateInstance(term, values);
  // Abstract choices are replaced later, which would miss those in the body of a quantifier.
  if (run_.looking || run_.elsewhere) return expand(term, values);
  if (run_.settings.guesses.unbounded &&
      (varies || front::isTooWideToTry(most, term.variables.size())) &&
      front::footprintOf(run_.program, term).updated.empty())  // each instance makes its own
    return evaluateForAll(term, values);
  return expand(term, values);
}

Symbolic Quantifiers::expand(const Syntax& quantifier, const Symbolic& values) {
  const bool universal = quantifier.kind == TermKind::Forall;
  const size_t count = quantifier.variables.size();
  std::vector<Term> decisive;
  std::vector<Term> undefined;
  run_.universes.bindEach(
      quantifier.variables, count, run_.universes.members(quantifier[0], values, count), kTrue,
      [&](Term present) {
        const Symbolic instance = run_.evaluator.evaluate(quantifier[1]);
        decisive.push_back(
            terms_.both(present, universal ? isFalse(terms_, instance) : isTrue(terms_, instance)));
        undefined.push_back(terms_.both(present, !instance.defined));
      });
  const Term decided = terms_.any(std::move(decisive));
  return onlyIf(terms_, terms_.either(decided, !terms_.any(std::move(undefined))),
                Symbolic::of(decided.negatedIf(universal)));
}

/// Where the interpreter would choose an instance, so must the encoder. Elsewhere it may if each
/// way of not being true is a violation: a chosen instance can be `undef` though another is false.
bool Quantifiers::takesOneInstance(const Syntax& quantifier, const BigInt& most, bool varies) {
  constexpr int64_t kSmallHull = 128;
  if (openQuantifiers_ > 0 ||
      !run_.program.settledByInstance.contains({run_.property, &quantifier}))
    return false;
  if (!varies && front::isTooWideToTry(most, quantifier.variables.size())) return true;
  if (run_.property->kind != front::DefinitionKind::Invariant ||
      !run_.settings.selection.has(*run_.property) || !run_.settings.takes(Shortcut::Instances))
    return false;
  // With all instances at hand, an induction over bits has more to go on.
  return run_.settings.guesses.unbounded ||
         (varies && most > kSmallHull &&
          run_.settings.guesses.unwinding(&quantifier[0]) > kFewInstances);
}

Symbolic Quantifiers::evaluateInstance(const Syntax& quantifier, const Symbolic& values) {
  const Syntax& universe = quantifier[0];
  Symbolic vacuous = Symbolic::of(kTrue.negatedIf(quantifier.kind == TermKind::Exists));
  const Term possible = run_.universes.hasMember(universe, values);
  if (possible == kFalse) return vacuous;
  const Path::Scope scope(path_, possible);
  const Term made = path_.guard();
  Term present = possible;
  for (const front::Variable& variable : quantifier.variables) {
    const auto number = [&](const Interval& range) {
      if (range.isPoint()) return terms_.constant(range.low);
      if (run_.property->kind == front::DefinitionKind::Assumption)
        return run_.system.newInput({variable.name, range, {}});
      return run_.branches.newInstance(variable.name, range);
    };

    Symbolic value;
    Symbolic named;
    Term input = kFalse;
    if (isOverRange(quantifier)) {
      const Interval hull = run_.universes.hullOf(values);
      const Term any = input = number(hull);
      const Term inside = run_.universes.isMember(any, values);
      value = named =
          Symbolic::of(terms_.narrow(terms_.ite(inside, any, values.parts[0].payload), hull));
      // The unbounded engines need the bare variable, to see which of its values matter.
      if (run_.settings.guesses.unbounded) {
        value = Symbolic::of(any);
        present = terms_.both(present, inside);
        path_.restrict(inside);
      }
    } else {
      run_.journal.noteArbitrary(&universe, variable.name, variable.span, *universe.domain);
      value = named = run_.state.arbitrary().make(*universe.domain, number);
    }
    run_.journal.effects.choices.push_back(
        {&variable, run_.self, run_.property, made, std::move(named), run_.nesting, input});
    run_.evaluator.bind(variable, std::move(value));
  }
  return select(terms_, present, run_.evaluator.evaluate(quantifier[1]), vacuous);
}

Symbolic Quantifiers::evaluateForAll(const Syntax& quantifier, const Symbolic& values) {
  const bool universal = quantifier.kind == TermKind::Forall;
  Effects outer = std::exchange(run_.journal.effects, {});
  run_.journal.effects.failed = outer.failed;
  std::vector<Term> bound;
  Term present = kTrue;
  Symbolic instance;
  {
    const Path::Scope scope(path_);
    for (const front::Variable& variable : quantifier.variables) {
      const auto number = [&](const Interval& range) {
        const Term any = terms_.newVariable({variable.name, range, {}});
        return range.isPoint() ? any : bound.emplace_back(any);
      };
      Symbolic value =
          isOverRange(quantifier)
              ? Symbolic::of(number(run_.universes.hullOf(values)))
              : Arbitrary(terms_, run_.program, std::nullopt).make(*quantifier[0].domain, number);
      const Term inside =
          isOverRange(quantifier) ? run_.universes.isMember(value.payload, values) : kTrue;
      present = terms_.both(present, inside);
      path_.restrict(inside);
      run_.evaluator.bind(variable, std::move(value));
    }
    ++openQuantifiers_;
    instance = run_.evaluator.evaluate(quantifier[1]);
    --openQuantifiers_;
  }
  adoptEffects(quantifier, bound, std::exchange(run_.journal.effects, std::move(outer)));
  const auto forSome = [&](Term holds) {
    return !run_.system.forAll(bound, !terms_.both(present, holds));
  };
  const Term decided = forSome(universal ? isFalse(terms_, instance) : isTrue(terms_, instance));
  return onlyIf(terms_, terms_.either(decided, !forSome(!instance.defined)),
                Symbolic::of(decided.negatedIf(universal)));
}

void Quantifiers::adoptEffects(const Syntax& quantifier, const std::vector<Term>& bound,
                               const Effects& inner) {
  const auto forSome = [&](Term holds) { return !run_.system.forAll(bound, !holds); };
  for (const Limit& beyond : inner.cuts) run_.journal.cut(forSome(beyond.signal), beyond);
  if (!inner.choices.empty())
    run_.journal.cut(kTrue, {Limit::Kind::Unsupported, &quantifier, quantifier.span,
                             "a choice within a quantifier over so many values cannot be encoded",
                             "choose outside it"});
  // Which instance fails first is not known, so an error that counts is taken to.
  for (const bool selected : {true, false}) {
    for (size_t code = 0; code < inner.firstError.size(); ++code) {
      const auto kind = static_cast<ViolationKind>(code);
      if (run_.settings.selection.has(kind) == selected)
        run_.journal.fail(kind, forSome(inner.firstError[code]));
    }
  }
}

}  // namespace casm::encode::execution
