#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "witness/run.h"

namespace casm::witness {

/// Follows the steps of a loop in the interpreter, and tells whether a fair run can repeat them.
class LoopJudge {
 public:
  /// The machine is in the first state of the loop.
  LoopJudge(const front::Program& program, interp::Machine& machine);

  void noteStep();
  void noteChoice(const front::Rule& rule, const Value& agent, const interp::Universe& universe,
                  const std::vector<Value>& taken);

  /// Once the machine is in the last state. `oracle` may be asked for initial values that the run
  /// has not read.
  std::optional<std::string> findFlaw(const Run& run, interp::Oracle& oracle);
  /// Who gets nowhere in the loop.
  std::vector<Reason> describeWaiting() const;

 private:
  struct Offers {
    std::vector<interp::Universe> universes;
    std::set<std::vector<Value>> taken;
  };

  std::optional<std::string> findDifference(const front::Definition& function, const Run& run,
                                            interp::Oracle& oracle);
  std::optional<std::string> findUnfairness() const;
  std::string nameOf(const Value& agent) const;

  const front::Program& program_;
  interp::Machine& machine_;
  size_t first_;
  std::map<const interp::Cell*, Value> start_;
  std::vector<Value> alive_;  ///< In every state so far.
  std::set<Value> moved_;
  std::set<Value> changed_;  ///< The agents whose updates have changed something.
  std::map<std::pair<const front::Rule*, Value>, Offers> offers_;
};

}  // namespace casm::witness
