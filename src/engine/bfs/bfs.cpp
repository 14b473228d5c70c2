// The gates are evaluated for 64 states at once, one in each bit of a word.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <set>
#include <span>
#include <utility>

#include "engine/bfs/moves.h"
#include "engine/bfs/state_set.h"
#include "engine/engines.h"

namespace casm::engine {
namespace {

constexpr size_t kLanes = 64;
constexpr size_t kMostFreeLatches = 20;
constexpr size_t kMostBytes = size_t{400} << 20U;
/// A proof has to list the states, and a solver has to check that list.
constexpr size_t kMostStatesInProof = 200'000;

/// Turns 64 states into 64 words, each with one latch of all states.
void transpose(std::array<uint64_t, kLanes>& matrix) {
  uint64_t mask = UINT32_MAX;
  for (size_t half = kLanes / 2; half != 0; half /= 2, mask ^= mask << half) {
    for (size_t block = 0; block < kLanes; block += 2 * half) {
      for (size_t row = block; row < block + half; ++row) {
        const uint64_t exchanged = ((matrix[row] >> half) ^ matrix[row + half]) & mask;
        matrix[row] ^= exchanged << half;
        matrix[row + half] ^= exchanged;
      }
    }
  }
}

class Search {
 public:
  Search(const ReducedCircuit& reduced, bfs::Moves moves, Board& board)
      : reduced_(reduced),
        latches_(reduced.circuit.latches),
        board_(board),
        moves_(std::move(moves)),
        words_(latches_.size() / kLanes + 1),
        states_(words_),
        values_(moves_.aig.size() + kLanes) {
    std::vector<Lit> bads;
    std::vector<Lit> steps;
    for (const bfs::Move& move : moves_.all) {
      bads.push_back(move.bad);
      steps.push_back(move.enabled);
      for (const auto& [latch, flips] : move.flips) steps.push_back(flips);
    }
    badCone_ = moves_.aig.cone(bads);
    stepCone_ = moves_.aig.cone(steps);
  }

  void run() {
    addInitialStates();
    for (size_t depth = 0, begin = 0; begin < states_.size(); ++depth) {
      const size_t end = states_.size();
      board_.reportSize("bfs", fmt::format("{} states, {} moves", end, moves_.all.size()));
      for (size_t first = begin; first < end; first += kLanes) {
        if (findBad(first, end, depth)) return;
      }
      board_.reportSafeFrames("bfs", depth + 1);
      for (; begin < end; begin = std::min(begin + kLanes, end)) {
        if (states_.bytes() + sizeof(Origin) * origins_.capacity() > kMostBytes) return;
        expand(begin, end);
      }
      // The search can still find a violation, but no longer a proof.
      if (!board_.bound() && states_.size() > kMostStatesInProof) reweigh(0.5);
    }
    if (board_.bound()) return board_.reportSafeFrames("bfs", *board_.bound() + 1);
    if (states_.size() <= kMostStatesInProof) prove();
  }

 private:
  struct Origin {
    uint32_t parent;
    uint32_t move;
  };

  bool bit(size_t state, size_t latch) const {
    return (states_[state][latch / kLanes] >> (latch % kLanes) & 1U) != 0;
  }

  void addInitialStates() {
    std::vector<uint64_t> state(words_);
    const auto flip = [&](size_t latch) {
      state[latch / kLanes] ^= uint64_t{1} << (latch % kLanes);
    };
    std::vector<size_t> free;
    for (size_t i = 0; i < latches_.size(); ++i) {
      if (!latches_[i].reset) free.push_back(i);
      if (latches_[i].reset == true) flip(i);
    }
    for (size_t count = 0; count < size_t{1} << free.size(); ++count) {
      if (count > 0) flip(free[std::countr_zero(count)]);  // a Gray code
      if (count % kLanes == 0) checkpoint(4);
      states_.insert(state.data(), states_.hash(state.data()));
      origins_.push_back({0, 0});
    }
  }

  /// Evaluates `cone` for the states from `first` on, and returns the lanes that hold one.
  uint64_t evaluate(size_t first, size_t end, const std::vector<uint32_t>& cone) {
    const size_t count = std::min(kLanes, end - first);
    for (size_t word = 0; word < words_; ++word) {
      std::array<uint64_t, kLanes> matrix{};
      for (size_t lane = 0; lane < count; ++lane) matrix[lane] = states_[first + lane][word];
      transpose(matrix);
      std::copy_n(matrix.begin(), std::min(kLanes, latches_.size() - word * kLanes),
                  &values_[1 + word * kLanes]);
    }
    moves_.aig.simulate(cone, values_);
    checkpoint(1 + cone.size() / 500);
    return count == kLanes ? UINT64_MAX : (uint64_t{1} << count) - 1;
  }

  bool findBad(size_t first, size_t end, size_t depth) {
    const uint64_t lanes = evaluate(first, end, badCone_);
    for (const bfs::Move& move : moves_.all) {
      const uint64_t bad = lanes & Aig::valueOf(move.bad, values_);
      if (bad == 0) continue;
      reportTrace(first + std::countr_zero(bad), move, depth);
      return true;
    }
    return false;
  }

