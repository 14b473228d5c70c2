#pragma once

#include <string>
#include <vector>

#include "differential/dice.h"

namespace casm::test {

/// A specification of hardware.
struct Design {
  enum class Kind : uint8_t { Processor, Pipeline, Selector };

  Kind kind;
  std::string text{};
  std::string abstract{};  ///< What it is to refine, if anything.
  /// Terms to aim an invariant at, the control state first. None if it brings its own property.
  std::vector<std::string> observations{};
  bool isCorrect = false;    ///< By construction.
  bool hasManyRuns = false;  ///< Too many for the interpreter.
  size_t depth = 0;          ///< That an oracle should look to.
};

/// A machine with a random program.
Design generateProcessor(Dice& dice);
/// Two to four stages beside their one-step machine, often with a fault.
Design generatePipeline(Dice& dice);
/// A round-robin arbiter, or counters that a time slot drives.
Design generateSelector(Dice& dice);

}  // namespace casm::test
