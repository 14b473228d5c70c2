#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "ir/terms.h"

namespace casm::ir {

/// Copies terms into a table (which may be their own), with other terms for the variables. What a
/// constant condition rules out is never visited. Reads of an array are resolved against the
/// writes before them, so that only reads of array variables remain.
class Rewriter {
 public:
  using Substitution = std::function<Term(Term variable)>;

  /// Gives a term of the target with the same value, wherever the caller uses the copies.
  using Simplification = std::function<Term(Term copy)>;

  Rewriter(const TermTable& source, TermTable& target, Substitution substitution,
           Simplification simplification = {})
      : source_(source),
        target_(target),
        substitution_(std::move(substitution)),
        simplification_(std::move(simplification)) {}

  Term operator()(Term term);
  /// Forgets the copies, for a substitution that has changed.
  void reset() { ++generation_; }
  /// The remaining reads of an array variable of the target.
  const std::vector<Term>& readsOf(Term array) { return reads_[array]; }

  /// An element of an array of the target.
  Term read(Term array, Term index);

 private:
  struct Entry {
    Term copy;
    uint32_t generation = 0;
  };

  bool known(Term term) const { return entries_[term.index()].generation == generation_; }
  Term copyOf(Term term) const { return entries_[term.index()].copy.negatedIf(term.negated()); }
  /// Copies the term if its operands allow, or else pushes one of them.
  void advance(Term term);
  Term simplified(Term copy) const { return simplification_ ? simplification_(copy) : copy; }

  const TermTable& source_;
  TermTable& target_;
  Substitution substitution_;
  Simplification simplification_;
  std::vector<Entry> entries_;
  uint32_t generation_ = 1;
  std::vector<Term> stack_;
  std::unordered_map<uint64_t, Term> resolved_;
  std::unordered_map<Term, std::vector<Term>> reads_;
};

}  // namespace casm::ir
