#include "engine/solvers/circuit/equalities.h"

#include <algorithm>
#include <optional>

#include "support/scheduler.h"

namespace casm::engine {

Equalities::Value Equalities::add(Origin origin) {
  origins_.push_back(std::move(origin));
  return static_cast<Value>(origins_.size() - 1);
}

Equalities::Value Equalities::of(const Word& bits, bool isSigned) {
  Word shortest = resized(bits, bits.size() + 1, isSigned);
  while (shortest.size() > 1 && shortest.back() == shortest[shortest.size() - 2])
    shortest.pop_back();
  const auto [entry, added] = words_.try_emplace(shortest);
  return added ? entry->second = add({std::move(shortest)}) : entry->second;
}

Equalities::Value Equalities::select(Lit condition, Value ifTrue, Value ifFalse) {
  if (condition.plain() == kOff || ifTrue == ifFalse) return condition == kOn ? ifTrue : ifFalse;
  return add({{}, condition, ifTrue, ifFalse});
}

Lit Equalities::sameBits(Value a, Value b) {
  const size_t width = std::max(originOf(a).bits.size(), originOf(b).bits.size());
  return equalWords(aig_, resized(originOf(a).bits, width, true),
                    resized(originOf(b).bits, width, true));
}

/// Transitivity is stated for the triangles that are there, which is nearly all that a proof needs.
Lit Equalities::sameOrigin(Value a, Value b) {
  const auto isWide = [this](Value value) {
    const Word& bits = originOf(value).bits;
    return static_cast<size_t>(
               std::ranges::count_if(bits, [](Lit bit) { return bit.plain() != kOff; })) >= kWide;
  };
  const Lit equal = isWide(a) || isWide(b) ? aig_.newLeaf() : sameBits(a, b);
  if (isWide(a) || isWide(b)) {
    untied_.emplace_back(a, b);
  } else if (equal != kOff) {
    return equal;
  }
  for (const auto& [c, fromA] : edges_[a]) {
    const auto edge = edges_[b].find(c);
    if (edge == edges_[b].end()) continue;
    tick();
    const Lit fromB = edge->second;
    conditions_.insert(conditions_.end(),
                       {!aig_.all({equal, fromA, !fromB}), !aig_.all({equal, !fromA, fromB}),
                        !aig_.all({!equal, fromA, fromB})});
  }
  return edges_[a][b] = edges_[b][a] = equal;
}

bool Equalities::tieToBits() {
  for (const auto& [a, b] : untied_)
    conditions_.push_back(!aig_.differ(edges_[a][b], sameBits(a, b)));
  return !std::exchange(untied_, {}).empty();
}

Lit Equalities::same(Value a, Value b) {
  using Pair = std::pair<Value, Value>;
  const auto keyOf = [](Pair pair) {
    const auto [low, high] = std::minmax(pair.first, pair.second);
    return static_cast<uint64_t>(low) << 32U | static_cast<uint64_t>(high);
  };
  const auto lookUp = [&](Pair pair) -> std::optional<Lit> {
    if (pair.first == pair.second) return kOn;
    const auto entry = known_.find(keyOf(pair));
    return entry == known_.end() ? std::nullopt : std::optional(entry->second);
  };
  for (std::vector<Pair> pending{{a, b}}; !pending.empty();) {
    tick();
    const Pair pair = pending.back();
    if (lookUp(pair)) {
      pending.pop_back();
      continue;
    }
    // The later selection is taken apart first, since the other may be one of its parts.
    auto [other, chosen] = std::minmax({pair.first, pair.second});
    if (!originOf(chosen).bits.empty()) std::swap(other, chosen);
    const Origin& origin = originOf(chosen);
    if (!origin.bits.empty()) {
      known_[keyOf(pair)] = sameOrigin(other, chosen);
      continue;
    }
    const std::optional<Lit> ifTrue = lookUp({origin.ifTrue, other});
    const std::optional<Lit> ifFalse = lookUp({origin.ifFalse, other});
    if (!ifTrue) pending.emplace_back(origin.ifTrue, other);
    if (!ifFalse) pending.emplace_back(origin.ifFalse, other);
    if (ifTrue && ifFalse) known_[keyOf(pair)] = aig_.mux(origin.condition, *ifTrue, *ifFalse);
  }
  return *lookUp({a, b});
}

}  // namespace casm::engine
