#pragma once

#include <vector>

#include "encode/encoder.h"

namespace casm::encode {

/// The temporal properties of one round of the encoder, and the monitors that watch them.
class TemporalProperties {
 public:
  explicit TemporalProperties(Encoding& encoding);

  /// Whether there are any, so that runs are infinite.
  bool selected() const { return out_.settings.selection.has(front::ViolationKind::Temporal); }
  /// Those that have to be evaluated in each state.
  std::vector<const front::Definition*> formulas() const;
  void evaluate(const front::Definition& formula, Executor& executor);
  void noteStep(const Step& step, const Effects& effects);
  /// Once the system is complete. `broken` says that a frame follows an error or a limit.
  void watch(Term broken);

 private:
  void probeMemory(const front::Definition& function, const Write& write, Term sound);

  Encoding& out_;
  ir::Ltl ltl_;
  std::vector<std::pair<const front::Definition*, ir::Formula>> negations_;
  std::vector<ir::Formula> fairness_;
  std::vector<ir::StreettPair> pairs_;
  /// Each has the value that its `next` had in the first frame of the loop.
  std::vector<ir::State> saved_;
  Term memoriesComeBack_ = kTrue;
  Term scheduled_ = kTrue;
};

}  // namespace casm::encode
