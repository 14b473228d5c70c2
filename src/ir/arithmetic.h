#pragma once

#include "ir/system.h"

/// Transformations that make arithmetic easier than its circuits. Like the others, they add terms
/// to the system's table and keep its inputs.
namespace casm::ir {

/// Replaces arithmetic on one variable with few values by a table of its results.
TransitionSystem withTables(const TransitionSystem& system);

/// An equal term, if this one is a word at a constant distance from another, or compares two such,
/// or adds to a word in one branch. Pointers that move through one block of memory then need no
/// solver to be told apart.
Term withOffsetsFolded(TermTable& terms, Term term);

/// Gives a variable of its own to each sum that a bad signal tests, if a step can move an amount
/// from one of its parts to another. The variable changes by what does not cancel.
TransitionSystem withRunningSums(const TransitionSystem& system);

}  // namespace casm::ir
