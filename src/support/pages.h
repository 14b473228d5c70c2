#pragma once

#include <cstddef>
#include <utility>

namespace casm {

/// Memory straight from the system. It is zero, costs nothing until it is touched, and grows
/// without a copy. All but small amounts get huge pages: in a table that is probed at random, page
/// faults and TLB misses otherwise cost more than the probes.
class Pages {
 public:
  Pages() = default;
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(start_, other.start_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Pages();

  /// Never shrinks. Throws std::bad_alloc.
  void resize(size_t bytes);
  template <typename Item>
  Item* as() const {
    return static_cast<Item*>(start_);
  }

 private:
  void* start_ = nullptr;
  size_t bytes_ = 0;
};

}  // namespace casm
