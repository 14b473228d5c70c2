#include "engine/bfs/moves.h"

#include <algorithm>
#include <set>

namespace casm::engine::bfs {
namespace {

constexpr int64_t kMostValuesOfAnInput = 1024;
constexpr size_t kMostCases = 8192;
constexpr size_t kMostGates = 500'000;

/// Fixes one input after the other. An input that has dropped out of the circuit is not tried, and
/// cases that give the same gates are one.
class MoveFinder {
 public:
  MoveFinder(const ir::TermTable& terms, const Circuit& circuit)
      : terms_(terms), circuit_(circuit) {}

  std::optional<Moves> run() {
    std::vector<Lit> leaves(circuit_.aig.size());
    for (const Circuit::Latch& latch : circuit_.latches)
      leaves[latch.current.node()] = moves_.aig.newLeaf();
    for (const Circuit::Input& input : circuit_.inputs) {
      Word& bits = inputs_.emplace_back();
      for (const Lit bit : input.bits) bits.push_back(leaves[bit.node()] = moves_.aig.newLeaf());
    }
    const std::vector<Lit> roots = copyCone(
        circuit_.aig, circuit_.roots(), moves_.aig,
        [&](uint32_t node, Lit copy) { return circuit_.aig.isGate(node) ? copy : leaves[node]; });
    return split(roots, 0) ? std::optional(std::move(moves_)) : std::nullopt;
  }

 private:
  bool split(const std::vector<Lit>& roots, size_t input) {
    if (roots[roots.size() - 2] == kOff || !seen_.insert(roots).second) return true;
    if (seen_.size() > kMostCases || moves_.aig.size() > kMostGates) return false;
    const std::vector<uint32_t> cone = moves_.aig.cone(roots);
    const auto matters = [&](Lit bit) {
      return std::binary_search(cone.begin(), cone.end(), bit.node());
    };
    while (input < inputs_.size() &&
           std::none_of(inputs_[input].begin(), inputs_[input].end(), matters))
      ++input;
    if (input == inputs_.size()) {
      addMove(roots);
      return true;
    }
    const Word& bits = inputs_[input];
    const ir::Interval& range = terms_.range(circuit_.inputs[input].term);
    if (range.size() > kMostValuesOfAnInput) return false;
    const size_t fixed = trueInputs_.size();
    for (BigInt value = range.low; value <= range.high; value = value + 1) {
      for (size_t i = 0; i < bits.size(); ++i) {
        if (value.bit(i)) trueInputs_.push_back(circuit_.inputs[input].bits[i]);
      }
      const std::vector<Lit> simpler =
          copyCone(moves_.aig, roots, moves_.aig, [&](uint32_t node, Lit copy) {
            const size_t position = node - bits[0].node();
            return node >= bits[0].node() && position < bits.size() ? kOff ^ value.bit(position)
                                                                    : copy;
          });
      if (!split(simpler, input + 1)) return false;
      trueInputs_.resize(fixed);
    }
    return true;
  }

  void addMove(const std::vector<Lit>& roots) {
    Aig& aig = moves_.aig;
    const Lit enabled = roots[roots.size() - 2];
    Move move{trueInputs_, enabled, aig.both(enabled, roots.back()), {}};
    for (uint32_t latch = 0; latch + 2 < roots.size(); ++latch) {
      const Lit flips = aig.differ(roots[latch], {2 * (latch + 1)});
      if (flips != kOff) move.flips.emplace_back(latch, flips);
    }
    moves_.all.push_back(std::move(move));
  }

  const ir::TermTable& terms_;
  const Circuit& circuit_;
  Moves moves_;
  std::vector<Word> inputs_;
  std::vector<Lit> trueInputs_;
  std::set<std::vector<Lit>> seen_;
};

}  // namespace

std::optional<Moves> enumerateMoves(const ir::TermTable& terms, const Circuit& circuit) {
  return MoveFinder(terms, circuit).run();
}

}  // namespace casm::engine::bfs
