#pragma once

#include <string>

#include "engine/options.h"
#include "ir/system.h"

namespace casm::engine {

/// Each bad signal is a `bad` line and an `output` with its name. The system needs plain resets.
std::string toBtor2(const ir::TransitionSystem& system);

/// Binary AIGER with one named output for each bad signal. Constraints and arbitrary initial
/// values are built into the circuit, so any tool reads it. The system needs plain resets and no
/// arrays.
std::string toAiger(const ir::TransitionSystem& system);

/// Both are satisfiable exactly if a bad signal can be true in one of the frames 0 to `bound`.
std::string toSmtLib(const ir::TransitionSystem& system, size_t bound);
std::string toDimacs(const ir::TransitionSystem& system, size_t bound);

}  // namespace casm::engine
