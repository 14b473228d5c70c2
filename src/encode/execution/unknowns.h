#pragma once

#include <optional>
#include <set>
#include <vector>

#include "encode/execution/context.h"
#include "encode/influences.h"
#include "front/footprint.h"

namespace casm::encode::execution {

/// In the exact system, stands in for whatever would need a guess. Each result is a new variable
/// that may have any value, so that no test on it can fold away.
class Unknowns {
 public:
  explicit Unknowns(Execution& run);

  bool isOpaque(const void* site) const { return opaque_ && opaque_->contains(site); }

  /// The result of an operation that only computes.
  Symbolic compute(const Syntax& operation, const Symbolic& a, const Symbolic& b);
  Symbolic read(const Definition& function, const Access& access);

  /// These skip text that may loop. It may also fail, so all that it may read counts as tested.
  Symbolic skip(const Syntax& term);
  UpdateSet skip(const Rule& rule);
  /// A rule adds its updates to `updates`.
  Symbolic skip(const Definition& callee, const std::vector<Symbolic>& arguments,
                UpdateSet* updates);

  /// Those of the step, or of the initializers.
  void noteWrites(const UpdateSet& updates);

  Influences influences;

 private:
  Symbolic newValue(const front::Type& type, const void* site, Influences::Sources sources);
  Symbolic anyValue(const front::Type& type);
  Term anyNumber(const Interval& range);
  /// Adds the function, and what the rules in progress have given it.
  void addContents(const Definition& function, Influences::Sources& sources);
  void noteReads(const front::Footprint& footprint);
  UpdateSet anyUpdates(const front::Footprint& footprint);

  Execution& run_;
  TermTable& terms_;
  const std::optional<std::set<const void*>>& opaque_;
};

}  // namespace casm::encode::execution
