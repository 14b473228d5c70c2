#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>

#include "verify/audit/comparison.h"

namespace casm::verify {

/// Makes random runs of the interpreter in step with an encoding that an engine has passed. Throws
/// InternalError if they differ, or if either has a violation.
class Lockstep {
 public:
  explicit Lockstep(encode::Encoding& encoding);

  /// One run, which gets no further than the state `bound` and stops early once `goesOn` is false.
  /// Returns false if every other run would be the same. Throws LimitExceeded.
  bool run(size_t bound, const std::function<bool()>& goesOn);

  /// Lets a solver find a start that the assumptions allow, and keeps the runs close to it.
  void solveForStart();

  size_t steps() const { return steps_; }
  /// The runs whose first state the assumptions have ruled out.
  size_t falseStarts() const { return falseStarts_; }
  /// The `leadsto` whose premises have been true.
  const std::set<const void*>& premisesSeen() const { return premisesSeen_; }

 private:
  [[noreturn]] void refuse(const std::string& difference) const;
  /// Unless the encoding is no longer a fair witness.
  void expectNone(const std::optional<std::string>& difference);
  void expectNoViolation(interp::Status status) const;
  /// Once the choices of the step out of the frame are known.
  std::optional<std::string> findRaisedSignal();
  std::optional<std::string> findFalseProgress(interp::Status moved);
  interp::Status arrive();
  bool hasGrownHuge() const;
  void noteState();
  void judgeFormulas();

  encode::Encoding& encoding_;
  const front::Program& program_;
  Companion companion_;
  interp::Machine machine_;
  StateComparison comparison_;
  size_t steps_ = 0;
  size_t falseStarts_ = 0;
  size_t depth_ = 0;  ///< Without the idle steps, which a run need not have taken.
  bool inStep_ = true;
  std::set<const void*> premisesSeen_;
  /// By a hash of what has to repeat in a loop: the first state of this run that has it.
  std::unordered_map<size_t, size_t> firstSeen_;
  std::optional<interp::Course> lasso_;  ///< The last that this run may have closed.
  size_t answersInLasso_ = 0;
};

}  // namespace casm::verify
