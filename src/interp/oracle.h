#pragma once

#include <optional>
#include <random>
#include <span>

#include "front/place.h"
#include "interp/universe.h"

namespace casm::interp {

/// Who is evaluating: an agent, a property, or (with neither) the initializers.
struct Actor {
  Value agent{};
  const front::Definition* property = nullptr;
  front::Place place{};
};

/// Settles everything that a specification leaves open. `step` is the step in progress, or the
/// one that led to the state whose properties are being evaluated.
class Oracle {
 public:
  Oracle() = default;
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;
  virtual ~Oracle() = default;

  virtual Value choose(size_t step, const Actor& actor, const front::Variable& variable,
                       const Universe& universe) = 0;
  virtual Value schedule(size_t step, const Universe& agents) = 0;
  /// Whether to choose one instance of a quantifier that one can settle, instead of trying each.
  virtual bool picksInstance(size_t /*step*/, const Actor& /*actor*/,
                             const front::Variable& /*first*/, bool tooWide) {
    return tooWide;
  }
  /// The value of an [in] location in a state, or the initial value of a [symbolic] one. It is
  /// asked for once. Nothing stands for the function's `defined` value.
  virtual std::optional<Value> input(size_t state, const front::Definition& function,
                                     std::span<const Value> arguments,
                                     const Universe& universe) = 0;
};

/// An oracle that treats all questions alike.
class PickingOracle : public Oracle {
 public:
  Value choose(size_t /*step*/, const Actor& /*actor*/, const front::Variable& /*variable*/,
               const Universe& universe) override {
    return pick(universe);
  }
  Value schedule(size_t /*step*/, const Universe& agents) override { return pick(agents); }
  std::optional<Value> input(size_t /*state*/, const front::Definition& /*function*/,
                             std::span<const Value> /*arguments*/,
                             const Universe& universe) override {
    return pick(universe);
  }

 protected:
  virtual Value pick(const Universe& universe) = 0;
};

class RandomOracle : public PickingOracle {
 public:
  /// Without `randomInputs`, inputs are never set, as in casmi.
  RandomOracle(uint64_t seed, bool randomInputs) : generator_(seed), randomInputs_(randomInputs) {}

  std::optional<Value> input(size_t /*state*/, const front::Definition& /*function*/,
                             std::span<const Value> /*arguments*/,
                             const Universe& universe) override {
    leftInputUnset_ = !randomInputs_;
    return randomInputs_ ? std::optional(pick(universe)) : std::nullopt;
  }
  /// A random instance says little, so it is taken only where there is no other way.
  bool picksInstance(size_t /*step*/, const Actor& /*actor*/, const front::Variable& /*first*/,
                     bool /*tooWide*/) override {
    return false;
  }
  bool leftInputUnset() const { return leftInputUnset_; }

 protected:
  Value pick(const Universe& universe) override { return universe.random(generator_); }

 private:
  std::mt19937_64 generator_;
  bool randomInputs_;
  bool leftInputUnset_ = false;
};

}  // namespace casm::interp
