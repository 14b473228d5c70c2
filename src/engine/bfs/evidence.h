#pragma once

#include <optional>

#include "engine/bfs/space.h"
#include "engine/proof.h"

/// What a search has found, in the terms of the system.
namespace casm::engine::bfs {

/// The run to a state at this depth. Nothing if that state is only out of range, and not bad.
std::optional<ir::Trace> traceTo(const Graph& graph, const Orbits* orbits, const StateStore& store,
                                 size_t state, size_t depth);

/// All states of the store, as a decision diagram.
StatePredicate describe(const Model& model, const StateStore& store);

}  // namespace casm::engine::bfs
