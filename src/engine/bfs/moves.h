#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "engine/circuit/circuit.h"

namespace casm::engine::bfs {

/// The circuit with values for its inputs. With those fixed, a step usually touches few latches.
struct Move {
  std::vector<Lit> trueInputs;
  Lit enabled;
  Lit bad;  ///< Implies `enabled`.
  /// A latch, and the condition that it flips.
  std::vector<std::pair<uint32_t, Lit>> flips;
};

struct Moves {
  Aig aig;  ///< Node i + 1 is latch i.
  std::vector<Move> all;
};

/// The different things that the inputs can make the circuit do, unless there are too many.
std::optional<Moves> enumerateMoves(const ir::TermTable& terms, const Circuit& circuit);

}  // namespace casm::engine::bfs
