#pragma once

#include <string>
#include <vector>

#include "differential/dice.h"

namespace casm::test {

/// A formula as the oracle sees it, with no `leadsto`, `implies` or quantifier.
struct Claim {
  enum class Kind : uint8_t {
    Probe,    ///< The probe is true.
    Rises,    ///< The probe, a number, is larger than in the state before.
    WasTrue,  ///< The probe was true in the state before.
    Not,
    And,
    Or,
    Next,
    Until,
    Eventually,
    Always,
  };
  Kind kind = Kind::Probe;
  size_t probe = 0;
  std::vector<Claim> parts{};
};

/// A small specification and a temporal question about it. A variable called `fair...` belongs to a
/// fair choice, and `fairSecond` to the same as the one before. Nothing depends on `spare...`.
struct Puzzle {
  std::string system;
  std::string annotations;  ///< The property `p`, and the fairness formulas.
  std::vector<std::string> probes;
  Claim property;
  std::vector<Claim> fairness;
  /// Further fairness: if the first claim is true again and again, so is the second.
  std::vector<std::pair<Claim, Claim>> strongFairness;
  bool unfair = false;
  size_t delay = 0;  ///< The steps in which the agents only wait.
  /// An assumption reads each function, so that all have to repeat in a loop.
  bool everythingMatters = false;
  /// It has counters and logs that no formula reads, but that may end a run with an error.
  bool keepsBooks = false;
};

Puzzle generatePuzzle(Dice& dice);

}  // namespace casm::test
