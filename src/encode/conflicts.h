#pragma once

#include <map>
#include <optional>
#include <vector>

#include "encode/dependencies.h"
#include "encode/state_model.h"

namespace casm::encode {

/// Compares parallel writes to one location. That tests their values, and so their widths have to
/// be watched. But if both add to the location's old value, it cancels exactly and at any width:
/// only the amounts are compared, and a counter that several agents advance stays untested.
class Conflicts {
 public:
  Conflicts(TermTable& terms, StateModel& state, Dependencies& dependencies)
      : terms_(terms), state_(state), dependencies_(dependencies) {}

  /// The condition that the values differ. `inStep` says that there is an old state to read.
  Term differ(const front::Definition& function, const Write& a, const Write& b, bool inStep);
  /// Observes the functions whose own values turn up in an amount, as in `x := x + x`.
  void observeWhatDidNotCancel(const std::map<uint32_t, StateModel::Overflow>& overflows);

 private:
  std::optional<Term> amountAdded(const front::Definition& function, const Write& write);
  /// The term that `value` exceeds `base` by, if it is made from it by sums and selections.
  std::optional<Term> excess(Term value, Term base);

  TermTable& terms_;
  StateModel& state_;
  Dependencies& dependencies_;
  std::map<std::pair<const front::Definition*, Key>, Term> bases_;
  std::map<std::pair<Term, Term>, std::optional<Term>> excesses_;
  std::map<const front::Definition*, std::vector<Term>> amounts_;
};

}  // namespace casm::encode
