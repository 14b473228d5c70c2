#pragma once

#include "cli/levels.h"
#include "verify/question.h"

namespace casm::cli {

/// Prints and reports what no run reaches within `bound`, and writes the files of --tests.
void reportCoverage(const Invocation& invocation, const std::vector<Level>& levels,
                    const verify::SearchSettings& settings, size_t bound);

}  // namespace casm::cli
