#pragma once

#include <vector>

#include "witness/run.h"

namespace casm::witness {

/// Why the run ends in its violation: the instances and sub-terms that decide the failing term, and
/// who wrote the locations that they read.
std::vector<Reason> explain(const front::Program& program, const front::Selection& selection,
                            const Run& run);

}  // namespace casm::witness
