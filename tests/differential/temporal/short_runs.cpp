#include <algorithm>
#include <utility>

#include "differential/temporal/oracle.h"

namespace casm::test {
namespace {

using Kind = Claim::Kind;

class Enumerator {
 public:
  Enumerator(const Puzzle& puzzle, const World& world) : puzzle_(puzzle), world_(world) {}

  ShortRuns run() {
    constexpr double kMostRuns = 2500;
    const size_t deepest = std::max<size_t>(9, puzzle_.delay + 4);
    std::vector<double> runs(world_.states.size());
    for (size_t state = 0; state < runs.size(); ++state)
      runs[state] = world_.states[state].depth == 0 ? 1 : 0;
    for (length_ = 0;; ++length_) {
      for (size_t state = 0; state < runs.size() && world_.states[state].depth == 0; ++state) {
        states_ = {state};
        extend();
      }
      result_.depth = length_;
      double total = 0;
      const std::vector<double> before = std::exchange(runs, std::vector<double>(runs.size()));
      for (size_t state = 0; state < runs.size(); ++state) {
        for (const World::Step& step : world_.states[state].steps)
          runs[step.target] += before[state];
        total += before[state] * static_cast<double>(world_.states[state].steps.size());
      }
      if (result_.prefix || result_.lasso || length_ == deepest || total > kMostRuns)
        return result_;
    }
  }

 private:
  void extend() {
    if (states_.size() > length_) return judge();
    for (const World::Step& step : world_.states[states_.back()].steps) {
      states_.push_back(step.target);
      duties_.push_back(step.duties);
      extend();
      duties_.pop_back();
      states_.pop_back();
    }
  }

  void judge() {
    loop_.reset();
    if (!result_.prefix && shows(puzzle_.property, false, 0)) result_.prefix = length_;
    for (size_t first = 0; first < length_ && !result_.lasso; ++first) {
      loop_ = first;
      if (states_[first] == states_.back() && isFair(first) && shows(puzzle_.property, false, 0))
        result_.lasso = length_;
    }
  }

  bool isFair(size_t first) const {
    Duties all;
    for (size_t step = first; step < length_; ++step)
      all = {all.owed | duties_[step].owed, all.given | duties_[step].given};
    const auto recurs = [&](const Claim& atom) {
      return shows({Kind::Eventually, 0, {atom}}, true, length_);
    };
    return (all.owed & ~all.given) == 0 &&
           std::ranges::all_of(puzzle_.fairness,
                               [&](const Claim& claim) { return shows(claim, true, 0); }) &&
           std::ranges::all_of(puzzle_.strongFairness, [&](const auto& pair) {
             return !recurs(pair.first) || recurs(pair.second);
           });
  }

  const World::State& stateAt(size_t time) const {
    const size_t first = loop_.value_or(0);
    return world_
        .states[states_[time <= length_ ? time : first + (time - first) % (length_ - first)]];
  }

  /// Whether the run so far, or the whole lasso, shows that the claim has this truth at that time.
  bool shows(const Claim& claim, bool truth, size_t time) const {
    if (!loop_ && time > length_) return false;
    const auto part = [&](size_t i) { return shows(claim.parts[i], truth, time); };
    switch (claim.kind) {
      case Kind::Not: return shows(claim.parts[0], !truth, time);
      case Kind::And: return truth ? part(0) && part(1) : part(0) || part(1);
      case Kind::Or: return truth ? part(0) || part(1) : part(0) && part(1);
      case Kind::Next: return shows(claim.parts[0], truth, time + 1);
      case Kind::Until:
      case Kind::Eventually:
      case Kind::Always: return showsOverTime(claim, truth, time);
      default: return holdsIn(claim, stateAt(time == 0 ? 0 : time - 1), stateAt(time)) == truth;
    }
  }

  bool showsOverTime(const Claim& claim, bool truth, size_t time) const {
    const bool needsOnce = truth == (claim.kind != Kind::Always);
    const bool until = claim.kind == Kind::Until;
    for (const size_t end = std::max(time, length_) + length_ - loop_.value_or(length_);
         time <= end; ++time) {
      if (shows(claim.parts.back(), truth, time) == needsOnce) return needsOnce;
      if (until && shows(claim.parts[0], truth, time) != needsOnce) return !needsOnce;
    }
    return !needsOnce && loop_.has_value();
  }

  const Puzzle& puzzle_;
  const World& world_;
  ShortRuns result_;
  size_t length_ = 0;
  std::vector<size_t> states_;
  std::vector<Duties> duties_;
  std::optional<size_t> loop_;
};

}  // namespace

bool holdsIn(const Claim& atom, const World::State& before, const World::State& now) {
  if (atom.kind == Kind::Rises) return before.probes[atom.probe] < now.probes[atom.probe];
  return (atom.kind == Kind::WasTrue ? before : now).probes[atom.probe].isTrue();
}

ShortRuns tryShortRuns(const Puzzle& puzzle, const World& world) {
  return Enumerator(puzzle, world).run();
}

}  // namespace casm::test
