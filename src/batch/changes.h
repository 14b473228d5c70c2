#pragma once

#include <optional>

#include "batch/result.h"

namespace casm::batch {

/// What has become of the job since the baseline, if that is worth telling.
std::optional<Change> compare(const JobResult& now, const Baseline& baseline);

}  // namespace casm::batch
