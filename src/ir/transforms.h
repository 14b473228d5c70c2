#pragma once

#include <vector>

#include "ir/system.h"

/// Each transformation adds terms to the system's table and keeps its inputs, so that a trace of
/// the result is a trace of the original.
namespace casm::ir {

/// Drops the states and inputs that neither a bad signal, a constraint, a label nor `roots` depend
/// on.
TransitionSystem coneOfInfluence(const TransitionSystem& system,
                                 const std::vector<Term>& roots = {});

/// Makes every initial value a constant, or an input with the state's range that occurs nowhere
/// else. Hardware formats and IC3 need that. Other initial values are selected by a flag that is
/// set in frame 0 alone.
TransitionSystem withPlainResets(const TransitionSystem& system);

/// Whether no array has arbitrary contents.
bool canReplaceMemories(const TransitionSystem& system);

/// Replaces each array state by `capacity` slots of an index and a value. A last bad signal is
/// added, which is true after a write has found no free slot.
TransitionSystem withoutMemories(const TransitionSystem& system, size_t capacity);

}  // namespace casm::ir
