#include "support/resources.h"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <system_error>

namespace casm {
namespace {

/// A search has about eight large reserves, which so leave three quarters of the addresses.
constexpr size_t kReservesInLimit = 32;
constexpr size_t kReservesInUse = 8;

std::optional<size_t> softLimit(int resource) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  return limit.rlim_cur;
}

}  // namespace

std::string AddressLimit::describe() const {
  return fmt::format("'ulimit -{} {}'", option, bytes >> 10U);
}

std::optional<AddressLimit> addressLimit() {
  const std::optional<size_t> all = softLimit(RLIMIT_AS);
  const std::optional<size_t> data = softLimit(RLIMIT_DATA);
  if (data && (!all || *data < *all)) return AddressLimit{*data, 'd'};
  return all ? std::optional(AddressLimit{*all, 'v'}) : std::nullopt;
}

size_t affordableReserve(size_t wanted) {
  const std::optional<AddressLimit> limit = addressLimit();
  return limit ? std::min(wanted, limit->bytes / kReservesInLimit) : wanted;
}

std::optional<size_t> unreservedMegabytes() {
  const std::optional<AddressLimit> limit = addressLimit();
  if (!limit) return std::nullopt;
  return limit->bytes / kReservesInLimit * (kReservesInLimit - kReservesInUse) >> 20U;
}

void tuneAllocator() {
  // A thread's heap otherwise grows by a page, and a system call, at a time.
  constexpr size_t kHeapStep = size_t{32} << 20U;
  mallopt(M_TOP_PAD, static_cast<int>(affordableReserve(kHeapStep)));
  mallopt(M_MMAP_THRESHOLD, kHeapStep / 8);
  // Each heap reserves 64 MB. A thread that is refused one takes a page for each allocation.
  constexpr size_t kLimitPerHeap = size_t{512} << 20U;
  if (const std::optional<AddressLimit> limit = addressLimit())
    mallopt(M_ARENA_MAX,
            static_cast<int>(std::clamp<size_t>(limit->bytes / kLimitPerHeap, 1, INT_MAX)));
}

std::string explainSystemError(int number) {
  std::string text = std::generic_category().message(number);
  const std::optional<AddressLimit> addresses = addressLimit();
  if (number == EMFILE)
    return fmt::format("{}; raise 'ulimit -n {}'", text, softLimit(RLIMIT_NOFILE).value_or(0));
  if (number == ENOMEM && addresses) return text + "; raise " + addresses->describe();
  if (number == EAGAIN)
    return text + "; raise " + (addresses ? addresses->describe() + " or " : "") +
           "the limit on processes ('ulimit -u')";
  return text;
}

std::string explainFailedAllocation() {
  const std::optional<AddressLimit> limit = addressLimit();
  return limit ? "the memory that " + limit->describe() + " allows ran out; raise that limit"
               : "the machine has no more memory; make the specification smaller";
}

}  // namespace casm
