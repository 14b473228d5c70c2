#pragma once

#include <compare>
#include <string>

#include "support/big_int.h"

namespace casm {

/// A fraction in lowest terms with a positive denominator.
class Fraction {
 public:
  Fraction() = default;
  /// The denominator must not be zero.
  Fraction(const BigInt& numerator, const BigInt& denominator) {
    const BigInt divisor = BigInt::gcd(numerator, denominator) * (denominator < 0 ? -1 : 1);
    numerator_ = numerator / divisor;
    denominator_ = denominator / divisor;
  }

  const BigInt& numerator() const { return numerator_; }
  const BigInt& denominator() const { return denominator_; }
  std::string toString() const { return numerator_.toString() + "/" + denominator_.toString(); }

  Fraction operator-() const { return {-numerator_, denominator_}; }
  Fraction operator+(const Fraction& other) const {
    return {numerator_ * other.denominator_ + other.numerator_ * denominator_,
            denominator_ * other.denominator_};
  }
  Fraction operator-(const Fraction& other) const { return *this + -other; }
  Fraction operator*(const Fraction& other) const {
    return {numerator_ * other.numerator_, denominator_ * other.denominator_};
  }
  Fraction operator/(const Fraction& other) const {
    return {numerator_ * other.denominator_, denominator_ * other.numerator_};
  }
  bool operator==(const Fraction& other) const = default;
  std::strong_ordering operator<=>(const Fraction& other) const {
    return numerator_ * other.denominator_ <=> other.numerator_ * denominator_;
  }

 private:
  BigInt numerator_ = 0;
  BigInt denominator_ = 1;
};

/// The shortest text that reads back as `value`, in the syntax of a Decimal literal.
std::string decimalText(double value);

}  // namespace casm
