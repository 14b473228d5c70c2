#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "encode/symbolic.h"

namespace casm::encode {

/// A set of values, and with it the way in which a location that holds them is stored: a bit for
/// `undef` only if it may be undefined, and a number only if there is more than one.
struct Shape {
  bool mayBeUndefined = false;
  std::optional<Interval> range;  ///< Of the payload. Nothing if the value is never defined.
  /// For references, Decimals and Rationals, whose codes lie far apart: the payloads one by one.
  std::optional<std::vector<BigInt>> values;
  std::vector<Shape> parts;

  bool operator==(const Shape&) const = default;
  bool empty() const { return !mayBeUndefined && !range; }

  static Shape of(const TermTable& terms, const Symbolic& value, const front::Type& type);
  void join(const Shape& other);

  /// The condition that the value is in the set.
  Term admits(TermTable& terms, const Symbolic& value, const front::Type& type) const;
  struct Number {
    Term term;
    Term escapes = kFalse;  ///< The value is not one that this number can stand for.
  };
  /// The numbers that stand for an admitted value. Equal values give equal numbers.
  std::vector<Number> pack(TermTable& terms, const Symbolic& value, const front::Type& type) const;
  /// The value whose numbers `next` gives, one by one. It is told a suffix for the name and the
  /// range.
  using NextNumber = std::function<Term(const std::string&, const Interval&)>;
  Symbolic unpack(TermTable& terms, const NextNumber& next, const std::string& suffix = "") const;
};

bool isStoredAsSet(const front::Type& type);

}  // namespace casm::encode
