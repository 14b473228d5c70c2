#pragma once

#include <functional>
#include <vector>

#include "interp/oracle.h"
#include "support/scheduler.h"

namespace casm::interp {

struct TooManyOutcomes {};

/// Goes through all answers like an odometer: each pass repeats the last one's answers up to the
/// last that can still be advanced.
class Odometer : public PickingOracle {
 public:
  explicit Odometer(uint64_t branching) : branching_(branching) {}

  /// Calls `pass` once for each combination of answers, until it returns false.
  void forEachOutcome(const std::function<bool()>& pass) {
    digits_.clear();
    for (uint64_t outcomes = 0; outcomes == 0 || advance(); ++outcomes) {
      if (outcomes >= branching_) throw TooManyOutcomes{};
      tick();
      answers_.clear();
      if (!pass()) return;
    }
  }
  const std::vector<Value>& answers() const { return answers_; }

 protected:
  Value pick(const Universe& universe) override {
    if (answers_.size() == digits_.size()) {
      const std::optional<BigInt>& size = universe.size();
      if (!size || !size->isSmall() || size->toSize() > branching_) throw TooManyOutcomes{};
      digits_.push_back({0, size->toInt64()});
    }
    return answers_.emplace_back(universe.at(digits_[answers_.size()].index));
  }

 private:
  struct Digit {
    int64_t index;
    int64_t size;
  };

  bool advance() {
    while (!digits_.empty() && ++digits_.back().index == digits_.back().size) digits_.pop_back();
    return !digits_.empty();
  }

  uint64_t branching_;
  std::vector<Digit> digits_;
  std::vector<Value> answers_;
};

}  // namespace casm::interp
