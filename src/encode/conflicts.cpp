// Over exact terms, what two places or two values have in common cancels. So a counter that several
// agents advance, or the end of a log, is no part of the test for a conflict. Each step is an
// identity of the integers, so that the condition stays the same and only its term gets smaller.
#include "encode/conflicts.h"

#include <algorithm>
#include <utility>

#include "ir/cancellation.h"

namespace casm::encode {
namespace {

bool cancels(const Settings& settings) {
  return settings.guesses.unbounded && settings.takes(Shortcut::Cancelling);
}

}  // namespace

Term overlapOf(TermTable& terms, const Write& a, const Write& b, const Settings& settings) {
  Term meet = equalKeys(terms, a.key, b.key);
  if (cancels(settings) && !terms.isConstant(meet)) {
    meet = kTrue;
    for (size_t i = 0; i < a.key.size(); ++i)
      meet = terms.both(meet, ir::equalAfterCancelling(terms, a.key[i], b.key[i]));
  }
  return meet == kFalse ? kFalse : terms.both(terms.both(a.guard, b.guard), meet);
}

Term agreeWhereTheyMeet(TermTable& terms, const Write& a, const Write& b, const front::Type& type,
                        const Settings& settings) {
  if (!cancels(settings) || !type.is(front::TypeKind::Integer) ||
      terms.isConstant(a.value.payload) || terms.isConstant(b.value.payload))
    return equal(terms, a.value, b.value, type);
  Symbolic x = a.value;
  Symbolic y = b.value;
  // The keys are equal, so that `f(i) + 1` and `f(j) + 1` read one location.
  for (size_t i = 0; i < a.key.size(); ++i) {
    auto [kept, replaced] = std::pair(std::min(a.key[i], b.key[i]), std::max(a.key[i], b.key[i]));
    if (terms.isConstant(replaced)) std::swap(kept, replaced);
    if (kept == replaced || terms.isConstant(replaced) || terms.isBoolean(replaced)) continue;
    // Operators that expect a range must get it.
    kept = terms.narrow(kept, terms.range(replaced));
    for (Term* term : {&x.defined, &x.payload, &y.defined, &y.payload})
      *term = ir::substitute(terms, *term, replaced, kept);
  }
  const Term same = ir::equalAfterCancelling(terms, x.payload, y.payload);
  return terms.ite(x.defined, terms.both(y.defined, same), !y.defined);
}

}  // namespace casm::encode
