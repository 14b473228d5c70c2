#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <vector>

namespace casm {

/// Asks for huge pages. For a table of many megabytes that is probed at random, page faults and
/// TLB misses otherwise cost more than the probes.
template <typename Item>
struct HugePageAllocator {
  using value_type = Item;  // NOLINT(readability-identifier-naming)

  HugePageAllocator() = default;
  template <typename Other>
  explicit HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}
  bool operator==(const HugePageAllocator&) const = default;

  Item* allocate(size_t count) {
    constexpr size_t kHugePage = size_t{2} << 20U;
    const size_t bytes = count * sizeof(Item);
    const bool large = bytes >= kHugePage;
    void* memory = nullptr;
    if (posix_memalign(&memory, large ? kHugePage : alignof(std::max_align_t), bytes) != 0)
      throw std::bad_alloc();
    if (large) madvise(memory, bytes, MADV_HUGEPAGE);
    return static_cast<Item*>(memory);
  }
  void deallocate(Item* items, size_t /*count*/) { std::free(items); }
};

template <typename Item>
using HugeVector = std::vector<Item, HugePageAllocator<Item>>;

}  // namespace casm
