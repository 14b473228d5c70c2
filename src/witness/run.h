#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "interp/machine.h"
#include "witness/moves.h"

namespace casm::witness {

using interp::Value;

struct Choice {
  const front::Variable* variable;
  interp::Actor actor;
  Value value;
  Value simplest{};
  /// For the instance of a quantifier: how often the property has tried each, since it last took
  /// one.
  size_t skipped = 0;
  /// In a list. It stands in for a value that is not there, as when it holds a counter that an
  /// encoding has dropped, or that differs from one round of a loop to the next.
  std::optional<size_t> position{};
};

/// The value of a location: an update, an input, or an initial value.
struct Assignment {
  const front::Definition* function;
  std::vector<Value> arguments;
  Value value;
  /// For an update, the old value if it is known. For an input, the simplest value it could have.
  std::optional<Value> other{};
  front::Span span{};
  Value agent{};

  bool sameLocation(const front::Definition& of, std::span<const Value> at) const;
  bool changes() const { return other != value; }
};

/// A step and the state that it leads to. Step 0 is the initialization.
struct Step {
  std::vector<Value> agents;
  std::vector<Choice> choices;  ///< Also those that the state's properties make.
  std::vector<Assignment> updates;
  std::vector<Assignment>
      inputs;  ///< Those of the new state that its properties or the next step read.
  std::vector<Move> moves;
  /// Of a step that fails: the updates that it had made by then. None of them is applied.
  std::vector<Assignment> attempted;
  std::vector<front::Span> fired;
  std::string output;
  /// The abstract locations that change; in step 0, those that were looked at.
  std::vector<interp::Sight> abstract;
};

/// One line of the explanation of a violation.
struct Reason {
  size_t depth = 0;
  std::string term;
  std::string value{};   ///< Empty for a heading, such as the instance of a quantifier.
  std::string origin{};  ///< For a location: how it came by its value.
  std::optional<size_t> writtenInStep{};
  front::Span writtenAt{};
};

/// A run in the specification's own terms. It is both the record of a run and the script for one.
struct Run {
  std::vector<Step> steps;
  /// False for a run from a file. It has every choice that was made, and they go by their order.
  bool hasPlaces = true;
  std::vector<Assignment> symbolic;  ///< The initial values of [symbolic] locations that are read.
  std::vector<Value> defaults;       ///< By definition.
  interp::Status end = interp::Status::Running;
  std::optional<interp::Violation> violation;
  std::vector<Reason> reasons;
  /// For a lasso: the earlier state that equals the last.
  std::optional<size_t> loop;
  /// The functions that were compared for it. Empty in a run from a file.
  std::vector<const front::Definition*> repeating;
  /// Why the loop that was asked for shows no violation.
  std::string loopFlaw;
  /// The violation says that no step does something, and they are too many for the interpreter,
  /// so that a solver has confirmed it for the last state.
  bool restsOnSolver = false;
  /// A quantifier whose instance in the script is not borne out by all of them.
  const front::Term* misleadingQuantifier = nullptr;
  /// If there are any, state 0 is not an initial state, but has these values.
  std::vector<interp::Imposed> imposed;

  size_t length() const {
    CASM_ASSERT(!steps.empty());
    return steps.size() - 1;
  }
};

/// A loop to be judged.
struct Loop {
  size_t start;
  /// No other function has a bearing on these, on the formulas, or on whether the run ends.
  std::vector<const front::Definition*> repeating;
};

/// That of a lasso that was recorded or read.
std::optional<Loop> loopOf(const front::Program& program, const front::Selection& selection,
                           const Run& run);

/// Runs the interpreter for at most `steps` steps and writes down what happens. With `loop`, it
/// also judges the run that goes on from that state instead of the last. May throw LimitExceeded.
Run record(const front::Program& program, const front::Selection& selection, interp::Oracle& oracle,
           size_t steps, const std::optional<Loop>& loop = {},
           std::vector<interp::Imposed> imposed = {});

/// The script of a lasso that goes round its loop so many more times.
Run unrolled(Run lasso, size_t rounds);

}  // namespace casm::witness
