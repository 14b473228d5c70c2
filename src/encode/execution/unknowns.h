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

  /// These skip text that cannot be encoded. It may fail, so all that it may read counts as tested.
  Symbolic skip(const Syntax& term);
  UpdateSet skip(const Rule& rule);
  Symbolic skip(const Definition& derived, const std::vector<Symbolic>& arguments);

  /// The site may be null.
  Symbolic newValue(const front::Type& type, const void* site, Influences::Sources sources);
  Symbolic newValue(const Shape& shape, Influences::Sources sources);
  /// It has no sources.
  Term newCondition();
  /// It has the sources of the last new value.
  Term anyNumber(const Interval& range);
  /// Adds an update that may or may not be made. Its place has the sources of the last new value.
  void addAnyUpdate(const Definition& function, Symbolic value, UpdateSet& updates);

  void noteWrites(const UpdateSet& updates);

  Influences influences;

 private:
  Symbolic anyValue(const front::Type& type);
  /// Adds the function, and what the rules in progress have given it.
  void addContents(const Definition& function, Influences::Sources& sources);
  void noteReads(const front::Footprint& footprint);
  UpdateSet anyUpdates(const front::Footprint& footprint);

  Execution& run_;
  TermTable& terms_;
  const std::optional<std::set<const void*>>& opaque_;
};

}  // namespace casm::encode::execution
