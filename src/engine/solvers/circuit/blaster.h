#pragma once

#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/solvers/circuit/applications.h"
#include "engine/solvers/circuit/words.h"
#include "ir/terms.h"

namespace casm::engine {

/// Turns terms into gates, each term into as many bits as its range needs. Arrays may occur only
/// as variables that are read.
class Blaster {
 public:
  /// With `applications`, calls are left to those.
  Blaster(const ir::TermTable& terms, Aig& aig, Applications* applications = nullptr)
      : terms_(terms), aig_(aig), applications_(applications) {}

  /// The gates of a function's body.
  static Word unfold(const ir::Function& function,
                     const std::vector<Applications::Operand>& arguments, Aig& aig,
                     Applications* applications);

  Word word(ir::Term term);
  Lit lit(ir::Term condition) { return word(condition)[0]; }
  bool knows(ir::Term term) const {
    return term.index() < starts_.size() && starts_[term.index()] != kUnknown;
  }
  /// Gives a variable its bits. Any other variable gets new leaves.
  void define(ir::Term variable, const Word& bits);
  /// The conditions that the leaves made since the last call stay within their ranges.
  std::vector<Lit> takeRangeConditions() { return std::exchange(rangeConditions_, {}); }

  /// The words that have been made of new leaves.
  const std::vector<Word>& leaves() const { return leaves_; }

 private:
  static constexpr uint32_t kUnknown = UINT32_MAX;

  Word compute(ir::Term term);
  Word compare(const ir::Node& node);
  Word divide(const ir::Node& node, size_t width);
  Word read(ir::Term term);
  Word call(ir::Term term);
  Equalities::Value valueOf(ir::Term term);
  /// Tells the applications how a term comes about.
  void noteOrigin(ir::Term term);
  Word newLeaves(const ir::Interval& range);
  Word stored(ir::Term term) const;
  Word operand(ir::Term term, size_t width) const {
    return resized(stored(term), width, terms_.range(term).isSigned());
  }
  Lit sameValue(ir::Term a, ir::Term b);

  const ir::TermTable& terms_;
  Aig& aig_;
  Applications* applications_;
  std::vector<Word> leaves_;
  std::unordered_map<ir::Term, Equalities::Value> values_;  ///< Where they are more than the bits.
  std::vector<uint32_t> starts_;                            ///< By term, into `bits_`.
  std::vector<Lit> bits_;
  std::vector<Lit> rangeConditions_;
  std::unordered_map<ir::Term, std::vector<std::pair<ir::Term, Word>>>
      reads_;  ///< Index and leaves.
};

}  // namespace casm::engine
