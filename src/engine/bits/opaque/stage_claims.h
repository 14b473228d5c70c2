#pragma once

#include <vector>

#include "ir/system.h"

namespace casm::engine {

struct StageClaim {
  std::vector<ir::Term> premises;  ///< At most two.
  ir::Term conclusion;
  ir::Term term;  ///< The implication.
};

/// Guesses what the stages of a pipeline keep true. If a step puts `f(a)` into one register and
/// copies `a` into another, the first may be `f` of the second from then on, and so may the
/// registers that those two are copied to. Each such equality is claimed under each flag, and under
/// each two, since an empty stage holds anything. The terms are added to the system's table.
std::vector<StageClaim> guessStageClaims(const ir::TransitionSystem& system);

/// Without those that follow from one with fewer premises, or whose premises exclude each other.
std::vector<ir::Term> strongestOf(const std::vector<StageClaim>& claims);

}  // namespace casm::engine
