#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "support/big_int.h"

namespace casm::ir {

/// Terms denote mathematical integers; a Boolean is an integer between 0 and 1.
enum class Op : uint8_t {
  Constant,
  Variable,
  And,  ///< Bitwise, on operands that are not negative. So are Or and Xor.
  Or,
  Xor,
  Ite,
  Equal,
  Less,
  Add,
  Subtract,
  Multiply,
  Divide,      ///< Truncates. The divisor is never zero.
  Remainder,   ///< Has the dividend's sign.
  ShiftLeft,   ///< By a distance that is not negative.
  ShiftRight,  ///< Rounds down.
  Unsigned,    ///< The low `width` bits.
  Signed,      ///< The low `width` bits in two's complement.
  Narrow,      ///< The operand if it lies in the term's range; otherwise anything.
  Select,      ///< array, index
  Store,       ///< array, index, value
  Fill,        ///< The array with one value everywhere.
  Pair,  ///< Two parts of an index or of a list of arguments. It can only be compared with another.
  Call,  ///< Of the Function with the node's number, on a word or on Pairs.
};

/// The values from `low` to `high`. Never empty. Only in an unbounded system may an end be
/// infinite.
struct Interval {
  BigInt low;
  BigInt high;

  bool operator==(const Interval&) const = default;
  bool isPoint() const { return low == high; }
  bool isFinite() const { return low.isFinite() && high.isFinite(); }
  bool isSigned() const { return low.isNegative(); }
  bool contains(const BigInt& value) const { return low <= value && value <= high; }
  bool contains(const Interval& other) const { return low <= other.low && other.high <= high; }
  BigInt size() const { return high - low + 1; }
  /// The bits that hold every value: in two's complement if one is negative, else unsigned.
  size_t width() const {
    return isSigned() ? signedWidth() : std::max<size_t>(high.bitLength(), 1);
  }
  size_t signedWidth() const { return std::max(low.bitLength(), high.bitLength()) + 1; }
  /// The value nearest to zero.
  BigInt simplest() const { return std::clamp<BigInt>(0, low, high); }

  Interval hull(const Interval& other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  std::optional<Interval> meet(const Interval& other) const {
    if (high < other.low || other.high < low) return std::nullopt;
    return Interval{std::max(low, other.low), std::min(high, other.high)};
  }

  static Interval everything() { return {-BigInt::infinity(), BigInt::infinity()}; }
  static Interval ofUnsigned(size_t width) { return {0, BigInt::mask(width)}; }
  static Interval ofSigned(size_t width) {
    return {-BigInt::powerOfTwo(width - 1), BigInt::mask(width - 1)};
  }
};

/// Encloses the results of an operator from And to ShiftRight, except Ite. It is exact on points,
/// and so doubles as constant folding.
Interval apply(Op op, const Interval& a, const Interval& b);

/// The same for Unsigned and Signed.
Interval truncate(Op op, const Interval& a, size_t width);

}  // namespace casm::ir
