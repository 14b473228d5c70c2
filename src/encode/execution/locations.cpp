#include "encode/execution/locations.h"

#include <fmt/core.h>
#include <algorithm>
#include <optional>
#include <utility>

#include "encode/cone.h"
#include "encode/conflicts.h"
#include "encode/execution/execution.h"

namespace casm::encode::execution {

using front::ViolationKind;

Locations::Locations(Execution& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

/// Gives the integers of a value that has passed its range check the tightest known ranges.
Symbolic Locations::tighten(Symbolic value, const front::Type& type) {
  if (value.neverDefined()) return {};
  value.defined = path_.decide(value.defined);
  if (type.is(front::TypeKind::Integer)) {
    value.payload = path_.tighten(value.payload);
    if (type.bounds) value.payload = terms_.narrow(value.payload, toInterval(*type.bounds));
  }
  for (size_t i = 0; i < value.parts.size(); ++i)
    value.parts[i] = tighten(std::move(value.parts[i]), type.part(i));
  return value;
}

Access Locations::locate(const Definition& function, const std::vector<Symbolic>& arguments) {
  for (size_t i = 0; i < arguments.size(); ++i) {
    run_.journal.fail(ViolationKind::Undefined, !arguments[i].defined);
    run_.journal.requireInRange(arguments[i], *function.domain[i]);
  }
  Access access{makeKey(terms_, arguments, function, run_.program), {}};
  const bool flat = std::none_of(
      function.domain.begin(), function.domain.end(),
      [](const front::Type* type) { return type->isProduct() || type->isCollection(); });

  for (size_t i = 0; i < access.key.size(); ++i) {
    Interval bounds = path_.bounds(access.key[i]);
    if (const auto declared = flat ? front::ordinalBounds(*function.domain[i]) : std::nullopt) {
      bounds = bounds.meet(toInterval(*declared)).value_or(Interval{declared->low, declared->low});
    }
    if (bounds.isPoint()) access.key[i] = terms_.constant(bounds.low);
    access.bounds.push_back(std::move(bounds));
  }
  return access;
}

Instance Locations::instanceOf(const Definition& function) const {
  return {&function, function.local ? run_.frame.locals.at(&function).first : 0};
}

Symbolic Locations::read(const Definition& function, const Access& access) {
  if (run_.unknowns.isOpaque(&function)) return run_.unknowns.read(function, access);
  const bool standsIn =
      !run_.initializing && run_.settings.cone && run_.settings.cone->outside.contains(&function);
  if (function.arbitrary() && !standsIn)
    run_.journal.noteArbitrary(&function, function.fullName, function.span, *function.result);
  if (run_.lookingBack != nullptr) {
    const std::optional<Symbolic> value = run_.state.readBefore(function, access);
    if (!value)
      run_.journal.cut(kTrue,
                       {Limit::Kind::Unsupported, run_.lookingBack, run_.lookingBack->span,
                        fmt::format("'{}' has too many locations for 'old'", function.fullName),
                        "give its arguments small ranged types"});
    return value.value_or(Symbolic{});
  }
  Symbolic value =
      readThrough(terms_, run_.layers, instanceOf(function), access.key, run_.decide, [&] {
        if (function.local) return run_.frame.locals.at(&function).second;
        if (std::optional<Look> look =
                run_.elsewhere ? run_.elsewhere(function, access, path_.guard()) : std::nullopt) {
          for (const Limit& beyond : look->effects.cuts) run_.journal.cut(beyond.signal, beyond);
          run_.journal.fail(ViolationKind::Undefined, look->effects.failed);
          return std::move(look->value);
        }
        if (!run_.initializing) return run_.state.read(function, access);
        return function.arbitrary() ? run_.state.arbitraryValue(function, access)
                                    : run_.calls.defaultOf(function);
      });
  return run_.repetitions.disturb(function, access, std::move(value));
}

UpdateSet Locations::write(const Definition& function, Access access, Symbolic value) {
  return {terms_,
          instanceOf(function),
          {std::move(access), path_.guard(), tighten(std::move(value), *function.result)}};
}

void Locations::joinParallel(UpdateSet& updates, UpdateSet part) {
  if (part.functions().empty()) return;
  std::vector<Term> clashes;
  updates.joinParallel(
      terms_, std::move(part), [&](const Definition& function, const Write& a, const Write& b) {
        const Term overlap = overlapOf(terms_, a, b, run_.settings);
        if (overlap == kFalse) return;
        const Term clash = terms_.both(
            overlap, !agreeWhereTheyMeet(terms_, a, b, *function.result, run_.settings));
        if (clash != kFalse) clashes.push_back(clash);
        run_.journal.checkSize(function.span);
      });
  run_.journal.fail(ViolationKind::Conflict, terms_.any(std::move(clashes)));
}

}  // namespace casm::encode::execution
