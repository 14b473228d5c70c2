#pragma once

#include <string>

#include "differential/dice.h"
#include "differential/trial.h"

namespace casm::test {

/// One trial with inputs and choices of types that are too large to try each value. Throws
/// Disagreement; `description` then holds the specification.
void compareArbitrary(Dice& dice, const TrialOptions& options, Tally& tally,
                      std::string& description);

}  // namespace casm::test
