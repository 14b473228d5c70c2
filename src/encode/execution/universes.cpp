#include "encode/execution/universes.h"

#include <fmt/core.h>
#include <algorithm>
#include <utility>

#include "encode/cone.h"
#include "encode/execution/execution.h"
#include "support/limits.h"

namespace casm::encode::execution {

namespace {

using front::TermKind;
using front::TypeKind;

constexpr int64_t kMostInstances = limits::kInstances;
/// A range whose ends vary within this many values is expanded over all of them.
constexpr int64_t kSmallHull = 128;

}  // namespace

Universes::Universes(Execution& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

Symbolic Universes::universe(const Syntax& term) {
  if (term.kind == TermKind::Domain) return {};
  Symbolic values = run_.evaluator.evaluate(term);
  Term defined = values.defined;
  if (term.type->is(TypeKind::Range))
    defined = terms_.all({defined, values.part(0).defined, values.part(1).defined});
  run_.journal.fail(front::ViolationKind::Undefined, !defined);
  return defined == kFalse ? Symbolic{} : std::move(values);
}

std::vector<Member> Universes::membersOfRange(const Syntax& universe, Term low, Term high) {
  const Interval first = path_.bounds(low);
  const Interval last = path_.bounds(high);
  const BigInt hull = last.high - first.low + 1;
  const BigInt longest = std::min(hull, path_.bounds(terms_.subtract(high, low)).high + 1);
  std::vector<Member> result;
  if ((first.isPoint() && last.isPoint()) || (hull <= kSmallHull && hull < 4 * longest)) {
    for (BigInt value = first.low; value <= last.high && result.size() <= kMostInstances;
         value = value + 1) {
      const Term member = terms_.constant(value);
      result.push_back({terms_.both(!terms_.less(member, low), !terms_.less(high, member)),
                        Symbolic::of(member), terms_.add(low, -first.low)});
    }
    return result;
  }
  const size_t guess = run_.settings.guesses.unwinding(&universe);
  const BigInt count =
      longest <= kSmallHull ? longest : std::min<BigInt>(longest, static_cast<int64_t>(guess));
  for (int64_t offset = 0; offset < count; ++offset) {
    const Term member = terms_.add(low, offset);
    // Beyond the end there may be no such word or enumerator.
    const Term named = universe.type->parts[0]->is(TypeKind::Integer)
                           ? member
                           : terms_.narrow(member, first.hull(last));
    result.push_back({!terms_.less(high, member), Symbolic::of(named)});
  }
  if (count < longest) {
    run_.journal.cut(!terms_.less(high, terms_.add(low, count)),
                     {Limit::Kind::Unwinding, &universe, universe.span,
                      fmt::format("this range has more than {} elements", guess),
                      "raise --unwind, or give its ends ranged types", guess});
  }
  return result;
}

std::vector<Member> Universes::members(const Syntax& universe, const Symbolic& values,
                                       size_t variables) {
  std::vector<Member> result;
  BigInt count = 0;
  if (universe.kind == TermKind::Domain) {
    count = front::cardinality(*universe.domain).value_or(kMostInstances + 1);
    if (count <= kMostInstances) {
      for (Symbolic& value : valuesOf(terms_, *universe.domain))
        result.push_back({kTrue, std::move(value)});
    }
  } else if (values.neverDefined()) {
    return result;
  } else if (universe.type->is(TypeKind::Range)) {
    const Term low = values.parts[0].payload;
    const Term high = values.parts[1].payload;
    if (terms_.isConstant(low) && terms_.isConstant(high))
      count = terms_.value(high) - terms_.value(low) + 1;
    if (count <= kMostInstances) result = membersOfRange(universe, low, high);
  } else if (universe.type->is(TypeKind::List)) {
    for (size_t i = 0; i < values.parts.size(); ++i)
      result.push_back({hasPart(terms_, values, *universe.type, i), values.parts[i]});
  } else {
    result.push_back({kTrue, values});
  }
  count = std::clamp<BigInt>(count, static_cast<int64_t>(result.size()),
                             std::max<int64_t>(kMostInstances + 1, result.size()));
  if (count.pow(variables) <= kMostInstances) return result;
  run_.journal.cut(kTrue, {Limit::Kind::Size, &universe, universe.span,
                           fmt::format("this universe gives more than the limit of {} instances",
                                       kMostInstances),
                           "use a smaller one"});
  return {};
}

void Universes::forEach(const Variables& variables, const Syntax& universe,
                        const std::function<void(Term)>& body) {
  bindEach(variables, variables.size(),
           members(universe, this->universe(universe), variables.size()), kTrue, body);
}

void Universes::bindEach(const Variables& variables, size_t count,
                         const std::vector<Member>& members, Term present,
                         const std::function<void(Term)>& body) {
  if (count == 0) return body(present);
  const front::Variable& variable = variables[count - 1];
  for (size_t ordinal = 0; ordinal < members.size(); ++ordinal) {
    const Member& member = members[ordinal];
    run_.journal.checkSize(variable.span);
    const Term exists = path_.decide(member.present);
    if (exists == kFalse) continue;
    const Path::Scope instance(path_, exists);
    const Nested nested(run_, &variable, ordinal, member.absent);
    run_.evaluator.bind(variable, member.value);
    bindEach(variables, count - 1, members, terms_.both(present, exists), body);
  }
}

Interval Universes::hullOf(const Symbolic& range) {
  const BigInt low = path_.bounds(range.parts[0].payload).low;
  return {low, std::max(low, path_.bounds(range.parts[1].payload).high)};
}

Term Universes::isMember(Term number, const Symbolic& range) {
  return terms_.both(path_.decide(!terms_.less(number, range.parts[0].payload)),
                     path_.decide(!terms_.less(range.parts[1].payload, number)));
}

Term Universes::hasMember(const Syntax& universe, const Symbolic& values) {
  if (universe.kind == TermKind::Domain) return path_.decide(kTrue);
  if (values.neverDefined()) return kFalse;
  if (universe.type->is(TypeKind::Range))
    return path_.decide(!terms_.less(values.parts[1].payload, values.parts[0].payload));
  return path_.decide(hasPart(terms_, values, *universe.type, 0));
}

Symbolic Universes::pick(Choice& choice, const Syntax& universe, const Symbolic& values) {
  const front::Variable& variable = *choice.variable;
  const std::string& name = variable.choiceName;
  if (universe.kind == TermKind::Domain) {
    if (run_.unknowns.isOpaque(&universe)) {
      Symbolic value = run_.unknowns.newValue(*universe.domain, &universe, {});
      value.defined = kTrue;
      return value;
    }
    if (!run_.settings.cone || !run_.settings.cone->idle.contains(&universe))
      run_.journal.noteArbitrary(&universe, variable.name, variable.span, *universe.domain);
    return run_.state.arbitrary().make(*universe.domain, [&](const Interval& range) {
      return run_.branches.newInput(name, range);
    });
  }
  if (universe.type->is(TypeKind::Range)) {
    const Interval hull = hullOf(values);
    const Term any = choice.input = run_.branches.newInput(name, hull);
    return Symbolic::of(
        terms_.narrow(terms_.ite(isMember(any, values), any, values.parts[0].payload), hull));
  }
  if (!universe.type->is(TypeKind::List)) return values;
  choice.isPosition = true;
  const Term position = choice.input =
      run_.branches.newInput(name, {0, static_cast<int64_t>(values.parts.size()) - 1});
  Symbolic element = values.parts[0];
  for (size_t i = 1; i < values.parts.size(); ++i) {
    const Term chosen = terms_.both(terms_.equal(position, static_cast<int64_t>(i)),
                                    hasPart(terms_, values, *universe.type, i));
    element = select(terms_, chosen, values.parts[i], element);
  }
  return element;
}

Term Universes::choose(const Variables& variables, const Syntax& universe,
                       const std::function<void()>& body, const Rule* fair) {
  const Symbolic values = this->universe(universe);
  const Term possible = hasMember(universe, values);
  if (possible == kFalse) return kFalse;
  const Path::Scope scope(path_, possible);
  for (const front::Variable& variable : variables) {
    Choice choice{&variable, run_.self, run_.property, path_.guard(), {}, run_.nesting};
    choice.value = pick(choice, universe, values);
    run_.evaluator.bind(variable,
                        run_.journal.effects.choices.emplace_back(std::move(choice)).value);
  }
  if (fair != nullptr) run_.fairChoices.noteOffers(*fair, values);
  body();
  return possible;
}

}  // namespace casm::encode::execution
