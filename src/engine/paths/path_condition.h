#pragma once

#include <unordered_set>
#include <vector>

#include "ir/terms.h"

namespace casm::engine::paths {

/// A conjunction that grows along a path. Paths that have parted share its first conjuncts.
class PathCondition {
 public:
  ir::Term term() const { return prefixes_.empty() ? ir::kTrue : prefixes_.back(); }
  /// Returns the conjuncts that are new.
  std::vector<ir::Term> add(ir::TermTable& terms, ir::Term condition);
  /// True or false if the term or its negation is one of the conjuncts, and else the term.
  ir::Term decide(ir::Term term) const;
  /// Becomes the disjunction of two conditions that exclude each other. Returns a term that is then
  /// true exactly where the other one holds.
  ir::Term join(ir::TermTable& terms, const PathCondition& other);

 private:
  std::vector<ir::Term> conjuncts_;
  std::vector<ir::Term> prefixes_;  ///< The conjunction up to each.
  std::unordered_set<ir::Term> known_;
};

}  // namespace casm::engine::paths
