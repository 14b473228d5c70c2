#pragma once

#include <cstdint>
#include <random>
#include <vector>

namespace casm::test {

/// Random numbers that can be played back. A shorter tape, or one with smaller numbers, makes a
/// generator take its simpler alternatives; that is how failures are shrunk.
class Dice {
 public:
  explicit Dice(uint64_t seed) : random_(seed), recording_(true) {}
  explicit Dice(std::vector<uint32_t> tape) : random_(0), tape_(std::move(tape)) {}

  size_t below(size_t count) {
    if (recording_) tape_.push_back(random_() % count);
    return position_ < tape_.size() ? tape_[position_++] % count : 0;
  }
  bool percent(size_t chance) { return below(100) >= 100 - chance; }
  template <typename Item>
  Item among(const std::vector<Item>& items) {
    return items[below(items.size())];
  }
  /// Draws until a result is `wanted`, or else takes the last. Only that one stays on the tape.
  template <typename Draw, typename Wanted>
  auto drawUntil(size_t tries, const Draw& draw, const Wanted& wanted) {
    for (const size_t start = position_;; tape_.resize(position_ = start)) {
      auto drawn = draw();
      if (!recording_ || --tries == 0 || wanted(drawn)) return drawn;
    }
  }
  const std::vector<uint32_t>& tape() const { return tape_; }

 private:
  std::mt19937_64 random_;
  bool recording_ = false;
  std::vector<uint32_t> tape_;
  size_t position_ = 0;
};

}  // namespace casm::test
