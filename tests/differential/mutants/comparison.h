#pragma once

#include <string>

#include "differential/dice.h"
#include "differential/trial.h"

namespace casm::test {

/// Mutates a real specification. Holds the checker's answer against long random runs, and against
/// its own answer after a change that cannot matter. Throws Disagreement.
void compareMutant(Dice& dice, const TrialOptions& options, Tally& tally, std::string& description);

}  // namespace casm::test
