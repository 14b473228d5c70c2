#pragma once

#include <vector>

#include "encode/state_model.h"

namespace casm::encode {

/// For each type that indexes functions: what exchanging two neighbouring values of it would do to
/// the state, both to the locations and to the stored values of that type. Whether the rules
/// respect it is not checked.
std::vector<ir::Symmetry> guessSymmetries(const front::Program& program, const StateModel& state,
                                          TermTable& terms);

}  // namespace casm::encode
