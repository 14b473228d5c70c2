#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace casm {

/// What the control groups of this process, of version 1 or 2, allow it.
struct GroupLimits {
  std::optional<size_t> cores;  ///< A fraction of one counts as one more.
  std::optional<size_t> megabytes;
};

/// `root` stands before /proc and /sys.
GroupLimits readGroupLimits(const std::string& root = "");

/// The least of what the machine has and what its affinity, control groups and `ulimit` allow.
size_t usableCores();
size_t usableMegabytes();

}  // namespace casm
