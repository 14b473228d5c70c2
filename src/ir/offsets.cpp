// Sums are compared by their linear forms modulo a power of two. Two numbers of n bits are equal
// exactly if they are so modulo 2^n.
#include "ir/arithmetic.h"
#include "ir/linear.h"

namespace casm::ir {
namespace {

Term foldTruncation(TermTable& terms, Term term) {
  const Node node = terms.node(term);
  LinearForm form;
  form.add(terms, node.operands[0], 1, node.detail);
  if (form.parts.size() > 1 || (form.parts.size() == 1 && form.parts.begin()->second != 1))
    return term;
  if (form.constant.bit(node.detail - 1))
    form.constant = form.constant - BigInt::powerOfTwo(node.detail);
  const Term folded = terms.truncate(node.op, form.toTerm(terms), node.detail);
  return terms.range(term).contains(terms.range(folded)) ? folded : term;
}

/// An address, and the number of its low bits that the term shifts out.
std::pair<Term, size_t> splitShift(const TermTable& terms, Term term, size_t bits) {
  if (keepsLowBits(terms, term, bits)) term = terms.node(term).operands[0];
  const auto [a, b, unused] = terms.node(term).operands;
  if (terms.is(term, Op::ShiftRight) && terms.isConstant(b)) return {a, terms.value(b).toSize()};
  return {term, 0};
}

/// That the form is 0, if it is plus or minus one term with no more values than there are residues.
std::optional<Term> solve(TermTable& terms, const LinearForm& form, size_t bits) {
  const auto& [part, factor] = *form.parts.begin();
  const Interval range = terms.range(part);
  if (form.parts.size() > 1 || (factor != 1 && factor != BigInt::mask(bits)) ||
      range.size() > BigInt::powerOfTwo(bits))
    return std::nullopt;
  const BigInt residue = factor == 1 ? -form.constant : form.constant;
  return terms.equal(part, terms.constant(range.low + (residue - range.low).wrapped(bits)));
}

/// A sum in one branch and its first part in the other are one sum, whichever way they are written.
Term foldSelection(TermTable& terms, Term term) {
  const auto [condition, a, b] = terms.node(term).operands;
  for (const auto& [grows, sum, base] :
       {std::tuple(condition, a, b), std::tuple(!condition, b, a)}) {
    if (!terms.is(sum, Op::Unsigned)) continue;
    const size_t width = terms.node(sum).detail;
    const Term whole = terms.node(sum).operands[0];
    const auto [x, y, unused] = terms.node(whole).operands;
    if (!terms.is(whole, Op::Add) || (x != base && y != base) ||
        !Interval::ofUnsigned(width).contains(terms.range(base)))
      continue;
    const Term increment = terms.ite(grows, x == base ? y : x, kFalse);
    const Term folded = terms.truncate(Op::Unsigned, terms.add(base, increment), width);
    if (terms.range(term).contains(terms.range(folded))) return folded;
  }
  return term;
}

Term foldEquality(TermTable& terms, Term term) {
  const auto [a, b, unused] = terms.node(term).operands;
  const size_t width = terms.range(a).hull(terms.range(b)).width();
  auto [x, shift] = splitShift(terms, a, width);
  auto [y, otherShift] = splitShift(terms, b, width);
  if (shift != otherShift) std::tie(x, y, shift) = std::tuple(a, b, 0);
  const size_t bits = width + shift;
  LinearForm distance;
  distance.add(terms, x, 1, bits);
  distance.add(terms, y, -1, bits);
  if (!distance.parts.empty())
    return shift == 0 ? solve(terms, distance, bits).value_or(term) : term;
  if (distance.constant == 0) return kTrue;
  // Closer addresses may or may not lie in one line.
  const BigInt line = BigInt::powerOfTwo(shift);
  return Interval{line, BigInt::powerOfTwo(bits) - line}.contains(distance.constant) ? kFalse
                                                                                     : term;
}

}  // namespace

Term withOffsetsFolded(TermTable& terms, Term term) {
  if (terms.is(term, Op::Unsigned) && !terms.isBoolean(term)) return foldTruncation(terms, term);
  if (terms.is(term, Op::Ite) && !terms.isBoolean(term)) return foldSelection(terms, term);
  if (!terms.is(term.plain(), Op::Equal)) return term;
  return foldEquality(terms, term.plain()).negatedIf(term.negated());
}

}  // namespace casm::ir
