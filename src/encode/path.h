#pragma once

#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "encode/symbolic.h"

namespace casm::encode {

/// The condition under which the code being encoded runs, and the ranges that follow from it.
class Path {
 public:
  /// Without `narrows`, a comparison that holds says nothing about its operands.
  explicit Path(TermTable& terms, bool narrows = true) : terms_(terms), narrows_(narrows) {}

  Term guard() const { return guard_; }
  /// Adds a conjunct to the guard, until the enclosing Scope ends.
  void restrict(Term condition);
  /// Uses a condition that is known to hold, without adding it to the guard.
  void learn(Term condition);

  /// The bounds that the conditions put on variables.
  std::unordered_map<Term, Interval> boundsFrom(const std::vector<Term>& conditions);

  /// Encloses the value that the term has whenever the guard holds.
  Interval bounds(Term term);
  /// True or false if the guard decides the condition, else the condition itself.
  Term decide(Term condition);
  /// The term with its range cut down to `bounds`. Only to be used where the guard holds.
  Term tighten(Term term) { return terms_.narrow(term, bounds(term)); }

  /// Forgets the guard and all that is known, until the result is given to `resume`.
  struct Suspended {
    Term guard;
    std::unordered_map<Term, Interval> facts;
  };
  Suspended suspend() { return {std::exchange(guard_, kTrue), std::exchange(facts_, {})}; }
  void resume(Suspended outer) {
    guard_ = outer.guard;
    facts_ = std::move(outer.facts);
  }

  class Scope {
   public:
    explicit Scope(Path& path) : path_(path), guard_(path.guard_), facts_(path.trail_.size()) {}
    Scope(Path& path, Term condition) : Scope(path) { path.restrict(condition); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Path& path_;
    Term guard_;
    size_t facts_;
  };

 private:
  Interval recorded(Term term) const;
  void record(Term term, const Interval& bounds);
  void learn(Term condition, int& budget);
  void learnComparison(const ir::Node& node, bool holds);
  Interval bounds(Term term, int& budget);
  Interval boundsOfBranches(const ir::Node& node, int& budget);

  TermTable& terms_;
  bool narrows_;
  Term guard_ = kTrue;
  std::unordered_map<Term, Interval> facts_;
  std::vector<std::pair<Term, std::optional<Interval>>> trail_;
};

}  // namespace casm::encode
