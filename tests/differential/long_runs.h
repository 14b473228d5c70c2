#pragma once

#include <cstdint>
#include <optional>

#include "front/properties.h"
#include "interp/violation.h"

namespace casm::test {

/// What random runs of the interpreter have met. They get much deeper than a search of all runs,
/// but show only that a pass is wrong.
struct LongRuns {
  /// The earliest one. For a formula, that is a prefix which refutes it.
  std::optional<interp::Violation> violation;
  size_t largestBytes = 0;  ///< Of a value that was stored.
  bool cutShort = false;    ///< A run has outgrown what a trial can afford.
};

/// The same program always gets the same runs.
LongRuns runAtRandom(const front::Program& program, const front::Selection& selection, size_t runs,
                     size_t steps);

}  // namespace casm::test
