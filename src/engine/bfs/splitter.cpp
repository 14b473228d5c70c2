#include "engine/bfs/splitter.h"

#include <algorithm>

#include "support/scheduler.h"

namespace casm::engine::bfs {
namespace {

constexpr size_t kMostRootsKept = 16'000'000;
constexpr size_t kMostNewGates = 1'500'000;

}  // namespace

Splitter::Splitter(Aig& aig, const std::vector<Circuit::Input>& inputs, size_t mostOpenBits)
    : aig_(aig),
      mostOpenBits_(mostOpenBits),
      mostGates_(aig.size() + kMostNewGates),
      nodes_(aig.size()) {
  uint32_t rank = 0;
  for (const Circuit::Input& input : inputs) {
    for (auto bit = input.bits.rbegin(); bit != input.bits.rend(); ++bit)
      nodes_[bit->node()] = {true, rank++, 0, {}};
  }
}

std::optional<std::vector<Splitter::Case>> Splitter::split(const std::vector<Lit>& roots,
                                                           size_t mostCases) {
  mostCases_ = std::min(mostCases, kMostRootsKept / roots.size());
  return descend(roots) ? std::optional(std::move(cases_)) : std::nullopt;
}

bool Splitter::descend(const std::vector<Lit>& roots) {
  if (roots.back() == kOff || !seen_.insert(roots).second) return true;
  if (seen_.size() > mostCases_ || aig_.size() > mostGates_) return false;
  const std::vector<uint32_t> cone = dependentCone(roots);
  std::vector<Lit> open;
  for (const uint32_t node : cone) {
    if (!aig_.isGate(node)) open.push_back({2 * node});
  }
  if (open.size() <= mostOpenBits_) {
    cases_.push_back({roots, trueBits_, std::move(open)});
    return true;
  }
  // So many bits that all count are data, and no split will get through them.
  constexpr size_t kMostBits = 4096;
  if (open.size() > kMostBits) return false;
  const Lit bit = *std::min_element(open.begin(), open.end(), [&](Lit a, Lit b) {
    return nodes_[a.node()].rank < nodes_[b.node()].rank;
  });
  if (!descend(cofactor(roots, cone, bit, kOff))) return false;
  trueBits_.push_back(bit);
  const bool finished = descend(cofactor(roots, cone, bit, kOn));
  trueBits_.pop_back();
  return finished;
}

std::vector<uint32_t> Splitter::dependentCone(const std::vector<Lit>& roots) {
  nodes_.resize(aig_.size());
  for (; classified_ < aig_.size(); ++classified_) {
    if (!aig_.isGate(classified_)) continue;
    const auto [left, right] = aig_.gate(classified_);
    nodes_[classified_].dependent = nodes_[left.node()].dependent || nodes_[right.node()].dependent;
  }
  ++visits_;
  const auto pending = [&](Lit lit) {
    return nodes_[lit.node()].dependent && nodes_[lit.node()].visit != visits_;
  };
  std::vector<uint32_t> cone;
  std::vector<uint32_t> stack;
  for (const Lit root : roots) {
    if (pending(root)) stack.push_back(root.node());
    while (!stack.empty()) {
      const auto [left, right] = aig_.gate(stack.back());
      if (pending(left) || pending(right)) {
        stack.push_back((pending(left) ? left : right).node());
        continue;
      }
      nodes_[stack.back()].visit = visits_;
      cone.push_back(stack.back());
      stack.pop_back();
    }
  }
  checkpoint(1 + (cone.size() + roots.size()) / 16);
  return cone;
}

std::vector<Lit> Splitter::cofactor(const std::vector<Lit>& roots,
                                    const std::vector<uint32_t>& cone, Lit bit, Lit value) {
  const auto copyOf = [&](Lit lit) {
    const Node& node = nodes_[lit.node()];
    return node.dependent ? node.copy ^ lit.negated() : lit;
  };
  for (const uint32_t node : cone) {
    const Aig::Gate gate = aig_.gate(node);
    const Lit left = copyOf(gate.left);
    const Lit right = copyOf(gate.right);
    if (node == bit.node()) {
      nodes_[node].copy = value;
    } else {
      nodes_[node].copy =
          left == gate.left && right == gate.right ? Lit{2 * node} : aig_.both(left, right);
    }
  }
  std::vector<Lit> result(roots.size());
  std::transform(roots.begin(), roots.end(), result.begin(), copyOf);
  return result;
}

}  // namespace casm::engine::bfs
