#include "ir/cancellation.h"

#include <unordered_map>
#include <utility>

#include "ir/linear.h"
#include "ir/system.h"
#include "support/deep_stack.h"
#include "support/scheduler.h"

namespace casm::ir {
namespace {

/// Takes the parts that two forms share out of both, and returns them.
LinearForm takeShared(LinearForm& a, LinearForm& b) {
  LinearForm shared;
  std::erase_if(a.parts, [&](const auto& part) {
    const auto other = b.parts.find(part.first);
    if (other == b.parts.end() || other->second != part.second) return false;
    shared.parts.insert(b.parts.extract(other));
    return true;
  });
  return shared;
}

/// Linear forms in which `c ? x + 1 : x + 2` has become `x + (c ? 1 : 2)`.
class Normalizer {
 public:
  explicit Normalizer(TermTable& terms) : terms_(terms) {}

  LinearForm formOf(Term term) {
    LinearForm sum;
    sum.add(terms_, term, 1);
    LinearForm result{{}, sum.constant};
    for (const auto& [part, factor] : sum.parts) result.add(terms_, factored(part), factor);
    return result;
  }

 private:
  Term factored(Term part) {
    if (!terms_.is(part, Op::Ite) || stackIsLow()) return part;
    if (const auto known = factored_.find(part); known != factored_.end()) return known->second;
    tick();
    const auto [condition, a, b] = terms_.node(part).operands;
    LinearForm ifTrue = formOf(a);
    LinearForm ifFalse = formOf(b);
    const LinearForm shared = takeShared(ifTrue, ifFalse);
    if (shared.isZero()) return factored_[part] = part;
    const Term restIfTrue = ifTrue.toTerm(terms_);
    const Term rest = terms_.ite(condition, restIfTrue, ifFalse.toTerm(terms_));
    return factored_[part] = terms_.add(shared.toTerm(terms_), rest);
  }

  TermTable& terms_;
  std::unordered_map<Term, Term> factored_;
};

}  // namespace

Term equalAfterCancelling(TermTable& terms, Term a, Term b) {
  if (a == b || terms.isConstant(a) || terms.isConstant(b)) return terms.equal(a, b);
  Normalizer normalizer(terms);
  LinearForm left = normalizer.formOf(a);
  LinearForm right = normalizer.formOf(b);
  if (takeShared(left, right).isZero()) return terms.equal(a, b);
  const Term rest = left.toTerm(terms);
  return terms.equal(rest, right.toTerm(terms));
}

Term substitute(TermTable& terms, Term root, Term from, Term to) {
  CASM_ASSERT(!from.negated() && !terms.isConstant(from));
  std::unordered_map<Term, Term> copies{{from, to}};
  // A term comes after its operands, so no earlier one contains `from`.
  const auto isEarlier = [&](Term term) { return term.index() < from.index(); };
  const auto copyOf = [&](Term term) {
    return isEarlier(term) ? term : copies.at(term.plain()).negatedIf(term.negated());
  };
  postOrder(
      terms, root, [&](Term term) { return isEarlier(term) || copies.contains(term); },
      [&](Term term) {
        tick();
        const auto old = terms.node(term).operands;
        const std::array operands{copyOf(old[0]), copyOf(old[1]), copyOf(old[2])};
        copies[term] = operands == old ? term : terms.rebuild(terms, term, operands);
      });
  return copyOf(root);
}

}  // namespace casm::ir
