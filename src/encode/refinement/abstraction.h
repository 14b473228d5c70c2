#pragma once

#include <map>
#include <memory>
#include <vector>

#include "encode/executor.h"
#include "encode/refinement/fit.h"
#include "front/refinement.h"

namespace casm::encode {

/// An abstract location that may differ from what it was, or initially from its default.
struct Watched {
  const front::Counterpart* of;
  Term present;
  /// None, for a function that takes some, stand for all locations without an initializer.
  std::vector<Symbolic> arguments;
  Symbolic before;
  Symbolic after;
};

/// A value as one of a type of the other level, and the condition that its enumerators exist there.
std::pair<Symbolic, Term> convert(TermTable& terms, const Symbolic& value, const front::Type& from,
                                  const front::Type& to);

/// Executes the abstract specification on the state that a concrete executor shows.
class Abstraction {
 public:
  using Moment = Executor::Moment;

  Abstraction(const front::Refinement& refinement, const Settings& settings,
              const Layout& concreteLayout, const std::shared_ptr<TermTable>& terms,
              Executor& concrete);

  /// Runs the initializers. It comes before `step`.
  void start(Moment initial);
  void step(Moment before, Moment after);

  /// A counterpart at abstract arguments. An enumerator that the abstract type lacks is an error.
  const Look& look(const front::Counterpart& counterpart, const std::vector<Symbolic>& arguments,
                   bool before);
  /// So many locations are enough to show that no abstract step fits, whatever it chooses.
  size_t probesFor(const front::Counterpart& counterpart) const;
  bool chooses() const { return !scratch_.inputs.empty(); }
  /// Of the last `start` or `step`. The locations that are not watched must be as they were.
  Fit fit(const std::vector<Watched>& watched);

 private:
  std::optional<Look> read(const front::Definition& function, const Access& access, Term guard);
  Symbolic readArbitrary(const front::Definition& function, const Access& access, Term guard);
  std::vector<Symbolic> argumentsAt(const front::Definition& function, const Access& access);
  Term isUntouched(const Watched& location);
  Term isWritten(const Watched& location);
  std::vector<Limit> limitsOfChoices() const;

  const front::Refinement& refinement_;
  const front::Program& program_;
  Executor& concrete_;
  ir::TransitionSystem scratch_;  ///< Its inputs are the choices.
  TermTable& terms_;
  Settings settings_;
  Layout layout_;
  StateModel state_;
  Executor executor_;

  bool starting_ = true;
  Moment before_;
  Moment after_;
  UpdateSet updates_;
  Effects effects_;

  std::map<std::tuple<const front::Counterpart*, Key, bool>, Look> looks_;
  /// What has been read of the arbitrary functions.
  std::map<const front::Definition*, std::vector<Write>> reads_;
};

}  // namespace casm::encode
