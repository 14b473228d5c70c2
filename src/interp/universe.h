#pragma once

#include <functional>
#include <optional>
#include <random>
#include <vector>

#include "front/program.h"
#include "interp/value.h"

namespace casm::interp {

/// The values that a `choose`, a `forall`, an input or the scheduler ranges over.
class Universe {
 public:
  /// Every defined value of a type.
  static Universe ofType(const front::Type& type, const front::Program& program);
  static Universe ofElements(std::vector<Value> elements);
  /// A list, a range or a single value. It must be defined, and so must the ends of a range.
  static Universe ofValue(const Value& value, const front::Type& type);

  /// Nothing if the values cannot be enumerated.
  const std::optional<BigInt>& size() const { return size_; }
  bool empty() const { return size_ && *size_ == 0; }
  Value at(const BigInt& index) const;
  bool contains(const Value& value) const;
  /// Nothing unless it is a list that has the value.
  std::optional<size_t> positionOf(const Value& value) const;
  /// The value that distracts a reader least: zero, false, "", or else the first.
  Value simplest() const;
  Value random(std::mt19937_64& generator) const;

 private:
  enum class Form : uint8_t { Ordinals, Elements, Decimals, WholeType };

  static Universe ofOrdinals(const BigInt& low, const BigInt& high);
  /// A value of an infinite or composite type, made of what `pick` takes from smaller universes.
  Value compose(const std::function<Value(const Universe&)>& pick) const;

  Form form_ = Form::Elements;
  std::optional<BigInt> size_;
  BigInt low_;
  Value values_;  ///< The elements, or the two ends of a range of Decimals.
  const front::Type* type_ = nullptr;
  const front::Program* program_ = nullptr;
};

/// The arguments of each location of the function; none if there are more than `most`.
std::vector<std::vector<Value>> locationsOf(const front::Definition& function,
                                            const front::Program& program, int64_t most);

}  // namespace casm::interp
