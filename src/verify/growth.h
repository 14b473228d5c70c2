#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "encode/settings.h"

namespace casm::verify {

/// Notices a value whose size doubles every few steps, such as that of `x := x * x`. Widening
/// cannot keep up with it, and each attempt costs several times as much as the one before.
class Growth {
 public:
  /// A run outgrows the limit in `step`, and no run does earlier.
  void note(const encode::Limit& limit, size_t step);
  /// The steps from one doubling to the next, if at that pace a value exceeds `mostBits` by step
  /// `bound`.
  std::optional<size_t> doublingPeriod(size_t mostBits, size_t bound) const;

 private:
  struct History {
    size_t bits = 0;
    std::vector<size_t> steps;  ///< One for each width, and each width is twice the last.
  };
  std::map<const void*, History> sites_;
};

}  // namespace casm::verify
