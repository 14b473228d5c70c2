#include <algorithm>
#include <bit>
#include <map>
#include <optional>
#include <random>
#include <utility>

#include "engine/bits/engines.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

/// Runs 64 random runs at once, one in each bit of a word.
class Simulator {
 public:
  explicit Simulator(const ReducedCircuit& reduced)
      : reduced_(reduced),
        circuit_(reduced.circuit),
        nodes_(circuit_.aig.cone(circuit_.roots())),
        values_(circuit_.aig.size()) {}

  /// A trace of at most `frames` frames.
  std::optional<ir::Trace> run(size_t frames) {
    history_.clear();
    for (const Circuit::Latch& latch : circuit_.latches) {
      values_[latch.current.node()] =
          latch.reset ? 0 - static_cast<uint64_t>(*latch.reset) : random_();
    }
    std::vector<uint64_t> next(circuit_.latches.size());
    for (uint64_t alive = UINT64_MAX; alive != 0 && history_.size() < frames;) {
      checkpoint(1 + nodes_.size() / 400);
      for (const Circuit::Input& input : circuit_.inputs) draw(input);
      circuit_.aig.simulate(nodes_, values_);
      remember();
      alive &= Aig::valueOf(circuit_.constraint, values_);
      if (const uint64_t bad = alive & Aig::valueOf(circuit_.bad, values_); bad != 0)
        return trace(std::countr_zero(bad));
      for (size_t i = 0; i < next.size(); ++i)
        next[i] = Aig::valueOf(circuit_.latches[i].next, values_);
      for (size_t i = 0; i < next.size(); ++i)
        values_[circuit_.latches[i].current.node()] = next[i];
    }
    return std::nullopt;
  }

 private:
  /// Draws again in the runs where the bits lie outside the range.
  void draw(const Circuit::Input& input) {
    constexpr int kAttempts = 12;
    const ir::Interval& range = reduced_.system.terms->range(input.term);
    // A quarter of the runs keep their first inputs, as a client that waits keeps its request.
    constexpr uint64_t kRestless = UINT64_MAX >> 16U;
    uint64_t outside = history_.empty() ? UINT64_MAX : kRestless;
    for (int attempt = 0; attempt <= kAttempts && outside != 0; ++attempt) {
      uint64_t below = 0;
      uint64_t above = 0;
      for (size_t i = 0; i < input.bits.size(); ++i) {
        const uint64_t sign = range.isSigned() && i + 1 == input.bits.size() ? UINT64_MAX : 0;
        const uint64_t low = 0 - static_cast<uint64_t>(range.low.bit(i));
        const uint64_t high = 0 - static_cast<uint64_t>(range.high.bit(i));
        uint64_t& bit = values_[input.bits[i].node()];
        bit = (bit & ~outside) | ((attempt == kAttempts ? low : random_()) & outside);
        below = ((bit ^ low) & (low ^ sign)) | (~(bit ^ low) & below);
        above = ((bit ^ high) & ~(high ^ sign)) | (~(bit ^ high) & above);
      }
      outside = below | above;
    }
  }

  void remember() {
    auto& leaves = history_.emplace_back();
    for (const Circuit::Input& input : circuit_.inputs) {
      for (const Lit bit : input.bits) leaves.emplace_back(bit, values_[bit.node()]);
    }
    if (history_.size() > 1) return;
    for (const Circuit::Latch& latch : circuit_.latches)
      leaves.emplace_back(latch.current, values_[latch.current.node()]);
  }

  ir::Trace trace(int run) const {
    std::vector<std::map<Lit, uint64_t>> frames;
    for (const auto& leaves : history_) frames.emplace_back(leaves.begin(), leaves.end());
    return traceOf(reduced_.system, circuit_, frames.size() - 1, [&](size_t frame, Lit leaf) {
      return (frames[frame].at(leaf) >> run & 1U) != 0;
    });
  }

  const ReducedCircuit& reduced_;
  const Circuit& circuit_;
  std::vector<uint32_t> nodes_;
  std::vector<uint64_t> values_;
  std::vector<std::vector<std::pair<Lit, uint64_t>>> history_;
  std::mt19937_64 random_;  // unseeded: the same runs every time
};

}  // namespace

void runSimulation(Job& job) {
  constexpr size_t kLongestRun = 200;
  constexpr size_t kRounds = 2000;
  Simulator simulator(job.problem.shared.get<ReducedCircuit>());
  size_t frames = std::min(job.query.bound.value_or(kLongestRun), kLongestRun) + 1;
  for (size_t round = 1; round <= kRounds && frames > job.safeFrames(); ++round) {
    if (std::optional<ir::Trace> trace = simulator.run(frames)) {
      frames = trace->size() - 1;
      job.reportTrace({std::move(*trace)});
    }
    job.report({Progress::Phase::Searching, round});
  }
}

}  // namespace casm::engine
