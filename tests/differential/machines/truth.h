#pragma once

#include <cstdint>
#include <optional>

#include "differential/machines/design.h"
#include "differential/trial.h"
#include "front/properties.h"

namespace casm::test {

struct Truth {
  static constexpr size_t kAllStates = SIZE_MAX;

  std::optional<size_t> violation{};  ///< The step of the earliest.
  size_t safeStates = 0;              ///< So many from the start are known to have none.

  /// Whether it answers the question without a bound.
  bool isComplete() const { return violation || safeStates == kAllStates; }
  std::optional<size_t> within(std::optional<size_t> bound) const {
    return bound && violation > bound ? std::nullopt : violation;
  }
};

/// From the interpreter's search, or else from an unrolling without any reduction.
Truth findTruth(const Design& design, const front::Program& program,
                const front::Selection& selection, Tally& tally);

}  // namespace casm::test
