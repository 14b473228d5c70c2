#pragma once

#include <cstdint>
#include <vector>

#include "engine/solvers/circuit/aig.h"

namespace casm::engine {

/// Reduced ordered binary decision diagrams (Bryant, 1986), with complemented edges. A `Lit` names
/// one, and two are the same function exactly if they are equal. No node is ever freed. The
/// libraries in Debian keep their nodes in global variables, which two checks could not share.
class Diagrams {
 public:
  /// The place of a variable in the order, the least at the top.
  using Level = uint32_t;

  /// An operation that needs more nodes throws Cancelled.
  explicit Diagrams(size_t mostNodes);

  size_t size() const { return nodes_.size(); }
  Lit variable(Level level) { return branch(level, kOff, kOn); }
  Lit both(Lit a, Lit b);
  /// The variables that are true in one solution, which there must be. The others are false.
  std::vector<Level> solve(Lit diagram) const;

 private:
  struct Node {
    Level level;
    Lit ifClear;  ///< Never negated.
    Lit ifSet;
    bool operator==(const Node&) const = default;
  };
  struct Conjunction {
    Lit a;
    Lit b;
    Lit result;
  };

  Lit branch(Level level, Lit ifClear, Lit ifSet);
  Lit cofactor(Lit diagram, Level level, bool value) const;
  uint32_t& bucketOf(const Node& node);
  Conjunction& cacheOf(Lit a, Lit b);

  size_t mostNodes_;
  std::vector<Node> nodes_;
  std::vector<uint32_t> buckets_;
  std::vector<Conjunction> cache_;
};

}  // namespace casm::engine
