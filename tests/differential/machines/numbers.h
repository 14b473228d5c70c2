#pragma once

#include <fmt/core.h>

#include <string>

namespace casm::test {

/// Writes unsigned numbers of some bits that wrap around, as Binary or as a ranged Integer.
struct Numbers {
  size_t bits;
  bool areIntegers = false;

  size_t count() const { return size_t{1} << bits; }
  std::string type() const {
    return areIntegers ? fmt::format("Integer'[0..{}]", count() - 1)
                       : fmt::format("Binary'{}", bits);
  }
  std::string literal(size_t value) const {
    return areIntegers ? std::to_string(value % count())
                       : fmt::format("0b{:0{}b}", value % count(), bits);
  }
  /// With `+`, `-` or `*`.
  std::string apply(const std::string& a, char op, const std::string& b) const {
    return areIntegers ? fmt::format("(({} + {} {} {}) % {})", count(), a, op, b, count())
                       : fmt::format("({} {} {})", a, op, b);
  }
  /// The bits of a number of another width, from the bit `low` on.
  std::string cut(const std::string& term, const Numbers& source, size_t low = 0) const {
    if (areIntegers) return fmt::format("(({} / {}) % {})", term, size_t{1} << low, count());
    std::string shifted = low == 0 ? term : fmt::format("shr({}, {})", term, low);
    if (bits == source.bits) return shifted;
    return fmt::format("{}({}, {})", bits < source.bits ? "trunc" : "zext", shifted, bits);
  }
};

}  // namespace casm::test
