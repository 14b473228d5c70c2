#pragma once

#include <bit>
#include <cmath>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "front/program.h"
#include "support/big_int.h"
#include "support/numbers.h"

namespace casm::interp {

/// A concrete value. Booleans, words, enumerators and references (by the id of their target) are
/// all numbers; tuples, records, lists and ranges are all parts. The static type tells which.
class Value {
 public:
  /// `undef`.
  Value() = default;
  static Value of(int64_t number) { return {Kind::Small, number, nullptr}; }
  static Value ofBool(bool truth) { return of(truth ? 1 : 0); }
  static Value of(const BigInt& number) {
    return number.isSmall() ? of(number.toInt64()) : ofLarge(number);
  }
  /// There is one zero, and what is not a number is `undef`.
  static Value ofDecimal(double number) {
    if (std::isnan(number)) return {};
    return {Kind::Decimal, std::bit_cast<int64_t>(number == 0 ? 0.0 : number), nullptr};
  }
  static Value of(Fraction fraction);
  static Value of(std::string text);
  static Value of(std::vector<Value> parts);

  bool defined() const { return kind_ != Kind::Undef; }
  bool isSmall() const { return kind_ == Kind::Small; }
  bool isTrue() const { return isSmall() && word_ != 0; }
  bool isFalse() const { return isSmall() && word_ == 0; }
  int64_t small() const { return word_; }
  BigInt number() const { return isSmall() ? BigInt(word_) : large(); }
  double decimal() const { return std::bit_cast<double>(word_); }
  const Fraction& fraction() const;
  const std::string& text() const;
  const std::vector<Value>& parts() const;

  bool operator==(const Value& other) const {
    return kind_ == other.kind_ && (heap_ ? compare(other) == 0 : word_ == other.word_);
  }
  /// A total order on the values of one type, with `undef` first.
  int compare(const Value& other) const;
  bool operator<(const Value& other) const { return compare(other) < 0; }
  size_t hash() const { return heap_ ? heapHash() : static_cast<size_t>(word_); }
  /// Roughly how many bytes it holds outside itself.
  size_t heapBytes() const;

 private:
  enum class Kind : uint8_t { Undef, Small, Large, Decimal, Rational, String, Parts };
  struct Heap;

  Value(Kind kind, int64_t word, std::shared_ptr<const Heap> heap)
      : kind_(kind), word_(word), heap_(std::move(heap)) {}
  static Value ofLarge(const BigInt& number);
  const BigInt& large() const;
  size_t heapHash() const;

  Kind kind_ = Kind::Undef;
  int64_t word_ = 0;
  std::shared_ptr<const Heap> heap_;
};

/// The value as a CASM literal.
std::string show(const Value& value, const front::Type& type, const front::Program& program);

/// Such as `owner(Left, 2)`.
std::string showLocation(const front::Definition& function, std::span<const Value> arguments,
                         const front::Program& program);

/// Whether no integer in the value lies outside the bounds that the type gives it.
bool inRange(const Value& value, const front::Type& type);

}  // namespace casm::interp
