#pragma once

#include <map>
#include <set>

#include "front/program.h"

namespace casm::test {

/// What happens in all runs up to some depth. An error ends a run, but no property does.
struct Survey {
  /// The first step that executes each rule.
  std::map<const front::Rule*, size_t> fired;
  /// The rules that are executed in a step which changes the state.
  std::set<const front::Rule*> effective;
  /// The left operands of `implies` in invariants, and of `leadsto`, that are true in some state.
  std::set<const front::Term*> truePremises;
  /// The functions that get a value other than undef.
  std::set<const front::Definition*> defined;
  bool updates = false;  ///< Some step does, if only with the value that is there.
  bool fails = false;    ///< Some step ends in an error.
};

/// Throws LimitExceeded if the runs are too many.
Survey surveyRuns(const front::Program& program, size_t depth);

}  // namespace casm::test
