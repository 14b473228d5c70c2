#pragma once

#include <compare>
#include <cstdint>

#include "support/hash.h"

namespace casm::front {

/// Tells the evaluations of one term in one move apart, by the calls, iterations and instances
/// around each. Unlike their order, that does not depend on which others take place. It is a
/// digest: a collision could only spoil a script, which the interpreter would then not confirm.
struct Place {
  uint64_t digest = 0;

  /// `site` is a calling term, a loop or a bound variable. Ordinals count from 0.
  Place within(const void* site, uint64_t ordinal) const {
    return {mixHash(mixHash(digest, reinterpret_cast<uintptr_t>(site)), ordinal)};
  }
  auto operator<=>(const Place&) const = default;
};

}  // namespace casm::front
