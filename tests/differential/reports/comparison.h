#pragma once

#include <string>

#include "differential/dice.h"
#include "differential/trial.h"

namespace casm::test {

/// One trial of what a report has besides a single verdict. Throws Disagreement; `description` then
/// holds the specification.
void compareReports(Dice& dice, const TrialOptions& options, Tally& tally,
                    std::string& description);

}  // namespace casm::test
