#pragma once

#include <string>

#include "differential/dice.h"

namespace casm::test {

/// A specification with few states, and several properties of each kind. Some of its branches,
/// premises and goals are out of reach. No property chooses, fails, or reads an input.
struct Gadget {
  std::string text;
  /// Whether an assumption reads a function that the rules update.
  bool assumesOfState = false;
  /// Whether `lost`, which starts as undef, is updated, and only ever from its own value.
  bool losesValue = false;
};

Gadget generateGadget(Dice& dice);

}  // namespace casm::test
