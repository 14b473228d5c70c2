#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "interp/machine.h"
#include "verify/audit/companion.h"

namespace casm::verify {

/// Compares the state of the interpreter with that of an encoding, location by location. Each
/// method describes a difference, if it finds one.
class StateComparison {
 public:
  StateComparison(encode::Encoding& encoding, Companion& companion, interp::Machine& machine);

  /// Those that have variables of their own, and those that the last step has updated.
  std::optional<std::string> afterStep();
  /// All locations of the memories that the run has touched.
  std::optional<std::string> afterRun();

 private:
  struct Location {
    const front::Definition* function;
    std::vector<interp::Value> arguments;
    encode::Symbolic value;
  };

  bool isEncoded(const front::Definition& function) const;
  void addCells(const front::Definition& function);
  std::optional<std::string> compare(const front::Definition& function,
                                     std::span<const interp::Value> arguments,
                                     const encode::Symbolic& encoded);
  std::optional<std::string> compare(const interp::Cell& cell);

  encode::Encoding& encoding_;
  Companion& companion_;
  interp::Machine& machine_;
  std::vector<Location> cells_;
  /// The locations that steps have updated; for those of a memory, what the encoding reads there.
  std::unordered_map<const interp::Cell*, encode::Symbolic> others_;
};

}  // namespace casm::verify
