#pragma once

#include <string>

#include "differential/dice.h"
#include "differential/trial.h"

namespace casm::test {

/// One trial with a processor, a pipeline or an arbiter. Throws Disagreement; `description` then
/// holds the specification.
void compareMachine(Dice& dice, const TrialOptions& options, Tally& tally,
                    std::string& description);

/// Whether the trials have had passes, late violations, and answers from each engine for hardware.
bool coversHardwareEngines(const Tally& tally);

}  // namespace casm::test
