#pragma once

#include <vector>

#include "verify/verification.h"

namespace casm::verify {

/// Warns of each `leadsto` in a property that has passed, if its premise is never true. It gets a
/// fixed amount of work, and only for the premises that the audit has not seen.
std::vector<front::Diagnostic> warningsOfIdlePremises(const Verification& result,
                                                      const SearchSettings& settings);

}  // namespace casm::verify
