#pragma once

#include <map>

#include "ir/terms.h"

namespace casm::ir {

/// A normal form: a constant plus multiples of terms that are not sums themselves.
struct LinearForm {
  std::map<Term, BigInt> parts;  ///< No factor is zero.
  BigInt constant = 0;

  /// A Narrow is taken to be its operand, which it is wherever its value counts.
  /// With `bits`, the form is right only modulo two to that power, and sees through what wraps.
  void add(const TermTable& terms, Term term, const BigInt& factor, size_t bits = 0);

  bool isZero() const { return parts.empty() && constant == 0; }
  Term toTerm(TermTable& terms) const;
};

/// Whether the term truncates its operand, but to no fewer than so many bits.
bool keepsLowBits(const TermTable& terms, Term term, size_t bits);

/// The like for a condition: the conjuncts that are not conjunctions themselves.
std::vector<Term> conjunctsOf(const TermTable& terms, Term condition);

}  // namespace casm::ir
