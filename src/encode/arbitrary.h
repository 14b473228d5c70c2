#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>

#include "encode/settings.h"
#include "encode/symbolic.h"

namespace casm::encode {

/// Nothing if there is no limit.
std::optional<size_t> bitsOfArbitraryIntegers(const front::Program& program,
                                              const Guesses& guesses);

/// Builds "any defined value" of a type from free numbers.
class Arbitrary {
 public:
  using NewNumber = std::function<Term(const Interval&)>;

  Arbitrary(TermTable& terms, const front::Program& program, std::optional<size_t> integerBits,
            bool anyString = false)
      : terms_(terms), program_(program), integerBits_(integerBits), anyString_(anyString) {}

  Symbolic make(const front::Type& type, const NewNumber& number) const;
  /// Which part of an infinite type `make` draws from; "" for a finite type.
  std::string finitePart(const front::Type& type) const;
  /// Whether that part leaves out some Integers.
  bool cutsIntegers(const front::Type& type) const;
  /// False if the type holds a Rational.
  static bool supports(const front::Type& type);

 private:
  Term string(const NewNumber& number) const;
  /// Those that the specification spells out, or joins from such.
  const std::set<std::string>& strings() const;
  size_t longestString() const;
  size_t longestList() const { return std::max<size_t>(program_.longestList, 2); }

  TermTable& terms_;
  const front::Program& program_;
  std::optional<size_t> integerBits_;
  bool anyString_;
  mutable std::optional<std::set<std::string>> strings_;
};

}  // namespace casm::encode
