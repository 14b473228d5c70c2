#pragma once

#include <set>
#include <string>

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// Notes what happens besides updates: errors, limits, coverage, and arbitrary values.
class Journal {
 public:
  explicit Journal(Context& run);

  void fail(front::ViolationKind kind, Term condition);
  void cut(Term condition, Limit limit);
  void markReached(const void* site, Term condition);
  /// The same, but not only for coverage.
  void markPremise(const void* site, Term condition);
  void requireInRange(const Symbolic& value, const front::Type& type);
  void checkSize(front::Span span);
  /// `site` is the function, or the universe that is chosen from.
  void noteArbitrary(const void* site, const std::string& name, front::Span span,
                     const front::Type& type);
  /// For each arbitrary value of an infinite type: the finite part that it is drawn from.
  const std::set<std::string>& finiteParts() const { return finiteParts_; }
  bool cutsIntegers() const { return cutsIntegers_; }

  Effects effects;

 private:
  Term outOfRange(const Symbolic& value, const front::Type& type);

  Context& run_;
  TermTable& terms_;
  Path& path_;
  uint64_t work_ = 0;
  std::set<std::string> finiteParts_;
  bool cutsIntegers_ = false;
};

}  // namespace casm::encode::execution
