#include "support/pages.h"

#include <sys/mman.h>

#include <memory>
#include <new>

namespace casm {

Pages::~Pages() {
  if (start_ != nullptr) munmap(start_, bytes_);
}

void Pages::resize(size_t bytes) {
  constexpr size_t kHugePage = size_t{2} << 20U;
  // A huge page is cleared in the time that a few small ones take to fault in.
  constexpr size_t kWorthAHugePage = size_t{32} << 10U;
  if (bytes <= bytes_) return;
  const bool large = bytes >= kWorthAHugePage;
  if (large) bytes = (bytes + kHugePage - 1) / kHugePage * kHugePage;
  const size_t padding = large ? kHugePage : 0;
  size_t room = bytes + padding;
  void* const mapped = mmap(nullptr, room, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  void* start = mapped;
  if (large) {
    std::align(kHugePage, bytes, start, room);
    munmap(mapped, bytes + padding - room);
    munmap(static_cast<char*>(start) + bytes, room - bytes);
  }
  if (start_ != nullptr &&
      mremap(start_, bytes_, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, start) == MAP_FAILED) {
    munmap(start, bytes);
    throw std::bad_alloc();
  }
  if (large) madvise(start, bytes, MADV_HUGEPAGE);
  start_ = start;
  bytes_ = bytes;
}

}  // namespace casm
