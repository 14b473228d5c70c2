#pragma once

#include "verify/question.h"

namespace casm::verify {

/// Says what has gone wrong with an external solver, if that may have cost the finding something:
/// in the reason of an `unknown`, or beside the finite part that a proof rests on.
void nameSolverTrouble(const SearchSettings& settings, Finding& finding);

}  // namespace casm::verify
