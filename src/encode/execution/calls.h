#pragma once

#include <unordered_map>

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// Unfolds the calls of deriveds and rules, and the `defined` values.
class Calls {
 public:
  explicit Calls(Execution& run);

  Symbolic apply(const Syntax& term, const Definition& callee, std::vector<Symbolic> arguments);
  Symbolic call(const Syntax& term, const Definition& callee, std::vector<Symbolic> arguments);
  Symbolic callIndirectly(const Syntax& term);
  Symbolic defaultOf(const Definition& function);
  std::vector<const Definition*> targetsOf(const Symbolic& reference,
                                           const front::Type& type) const;
  size_t depth() const { return depth_; }

 private:
  Execution& run_;
  TermTable& terms_;
  Path& path_;
  /// For each definition being called: the guard of its latest call, and its unfoldings.
  std::unordered_map<const Definition*, std::pair<Term, size_t>> recursion_;
  size_t depth_ = 0;
};

}  // namespace casm::encode::execution
