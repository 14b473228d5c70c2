#include "engine/solvers/bdd/diagrams.h"

#include <algorithm>
#include <utility>

#include "support/assertions.h"
#include "support/hash.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

constexpr size_t kFirstBuckets = 1U << 12U;
/// A larger cache misses that of the processor more often than it saves work.
constexpr size_t kMostCached = 1U << 17U;

}  // namespace

Diagrams::Diagrams(size_t mostNodes)
    : mostNodes_(mostNodes),
      nodes_{{UINT32_MAX, kOff, kOff}},
      buckets_(kFirstBuckets),
      cache_(kFirstBuckets) {}

uint32_t& Diagrams::bucketOf(const Node& node) {
  const size_t mask = buckets_.size() - 1;
  size_t bucket = mixHash(node.level, uint64_t{node.ifClear.code} << 32U | node.ifSet.code) & mask;
  while (buckets_[bucket] != 0 && nodes_[buckets_[bucket]] != node) bucket = (bucket + 1) & mask;
  return buckets_[bucket];
}

Diagrams::Conjunction& Diagrams::cacheOf(Lit a, Lit b) {
  return cache_[mixHash(0, uint64_t{a.code} << 32U | b.code) & (cache_.size() - 1)];
}

Lit Diagrams::branch(Level level, Lit ifClear, Lit ifSet) {
  if (ifClear == ifSet) return ifClear;
  if (ifClear.negated()) return !branch(level, !ifClear, !ifSet);
  if (2 * nodes_.size() > buckets_.size()) {
    if (nodes_.size() > mostNodes_) throw Cancelled{};
    buckets_.assign(2 * buckets_.size(), 0);
    cache_.assign(std::min(buckets_.size(), kMostCached), {});
    for (uint32_t node = 1; node < nodes_.size(); ++node) bucketOf(nodes_[node]) = node;
  }
  uint32_t& bucket = bucketOf({level, ifClear, ifSet});
  if (bucket == 0) {
    bucket = nodes_.size();
    nodes_.push_back({level, ifClear, ifSet});
  }
  return {2 * bucket};
}

Lit Diagrams::cofactor(Lit diagram, Level level, bool value) const {
  const Node& node = nodes_[diagram.node()];
  return node.level == level ? (value ? node.ifSet : node.ifClear) ^ diagram.negated() : diagram;
}

Lit Diagrams::both(Lit a, Lit b) {
  if (b < a) std::swap(a, b);
  if (a == kOff || a == !b) return kOff;
  if (a == kOn || a == b) return b;
  if (const Conjunction& known = cacheOf(a, b); known.a == a && known.b == b) return known.result;
  tick();
  const Level top = std::min(nodes_[a.node()].level, nodes_[b.node()].level);
  const Lit ifClear = both(cofactor(a, top, false), cofactor(b, top, false));
  const Lit result = branch(top, ifClear, both(cofactor(a, top, true), cofactor(b, top, true)));
  cacheOf(a, b) = {a, b, result};
  return result;
}

std::vector<Diagrams::Level> Diagrams::solve(Lit diagram) const {
  CASM_ASSERT(diagram != kOff);
  std::vector<Level> set;
  while (diagram != kOn) {
    const Level level = nodes_[diagram.node()].level;
    const bool value = cofactor(diagram, level, false) == kOff;
    if (value) set.push_back(level);
    diagram = cofactor(diagram, level, value);
  }
  return set;
}

}  // namespace casm::engine
