#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "support/hash.h"
#include "support/huge_pages.h"
#include "support/scheduler.h"

namespace casm::engine::bfs {

/// States of a fixed number of words, numbered in the order in which they were added.
class StateSet {
 public:
  explicit StateSet(size_t words) : words_(words), slots_(1U << 10U) {}

  size_t size() const { return count_; }
  size_t bytes() const { return 8 * (states_.capacity() + slots_.size()); }
  std::span<const uint64_t> operator[](size_t index) const {
    return {&states_[index * words_], words_};
  }

  uint32_t hash(const uint64_t* state) const {
    uint64_t hash = 0;
    for (size_t i = 0; i < words_; ++i) hash = mixHash(hash, state[i]);
    return mixHash(hash, 0) >> 32U;
  }
  /// The table is far larger than the cache, so it pays to ask for many slots before using one.
  void prefetch(uint32_t hash) const { __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]); }

  /// True if the state is new.
  bool insert(const uint64_t* state, uint32_t hash) {
    if (2 * count_ > slots_.size()) grow();
    const size_t mask = slots_.size() - 1;
    size_t slot = hash & mask;
    for (; slots_[slot].number != 0; slot = (slot + 1) & mask) {
      if (slots_[slot].hash == hash &&
          std::equal(state, state + words_, &states_[(slots_[slot].number - 1) * words_],
                     std::equal_to()))
        return false;
    }
    slots_[slot] = {hash, static_cast<uint32_t>(++count_)};
    for (size_t i = 0; i < words_; ++i) states_.push_back(state[i]);
    return true;
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    uint32_t number = 0;
  };

  void grow() {
    HugeVector<Slot> larger(2 * slots_.size());
    const size_t mask = larger.size() - 1;
    for (const Slot& entry : slots_) {
      if (entry.number == 0) continue;
      if (entry.number % 4096 == 0) checkpoint(40);
      size_t slot = entry.hash & mask;
      while (larger[slot].number != 0) slot = (slot + 1) & mask;
      larger[slot] = entry;
    }
    slots_ = std::move(larger);
  }

  size_t words_;
  size_t count_ = 0;
  HugeVector<uint64_t> states_;
  HugeVector<Slot> slots_;
};

}  // namespace casm::engine::bfs
