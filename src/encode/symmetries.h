#pragma once

#include <vector>

#include "encode/state_model.h"

namespace casm::encode {

/// For each small type that indexes functions: the variables that its values own, and those that
/// hold one of them. Whether the rules treat the values alike is not checked.
std::vector<ir::Symmetry> guessSymmetries(const front::Program& program, const StateModel& state,
                                          const ir::TransitionSystem& system);

}  // namespace casm::encode
