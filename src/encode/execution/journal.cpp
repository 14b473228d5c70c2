#include "encode/execution/journal.h"

#include <fmt/core.h>
#include <utility>

#include "support/limits.h"
#include "support/scheduler.h"

namespace casm::encode::execution {

using front::ViolationKind;

Journal::Journal(Context& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

void Journal::fail(ViolationKind kind, Term condition) {
  const Term error = terms_.both(path_.guard(), path_.decide(condition));
  if (error == kFalse) return;
  Term& first = effects.firstError[static_cast<size_t>(kind)];
  first = terms_.either(first, terms_.both(error, !effects.failed));
  effects.failed = terms_.either(effects.failed, error);
}

void Journal::cut(Term condition, Limit limit) {
  limit.signal = terms_.all({path_.guard(), path_.decide(condition), !effects.failed});
  if (limit.signal != kFalse) effects.cuts.push_back(std::move(limit));
}

void Journal::markReached(const void* site, Term condition) {
  if (run_.settings.coverage) markPremise(site, condition);
}

void Journal::markPremise(const void* site, Term condition) {
  Term& reached = effects.reached[site];
  reached = terms_.either(reached, terms_.all({path_.guard(), condition, !effects.failed}));
}

Term Journal::outOfRange(const Symbolic& value, const front::Type& type) {
  if (!type.containsBounds || value.neverDefined()) return kFalse;
  Term outside = kFalse;
  if (type.bounds && !toInterval(*type.bounds).contains(path_.bounds(value.payload))) {
    outside = !terms_.within(value.payload, toInterval(*type.bounds));
  }
  for (size_t i = 0; i < value.parts.size(); ++i) {
    outside = terms_.either(outside, terms_.both(hasPart(terms_, value, type, i),
                                                 outOfRange(value.parts[i], type.part(i))));
  }
  return terms_.both(value.defined, outside);
}

void Journal::requireInRange(const Symbolic& value, const front::Type& type) {
  if (type.containsBounds) fail(ViolationKind::Range, outOfRange(value, type));
}

void Journal::checkSize(front::Span span) {
  constexpr uint64_t kMostWork = 5'000'000;
  tick();
  if (terms_.size() > limits::kTermsPerStep || ++work_ > kMostWork) {
    throw TooLarge{span, fmt::format("one step unfolds into more than the limit of {} terms",
                                     limits::kTermsPerStep)};
  }
}

void Journal::noteArbitrary(const void* site, const std::string& name, front::Span span,
                            const front::Type& type) {
  if (front::ordinalBounds(type)) return;
  if (!Arbitrary::supports(type)) {
    cut(kTrue, {Limit::Kind::Unsupported, site, span, "an arbitrary Rational cannot be encoded",
                "choose it from a list"});
  } else if (const std::string part = run_.state.arbitrary().finitePart(type); !part.empty()) {
    cutsIntegers_ = cutsIntegers_ || run_.state.arbitrary().cutsIntegers(type);
    finiteParts_.insert(fmt::format("'{}' ({}) is drawn only from {}", name,
                                    run_.program.sources.place(span), part));
  }
}

}  // namespace casm::encode::execution
