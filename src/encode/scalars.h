#pragma once

#include <map>
#include <string>
#include <vector>

#include "encode/symbolic.h"
#include "support/numbers.h"

/// The numbers that stand for strings, Decimals and Rationals.
namespace casm::encode {

/// The bytes as digits in base 256. No string holds a zero byte, so the code also tells the length.
BigInt stringCode(const std::string& text);
std::string stringFromCode(const BigInt& code);
Term concatenate(TermTable& terms, Term a, Term b);
/// The string of a number's digits, with a sign if it is negative.
Term digitsOf(TermTable& terms, Term number, int base);

/// Keeps the order of the doubles, so that comparisons and ranges need no floating-point circuit.
BigInt decimalCode(double value);
double decimalFromCode(const BigInt& code);
/// The codes of the finite doubles.
Interval finiteDecimals();

/// A Rational is its position in this table.
class Fractions {
 public:
  Fractions() { code({}); }

  BigInt code(const Fraction& value);
  const Fraction& at(const BigInt& code) const { return values_.at(code.toSize()); }

 private:
  std::map<Fraction, int64_t> codes_;
  std::vector<Fraction> values_;
};

}  // namespace casm::encode
