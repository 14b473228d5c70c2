#pragma once

#include "interp/evaluator.h"

namespace casm::witness {

/// Asks a solver whether some agent, choice and input changes this one state, or fails in it.
/// Integers and Strings are of any size there. Throws LimitExceeded if that cannot be told.
bool someStepMoves(const front::Program& program, const interp::Evaluator& state);

}  // namespace casm::witness