  void expand(size_t first, size_t end) {
    const uint64_t lanes = evaluate(first, end, stepCone_);
    successors_.clear();
    pending_.clear();
    for (uint32_t index = 0; index < moves_.all.size(); ++index) {
      const bfs::Move& move = moves_.all[index];
      uint64_t moved = 0;
      for (const auto& [latch, flips] : move.flips) moved |= Aig::valueOf(flips, values_);
      moved &= lanes & Aig::valueOf(move.enabled, values_);
      std::array<uint32_t, kLanes> offsets;  // NOLINT(cppcoreguidelines-pro-type-member-init)
      for (uint64_t rest = moved; rest != 0; rest &= rest - 1) {
        const size_t lane = std::countr_zero(rest);
        offsets[lane] = successors_.size();
        for (const uint64_t word : states_[first + lane]) successors_.push_back(word);
        pending_.push_back({{static_cast<uint32_t>(first + lane), index}, 0});
      }
      for (size_t i = 0; moved != 0 && i < move.flips.size(); ++i) {
        const auto [latch, flips] = move.flips[i];
        for (uint64_t rest = moved & Aig::valueOf(flips, values_); rest != 0; rest &= rest - 1) {
          successors_[offsets[std::countr_zero(rest)] + latch / kLanes] ^= uint64_t{1}
                                                                           << (latch % kLanes);
        }
      }
    }
    insertSuccessors();
  }

  void insertSuccessors() {
    constexpr size_t kAhead = 16;
    for (size_t i = 0; i < pending_.size() + kAhead; ++i) {
      if (i < pending_.size())
        states_.prefetch(pending_[i].second = states_.hash(&successors_[i * words_]));
      if (i < kAhead) continue;
      const auto& [origin, hash] = pending_[i - kAhead];
      if (states_.insert(&successors_[(i - kAhead) * words_], hash)) origins_.push_back(origin);
    }
    checkpoint(pending_.size() / 32);
  }

  void reportTrace(size_t state, const bfs::Move& last, size_t depth) {
    std::vector<std::set<Lit>> trueLeaves(depth + 1);
    const bfs::Move* move = &last;
    for (size_t frame = depth;; --frame) {
      trueLeaves[frame].insert(move->trueInputs.begin(), move->trueInputs.end());
      if (frame == 0) break;
      move = &moves_.all[origins_[state].move];
      state = origins_[state].parent;
    }
    for (size_t latch = 0; latch < latches_.size(); ++latch) {
      if (bit(state, latch)) trueLeaves[0].insert(latches_[latch].current);
    }
    board_.reportTrace(
        "bfs", traceOf(reduced_.system, reduced_.circuit, depth,
                       [&](size_t frame, Lit leaf) { return trueLeaves[frame].contains(leaf); }));
  }

  /// The given states as a decision diagram; structural hashing shares its equal parts.
  Lit describe(std::span<uint32_t> states, size_t latch, StatePredicate& predicate) {
    if (states.empty() || latch == latches_.size()) return states.empty() ? kOff : kOn;
    if (latch % 16 == 0) checkpoint(1 + states.size() / 16);
    const size_t set = std::partition(states.begin(), states.end(),
                                      [&](uint32_t state) { return bit(state, latch); }) -
                       states.begin();
    const Lit ifSet = describe(states.first(set), latch + 1, predicate);
    const Lit ifClear = describe(states.subspan(set), latch + 1, predicate);
    return predicate.aig.mux(predicate.bit(latches_[latch].origin), ifSet, ifClear);
  }

  void prove() {
    Proof proof{Proof::Method::Invariant, reduced_.system, 0, reduced_.facts};
    std::vector<uint32_t> all(states_.size());
    std::iota(all.begin(), all.end(), 0);
    proof.invariant.conjuncts.push_back(describe(all, 0, proof.invariant));
    board_.reportProof("bfs", std::move(proof));
  }

  const ReducedCircuit& reduced_;
  const std::vector<Circuit::Latch>& latches_;
  Board& board_;
  bfs::Moves moves_;
  std::vector<uint32_t> badCone_;
  std::vector<uint32_t> stepCone_;
  size_t words_;
  bfs::StateSet states_;
  HugeVector<Origin> origins_;
  std::vector<uint64_t> values_;
  std::vector<uint64_t> successors_;
  std::vector<std::pair<Origin, uint32_t>> pending_;  ///< With the hash of the successor.
};

}  // namespace

void runBfs(const ReducedCircuit& reduced, Board& board) {
  constexpr size_t kMostLatches = 8192;
  const auto& latches = reduced.circuit.latches;
  const size_t free = std::count_if(latches.begin(), latches.end(),
                                    [](const Circuit::Latch& latch) { return !latch.reset; });
  if (free > kMostFreeLatches || latches.size() > kMostLatches) return;
  const double weight = reweigh(1);  // finding the moves is often in vain
  auto moves = bfs::enumerateMoves(*reduced.system.terms, reduced.circuit);
  reweigh(weight);
  if (moves) Search(reduced, std::move(*moves), board).run();
}

}  // namespace casm::engine
