#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "interp/machine.h"

namespace casm::interp {

/// Gives the answers of a script, in order.
class ScriptedOracle : public PickingOracle {
 public:
  explicit ScriptedOracle(std::vector<Value> answers) : answers_(std::move(answers)) {}

 protected:
  Value pick(const Universe& universe) override {
    return next_ < answers_.size() ? answers_[next_++] : universe.simplest();
  }

 private:
  std::vector<Value> answers_;
  size_t next_ = 0;
};

struct ExplorationLimits {
  size_t depth = 0;
  /// The most outcomes that one state may have. With 1, the search gives up at the first choice.
  uint64_t branching = UINT64_MAX;
  uint64_t transitions = UINT64_MAX;
  std::function<void(size_t)> onSafeDepth{};
  /// Told of each new state and its depth. The inputs that its properties have read are part of it.
  std::function<void(const Evaluator::Snapshot&, size_t)> onState{};
};

struct Exploration {
  enum class End : uint8_t {
    Violated,
    Safe,       ///< Up to the depth asked for.
    Exhausted,  ///< Every reachable state was seen.
    GaveUp,
  };

  End end = End::Safe;
  std::optional<size_t> safeDepth{};
  Violation violation{};
  std::vector<Value> answers{};  ///< For a ScriptedOracle, to repeat the run to the violation.
  std::optional<LimitExceeded> limit{};
  bool hasInitialState = false;
  /// The assumptions allow no run to get beyond this state.
  std::optional<size_t> cutAfter{};
  size_t states = 0;
};

/// Breadth-first search through every choice, schedule and input, with the interpreter alone.
Exploration explore(const front::Program& program, const front::Selection& selection,
                    const ExplorationLimits& limits);

/// Says whether some step changes the evaluator's state or fails in it.
using MoveSolver = std::function<bool(const Evaluator&)>;

/// Whether an agent is alive after the run that `oracle` gives in `steps` steps, but no step can
/// change that state. `canMove` is asked if there are too many to try all.
bool endsInDeadlock(const front::Program& program, Oracle& oracle, size_t steps,
                    const MoveSolver& canMove);

Violation deadlockViolation(const front::Program& program, size_t step);

}  // namespace casm::interp
