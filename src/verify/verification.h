#pragma once

#include <memory>
#include <string>
#include <vector>

#include "verify/audit/audit.h"
#include "verify/search.h"

namespace casm::verify {

/// One search and what it looked for.
struct Inquiry {
  front::Selection selection;
  Finding finding;
};

struct PropertyResult {
  front::Property property;
  Verdict verdict = Verdict::Unknown;
  std::shared_ptr<Inquiry> inquiry;  ///< Null if the property was not looked at.

  /// The counterexample, or the run that reaches the goal.
  const witness::Run* run() const {
    const bool shown = verdict == Verdict::Violated || verdict == Verdict::Reached;
    return shown && inquiry->finding.run ? &*inquiry->finding.run : nullptr;
  }
};

struct Verification {
  Verdict verdict = Verdict::Unknown;
  Reason reason;  ///< Only its text, if the verdict is that a goal is never reached.
  /// The search that decides: for the shortest violation, or else one that stayed open, or else the
  /// first.
  std::shared_ptr<Inquiry> first;
  /// Under a bound: no fair run was seen, so a temporal property may hold only for want of one.
  bool missesFairRun = false;
  /// The refinement holds only because no run changes the abstract state.
  bool abstractStandsStill = false;
  std::vector<PropertyResult> properties;
  Audit audit;
  Statistics statistics;
};

/// Checks the properties, goals included. With `all`, the first violation does not end the work.
Verification verifyProperties(const front::Program& program,
                              const std::vector<front::Property>& properties, bool all,
                              const SearchSettings& settings);

}  // namespace casm::verify
