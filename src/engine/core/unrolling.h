#pragma once

#include "engine/core/job.h"
#include "engine/solvers/word_solver.h"
#include "ir/unroller.h"

/// The searches that unroll a system, for a solver over bits or over the integers.
namespace casm::engine {

enum class BmcEnd : uint8_t {
  Reached,  ///< The solver has a model with a bad signal in the last frame.
  AtRest,   ///< Every run has the same state in the last two frames.
  Bounded,
};

/// Bounded model checking, one frame after the other on one incremental solver.
BmcEnd searchFrames(ir::Unroller& run, WordSolver& solver, Job& job);

/// The step case of k-induction (Sheeran, Singh and Stålmarck, 2000), on a path that starts
/// anywhere. Returns a proof that is yet to be checked.
/// The path is simple from `firstSimple` on, which has to be 1 if an initial state may depend on
/// inputs that the first step reads.
Proof induceOnPath(ir::Unroller& path, WordSolver& solver, Job& job, size_t firstSimple = 0);
/// The base case is left to the other engines, which also find the trace if it fails.
void awaitSafeFrames(size_t frames, Job& job);

}  // namespace casm::engine
