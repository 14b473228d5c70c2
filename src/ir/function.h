#pragma once

#include <span>
#include <vector>

#include "ir/system.h"

namespace casm::ir {

/// A term over parameters. A call has the value of that term, so it changes nothing that a system
/// says. It lets a solver see that equal arguments give equal results without looking inside.
class Function {
 public:
  /// The body has no variables but the parameters, and no arrays.
  Function(const TermTable& source, const std::vector<Term>& parameters, Term body);

  const TermTable& terms() const { return *scope_.terms; }
  const std::vector<Term>& parameters() const { return scope_.inputs; }
  Term body() const { return body_; }
  const Interval& range() const { return terms().range(body_); }

  /// An argument beyond the range of its parameter counts as the nearest within.
  BigInt valueAt(std::span<const BigInt> arguments) const;
  /// Whether the two are written alike.
  bool operator==(const Function& other) const;

 private:
  TransitionSystem scope_;
  Term body_;
};

/// The same system, but a function that it calls only once is unfolded. That call has no other to
/// equal, while those in its body may.
TransitionSystem withSharedCalls(TransitionSystem system);

/// The same value, with the body of each function in the place of its calls.
Term withoutCalls(TermTable& terms, Term term);

}  // namespace casm::ir
