#include "engine/solvers/circuit/aig.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "support/fold.h"
#include "support/hash.h"
#include "support/scheduler.h"

namespace casm::engine {

Lit Aig::newLeaf() {
  gates_.emplace_back();
  return {static_cast<uint32_t>(2 * (gates_.size() - 1))};
}

uint32_t& Aig::bucketOf(Lit a, Lit b) {
  const size_t mask = buckets_.size() - 1;
  size_t bucket = mixHash(0, uint64_t{a.code} << 32U | b.code) & mask;
  while (buckets_[bucket] != 0 &&
         (gates_[buckets_[bucket]].left != a || gates_[buckets_[bucket]].right != b))
    bucket = (bucket + 1) & mask;
  return buckets_[bucket];
}

/// The rules that look one level into `a` (Brummayer and Biere, 2006).
bool Aig::simplify(Lit a, Lit b, Lit& result) {
  if (!isGate(a.node())) return false;
  const auto [x, y] = gates_[a.node()];
  const auto to = [&](Lit simpler) {
    result = simpler;
    return true;
  };
  if (x == !b || y == !b) return to(a.negated() ? b : kOff);
  if (x == b || y == b) return to(a.negated() ? both(b, !(x == b ? y : x)) : a);
  if (!isGate(b.node())) return false;
  const auto [u, v] = gates_[b.node()];
  if (!b.negated()) {
    if (x == !u || x == !v || y == !u || y == !v) return to(a.negated() ? b : kOff);
    if (a.negated() && (x == u || x == v)) return to(both(b, !y));
    if (a.negated() && (y == u || y == v)) return to(both(b, !x));
  } else if (a.negated()) {
    if ((x == u && y == !v) || (x == v && y == !u)) return to(!x);
    if ((y == u && x == !v) || (y == v && x == !u)) return to(!y);
  }
  return false;
}

Lit Aig::both(Lit a, Lit b) {
  if (b < a) std::swap(a, b);
  if (a == kOff || a == !b) return kOff;
  if (a == kOn || a == b) return b;
  if (Lit simpler; simplify(a, b, simpler) || simplify(b, a, simpler)) return simpler;
  if (2 * gates_.size() > buckets_.size()) {
    buckets_.assign(std::bit_ceil(4 * gates_.size()), 0);
    for (uint32_t node = 1; node < gates_.size(); ++node) {
      if (isGate(node)) bucketOf(gates_[node].left, gates_[node].right) = node;
    }
  }
  uint32_t& bucket = bucketOf(a, b);
  if (bucket != 0) return {2 * bucket};
  if (gates_.size() % 256 == 0) checkpoint(16);
  bucket = gates_.size();
  gates_.push_back({a, b});
  return {2 * bucket};
}

Lit Aig::differ(Lit a, Lit b) {
  const Lit neither = both(!a.plain(), !b.plain());
  return both(!both(a.plain(), b.plain()), !neither) ^ (a.negated() != b.negated());
}

Lit Aig::mux(Lit condition, Lit a, Lit b) {
  if (a == b) return a;
  if (a == !b) return differ(condition, b);
  if (a.negated()) return !mux(condition, !a, !b);
  const Lit ifTrue = both(condition, a);
  return either(ifTrue, both(!condition, b));
}

Lit Aig::all(std::vector<Lit> lits) {
  if (lits.empty()) return kOn;
  return foldBalanced(std::move(lits), [this](Lit a, Lit b) { return both(a, b); });
}

Lit Aig::any(std::vector<Lit> lits) {
  for (Lit& lit : lits) lit = !lit;
  return !all(std::move(lits));
}

std::vector<uint32_t> Aig::cone(const std::vector<Lit>& roots) const {
  std::vector<bool> seen(gates_.size());
  seen[0] = true;
  std::vector<uint32_t> nodes;
  const auto visit = [&](Lit lit) {
    if (!seen[lit.node()]) nodes.push_back(lit.node());
    seen[lit.node()] = true;
  };
  for (const Lit root : roots) visit(root);
  for (size_t i = 0; i < nodes.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
    const Gate operands = gates_[nodes[i]];
    visit(operands.left);
    visit(operands.right);
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

std::vector<Lit> copyCone(const Aig& source, const std::vector<Lit>& roots, Aig& target,
                          const std::function<Lit(uint32_t node, Lit copy)>& replace) {
  const std::vector<uint32_t> nodes = source.cone(roots);
  std::vector<Lit> copies(nodes.empty() ? 1 : nodes.back() + 1);
  const auto copyOf = [&](Lit lit) { return copies[lit.node()] ^ lit.negated(); };
  for (const uint32_t node : nodes) {
    const Aig::Gate gate = source.gate(node);
    copies[node] =
        replace(node, source.isGate(node) ? target.both(copyOf(gate.left), copyOf(gate.right))
                                          : Lit{2 * node});
  }
  checkpoint(nodes.size() / 32 + 1);
  std::vector<Lit> result;
  result.reserve(roots.size());
  for (const Lit root : roots) result.push_back(copyOf(root));
  return result;
}

}  // namespace casm::engine
