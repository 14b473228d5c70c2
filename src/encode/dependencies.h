#pragma once

#include <cstdint>
#include <optional>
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
  /// Stands for a set of sources.
  using Flow = uint32_t;
  static constexpr Flow kNone = 0;

  explicit Dependencies(const front::Program& program);

  static Flow of(const front::Definition& function) { return function.id + 2; }
  /// The id of the function, if the flow comes from one function alone.
  std::optional<uint32_t> soleFunction(Flow flow) const {
    return flow >= 2 && flow < definitions_ + 2 ? std::optional(flow - 2) : std::nullopt;
  }
  Flow newSource() { return nodes_++; }
  Flow join(Flow a, Flow b);
  void flowsInto(Flow value, const front::Definition& function) { addEdge(of(function), value); }
  void observe(Flow value) { addEdge(kObserver, value); }

  /// Two updates of the function may meet, and are then compared.
  void compareUpdates(const front::Definition& function) {
    if (!counters_[function.id]) observe(of(function));
  }

  /// For each flow, whether something tested depends on it.
  std::vector<bool> observed() const;

 private:
  static constexpr Flow kObserver = 1;

  void addEdge(Flow from, Flow to);

  uint32_t definitions_;
  Flow nodes_;
  /// By definition: every update adds a literal to the location. Whether two such updates agree
  /// does not depend on its value.
  std::vector<bool> counters_;
  std::unordered_map<uint64_t, Flow> joins_;
  std::vector<std::pair<Flow, Flow>> edges_;
};

/// By definition: whether some rule has an update of it.
std::vector<bool> updatedFunctions(const front::Program& program);

}  // namespace casm::encode
