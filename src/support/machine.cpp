#include "support/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>

#include "support/resources.h"

namespace casm {
namespace {

/// The first numbers of a file; 0 for "max" or a missing file, and -1 also means no limit.
std::pair<int64_t, int64_t> numbersIn(const std::string& path) {
  std::pair<int64_t, int64_t> numbers;
  std::ifstream(path) >> numbers.first >> numbers.second;
  return numbers;
}

void lower(std::optional<size_t>& limit, int64_t amount, int64_t unit) {
  if (amount <= 0 || unit <= 0) return;
  const auto units = static_cast<size_t>((amount - 1) / unit + 1);
  limit = std::min(limit.value_or(units), units);
}

const GroupLimits& ownLimits() {
  static const GroupLimits limits = readGroupLimits();
  return limits;
}

}  // namespace

GroupLimits readGroupLimits(const std::string& root) {
  constexpr int64_t kMegabyte = 1 << 20;
  GroupLimits limits;
  std::ifstream memberships(root + "/proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(memberships, id, ':') &&
                                           std::getline(memberships, controllers, ':') &&
                                           std::getline(memberships, group);) {
    const auto controls = [&](const std::string& name) {
      return ("," + controllers + ",").find("," + name + ",") != std::string::npos;
    };
    const std::string mount = root + "/sys/fs/cgroup/";
    // Each ancestor limits it too, and a container may see only the topmost of them.
    for (group += group.ends_with('/') ? "" : "/"; group.starts_with('/');
         group.resize(group.size() == 1 ? 0 : group.rfind('/', group.size() - 2) + 1)) {
      const std::string folder = (mount + controllers).append(group);
      if (controllers.empty()) {
        lower(limits.megabytes, numbersIn(folder + "memory.max").first, kMegabyte);
        const auto [quota, period] = numbersIn(folder + "cpu.max");
        lower(limits.cores, quota, period);
      }
      if (controls("memory"))
        lower(limits.megabytes, numbersIn(folder + "memory.limit_in_bytes").first, kMegabyte);
      if (const int64_t quota = controls("cpu") ? numbersIn(folder + "cpu.cfs_quota_us").first : 0;
          quota > 0)
        lower(limits.cores, quota, numbersIn(folder + "cpu.cfs_period_us").first);
    }
  }
  return limits;
}

size_t usableCores() {
  cpu_set_t cores;
  const size_t allowed = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
  return std::min(allowed, ownLimits().cores.value_or(allowed));
}

size_t usableMegabytes() {
  const size_t physical =
      static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE) >> 20U;
  return std::min({physical, ownLimits().megabytes.value_or(physical),
                   unreservedMegabytes().value_or(physical)});
}

}  // namespace casm
