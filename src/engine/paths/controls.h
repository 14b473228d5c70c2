#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "engine/paths/unfolding.h"
#include "ir/system.h"

/// What is worth a split. These are only guesses: no verdict rests on them.
namespace casm::engine::paths {

/// What selects the work of a step, as a program counter or an instruction does.
struct Controls {
  explicit Controls(const ir::TransitionSystem& system);

  /// The positions of the states that many tests read alone.
  std::vector<size_t> states;
  /// That of the one with few values that decides the most, if those are very many.
  std::optional<size_t> selector;
  /// Terms that are no variables, and that many tests read alone, as a word that is fetched.
  std::vector<ir::Term> fetches;
  /// Of those and the states, the one with the most tests. False if there is none.
  ir::Term instruction = ir::kFalse;
};

/// The positions of the other states with few values, one of which rules out much of the step, as a
/// phase or a flag for halting does.
std::vector<size_t> findModes(const ir::TransitionSystem& system, const Controls& controls);

/// If the term is computed from conditions and small numbers alone: one of those, and a value that
/// the path has not ruled out.
std::optional<std::pair<ir::Term, ir::Term>> findSplit(ir::TermTable& terms, ir::Term term,
                                                       const PathCondition& known = {});

/// The Boolean variable that the most conditions of a selection have as a conjunct, as they have
/// the request with the highest priority.
std::optional<ir::Term> findDominantVariable(const ir::TermTable& terms, ir::Term selection);

/// If the word is a constant unless stores have hit it: the condition that the last of them has.
std::optional<ir::Term> findOverwrite(const ir::TermTable& terms, ir::Term word);

/// The narrowest factor of a product of two unknowns in the term, if it has few values.
std::optional<Cases> findSmallFactor(const ir::TermTable& terms, ir::Term term);

/// An unknown in an address that the condition keeps small, as in "for each i below the length".
std::optional<Cases> findSmallIndex(const ir::TermTable& terms, ir::Term condition);

}  // namespace casm::engine::paths
