#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "front/properties.h"
#include "interp/evaluator.h"
#include "interp/refinement/judge.h"

namespace casm::interp {

enum class Status : uint8_t {
  Running,
  Finished,  ///< No agent is left, or a step made no update. Never with a temporal property.
  Violated,
  Failed,    ///< By an error of a kind that is not selected.
  Excluded,  ///< An assumption is not true.
};

struct Imposed {
  const front::Definition* function;
  std::vector<Value> arguments;
  Value value;
};

/// Runs a specification step by step, and checks the selected properties in each state.
class Machine {
 public:
  Machine(const front::Program& program, const front::Selection& selection, Oracle& oracle);

  /// From now on, checks the refinement too if that is selected. Throws what the judge does.
  void judgeRefinement(RefinementJudge::Solver solver = {});
  /// Null unless it does.
  const RefinementJudge* refinementJudge() const { return judge_.get(); }

  /// Builds state 0, and then gives some locations other values.
  Status start(std::span<const Imposed> imposed = {});
  Status step();
  /// A step without the checks of the state that it leads to.
  Status move();
  /// The rest of a step: new inputs, and the checks. After `Excluded` it may try other inputs.
  Status arrive();
  /// Evaluates the assumptions in the present state.
  bool assumptionsHold();

  /// As casmi counts them: a last step without updates is included.
  size_t steps() const { return steps_; }
  const Violation& violation() const { return violation_; }
  /// A quantifier whose chosen instance has suggested an outcome that all of them do not bear out.
  const front::Term* misleadingQuantifier() const { return misleading_; }
  /// How many instances it has tried after one of them had not been enough, since the last call.
  uint64_t takeRetries() { return std::exchange(retries_, 0); }
  const std::vector<Value>& movedAgents() const { return moved_; }
  /// Of the last step, or of the initializers.
  const std::vector<Update>& updates() const { return updates_; }
  /// In ascending order.
  std::vector<Value> liveAgents() const;
  /// One for each formula of the selection. The machine itself only finds their errors.
  const std::vector<Trail>& trails() const { return trails_; }

  Evaluator& evaluator() { return evaluator_; }
  /// Continues from a state that was reached after `steps` steps.
  void restore(const Evaluator::Snapshot& state, size_t steps);

 private:
  Status checkState();
  /// The value of a property, or the error in it.
  struct Outcome {
    Value value{};
    std::optional<Violation> error{};
    bool isCertain = true;
  };
  Outcome evaluate(const front::Definition& property, bool triesEach);
  Outcome settle(const front::Definition& property);
  Status checkProperty(const front::Definition& property);
  Status extendTrails();
  Status checkRefinement();
  Status endWith(Violation violation);

  const front::Program& program_;
  const front::Selection& selection_;
  Oracle& oracle_;
  Evaluator evaluator_;
  std::vector<const front::Definition*> properties_;
  bool endless_;
  std::unique_ptr<RefinementJudge> judge_;
  std::vector<Trail> trails_;
  size_t steps_ = 0;
  Violation violation_;
  const front::Term* misleading_ = nullptr;
  uint64_t retries_ = 0;
  std::vector<Value> moved_;
  std::vector<Update> updates_;
};

}  // namespace casm::interp
