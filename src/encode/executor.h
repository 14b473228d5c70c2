#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "encode/execution/effects.h"
#include "encode/influences.h"
#include "encode/state_model.h"

namespace casm::encode {

namespace execution {
struct Execution;
}

/// Executes rules and evaluates terms symbolically. Both sides of a branch are followed, each
/// under its guard, and merged. The work is done by the parts in `execution/`.
class Executor {
 public:
  Executor(const front::Program& program, const Settings& settings, Layout& layout,
           StateModel& state, ir::TransitionSystem& system);
  ~Executor();

  void initialize();

  /// `known` holds in every state that the step is taken from.
  Step step(Term known);
  /// The condition that one of a step's updates differs from what its location holds.
  Term changesState(const UpdateSet& updates);
  Symbolic evaluateProperty(const front::Definition& property);
  ir::Formula evaluateFormula(const front::Definition& formula, ir::Ltl& ltl);
  /// A state other than the present one.
  struct Moment {
    const UpdateSet* updates = nullptr;  ///< They are applied, if there are any.
    bool fromScratch = false;            ///< To what there is before the initializers.
  };

  /// Evaluates a function or a derived. What happens there is kept apart from the other effects.
  Look lookAt(const front::Definition& callee, const std::vector<Symbolic>& arguments,
              Moment moment);
  /// Any value of the variable's type, as a choice of the property.
  Choice chooseFreely(const front::Variable& variable, const front::Definition& property);
  void readElsewhere(Elsewhere elsewhere);

  /// Hands over the effects since the last call.
  Effects takeEffects();

  /// Of the exact system, once the step is known.
  Influences takeInfluences(const UpdateSet& step);
  /// For each arbitrary value of an infinite type: the finite part that it is drawn from.
  const std::set<std::string>& finiteParts() const;
  bool cutsIntegers() const;

 private:
  std::unique_ptr<execution::Execution> run_;
};

}  // namespace casm::encode
