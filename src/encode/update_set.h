#pragma once

#include <functional>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "encode/symbolic.h"

namespace casm::encode {

/// A global function, or one activation of a local one.
struct Instance {
  const front::Definition* function;
  uint32_t activation = 0;

  bool operator<(const Instance& other) const {
    return std::pair(function->id, activation) < std::pair(other.function->id, other.activation);
  }
};

/// A key with the ranges that its parts have where it is used.
struct Access {
  Key key;
  std::vector<Interval> bounds;
};

/// The number of keys within the bounds.
BigInt volume(const std::vector<Interval>& bounds);

struct Write : Access {
  Term guard;  ///< Includes the whole path to the update.
  Symbolic value;
};

/// The writes to one function. Unless a conflict has been reported, two that are both made and
/// meet in one location agree, so their order means nothing.
class Writes {
 public:
  const std::vector<Write>& all() const { return writes_; }
  Write* find(const Key& key);
  void append(const TermTable& terms, Write write);
  /// The positions of the writes that may be to the location `key`.
  std::vector<size_t> aliases(const TermTable& terms, const Key& key) const;

 private:
  friend class UpdateSet;
  static constexpr size_t kIndexedFrom = 8;

  std::optional<size_t> position(const Key& key) const;

  std::vector<Write> writes_;
  std::unordered_map<Key, size_t, KeyHash> index_;
  std::vector<size_t> symbolic_;  ///< The positions of the keys that are not constant.
};

/// The guarded updates of a rule.
class UpdateSet {
 public:
  /// Simplifies a condition to true or false where the path decides it.
  using Decide = std::function<Term(Term)>;
  /// Told of each two parallel writes that may meet.
  using OnOverlap = std::function<void(const front::Definition&, const Write&, const Write&)>;

  UpdateSet() = default;
  UpdateSet(const TermTable& terms, Instance instance, Write write);

  const std::map<Instance, Writes>& functions() const { return functions_; }
  const Writes* writesTo(Instance instance) const;
  /// The condition that there is an update at all.
  Term nonEmpty(TermTable& terms) const;
  void erase(Instance instance) { functions_.erase(instance); }

  void joinParallel(TermTable& terms, UpdateSet other, const OnOverlap& onOverlap);
  /// The writes of `other` are made only where `condition` holds, and ours only where it does not.
  void joinAlternative(TermTable& terms, Term condition, UpdateSet other);
  /// Lets `later` override this set. True if that changed a term.
  bool joinSequential(TermTable& terms, const UpdateSet& later, const Decide& decide);

 private:
  std::map<Instance, Writes> functions_;
};

/// The value of a location after the given sets, of which the last overrides the others.
Symbolic readThrough(TermTable& terms, const std::vector<const UpdateSet*>& layers,
                     Instance instance, const Key& key, const UpdateSet::Decide& decide,
                     const std::function<Symbolic()>& underneath);

/// With the ranges of the terms as its bounds.
Access accessOf(const TermTable& terms, Key key);

}  // namespace casm::encode
