#pragma once

#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/solvers/circuit/words.h"

namespace casm::engine {

/// Compares words by where they come from (Bryant, German and Velev, 1999). A word that reaches two
/// places through multiplexers is equal to itself as soon as those are set, where a comparison of
/// bits would need a proof for each. Whether two wide origins are equal is a leaf of its own, which
/// only has to be transitive until `tieToBits` is called. The true equalities are, so that adds
/// models but loses none.
class Equalities {
 public:
  enum class Value : uint32_t {};

  /// Narrower words are cheap enough to be compared bit by bit.
  static constexpr size_t kWide = 8;

  /// What has to hold is added to `conditions`.
  Equalities(Aig& aig, std::vector<Lit>& conditions) : aig_(aig), conditions_(conditions) {}

  Value of(const Word& bits, bool isSigned);
  Value select(Lit condition, Value ifTrue, Value ifFalse);
  /// That they are the same number.
  Lit same(Value a, Value b);
  /// Makes the comparisons so far exact. False if they are already.
  bool tieToBits();

 private:
  struct Origin {
    Word bits{};  ///< Signed. Empty for a selection.
    Lit condition{};
    Value ifTrue{};
    Value ifFalse{};
  };

  const Origin& originOf(Value value) const { return origins_[static_cast<size_t>(value)]; }
  Value add(Origin origin);
  Lit sameBits(Value a, Value b);
  Lit sameOrigin(Value a, Value b);

  Aig& aig_;
  std::vector<Lit>& conditions_;
  std::vector<Origin> origins_;
  std::map<Word, Value> words_;
  std::unordered_map<uint64_t, Lit> known_;
  std::map<Value, std::map<Value, Lit>> edges_;  ///< The comparisons of wide origins, both ways.
  std::vector<std::pair<Value, Value>> untied_;
};

}  // namespace casm::engine
