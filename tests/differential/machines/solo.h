#pragma once

#include <string>

#include "differential/machines/truth.h"
#include "verify/question.h"

namespace casm::test {

/// What a Tally calls the questions that an engine has settled without a rival.
std::string answeredBy(std::string_view engine);

/// Side by side, the quickest engine hides the faults of the others. So this gives one engine, with
/// only those that it builds on, a fixed amount of work on the question. It need not answer, but
/// whatever it reports must be true. Throws Disagreement.
void expectTruthFromSolo(std::string_view engine, const verify::Question& question,
                         size_t mostCells, const Truth& truth, Tally& tally);

}  // namespace casm::test
