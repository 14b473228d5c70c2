#pragma once

#include "engine/core/job.h"

/// Symbolic execution by control state, for a machine that runs a program. With its program counter
/// fixed, a step is only the instruction at that address.
namespace casm::engine {

/// Paths that meet are merged, and a SAT solver decides them.
void runPaths(Job& job);
/// The same with binary decision diagrams.
void runPathsOnDiagrams(Job& job);
/// Each path stays by itself. There are more, but the solver sees only what one of them computes.
void runSeparatePaths(Job& job);

/// Bounds on all variables, for each value of a small one that many comparisons depend on. The
/// system must have no arrays.
void runIntervals(Job& job);

/// What tells whether a system needs them.
struct ControlTraits {
  bool hasFewControls = false;
  /// It has controls, and no input has a say in their next values.
  bool runsProgram = false;
  bool hasSelector = false;
};
ControlTraits controlTraitsOf(const ir::TransitionSystem& system);

}  // namespace casm::engine
