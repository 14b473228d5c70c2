#pragma once

#include <cstdint>
#include <string>

#include "differential/dice.h"

namespace casm::test {

/// What is asked about a lock.
enum class LockQuestion : uint8_t {
  Opens,       ///< An invariant says that the last stage is not reached.
  Jams,        ///< Whether there is a deadlock.
  Marks,       ///< An invariant has a wide quantifier, and some of its instances become undef.
  Refinement,  ///< Whether `sampled` refines `text`, which it does.
};

/// A lock that goes on to its next stage if an arbitrary value of a large type passes a test.
struct Lock {
  std::string text;
  /// The same with a choice among a few values, and narrow quantifiers. One of those values passes
  /// each test that any value does, so both texts have the same verdict.
  std::string sampled;
};

Lock generateLock(Dice& dice, LockQuestion question);

}  // namespace casm::test
