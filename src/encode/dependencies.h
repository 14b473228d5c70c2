#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

#include "front/program.h"

namespace casm::encode {

/// Which values can influence a property. The terms cannot tell: once `x` is guessed to fit 8
/// bits, `x < 1000` has folded to true and no longer mentions `x`. So the flow of values is
/// followed apart from them, and a guess is watched if its value flows into anything that is
/// tested.
class Dependencies {
 public:
  /// Stands for a set of sources. Its lowest bit says that they have gone through more than sums
  /// and selections.
  using Flow = uint32_t;
  static constexpr Flow kNone = 0;

  explicit Dependencies(const front::Program& program);

  static Flow of(const front::Definition& function) { return 2 * (function.id + kFirstFunction); }
  /// The id of the function, if the flow comes from one function alone.
  std::optional<uint32_t> soleFunction(Flow flow) const {
    const uint32_t node = nodeOf(flow);
    return node >= kFirstFunction && node < firstOther_ ? std::optional(node - kFirstFunction)
                                                        : std::nullopt;
  }
  Flow newSource();
  Flow join(Flow a, Flow b);
  /// For the result of an operator that an interval may have simplified: any but `+` and `-`.
  static Flow computed(Flow operands) { return operands == kNone ? kNone : operands | 1U; }
  void flowsInto(Flow value, const front::Definition& function) { addEdge(of(function), value); }
  void observe(Flow value) { addEdge(2 * kObserver, value); }
  /// Observes all that the updates of the function depend on, except its own values where they
  /// are only added to.
  void observeAmounts(const front::Definition& function) { incremented_.insert(of(function)); }

  bool isIncremented(const front::Definition& function) const {
    return incremented_.contains(of(function));
  }

  class Observed {
   public:
    /// Whether something tested depends on the flow.
    bool operator[](Flow flow) const { return nodes_[nodeOf(flow)]; }

   private:
    friend class Dependencies;
    std::vector<bool> nodes_;
  };
  Observed observed() const;

 private:
  static constexpr uint32_t kObserver = 1;
  static constexpr uint32_t kFirstFunction = 2;

  static uint32_t nodeOf(Flow flow) { return flow >> 1U; }
  void addEdge(Flow from, Flow to);
  std::vector<Flow> amountsOf(Flow function) const;

  uint32_t firstOther_;
  /// For each node after the functions: the two flows that it joins; none for a source.
  std::vector<std::pair<Flow, Flow>> others_;
  std::unordered_map<uint64_t, Flow> joins_;
  std::vector<std::pair<Flow, Flow>> edges_;  ///< From the observer or a function.
  std::set<Flow> incremented_;
};

/// By definition: whether some rule has an update of it.
std::vector<bool> updatedFunctions(const front::Program& program);

}  // namespace casm::encode
