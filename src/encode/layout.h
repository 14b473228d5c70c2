#pragma once

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "encode/scalars.h"
#include "encode/settings.h"
#include "encode/shape.h"

namespace casm::encode {

/// What is assumed of one function while a step is encoded.
struct FunctionLayout {
  Shape written;                        ///< The values that steps give it.
  std::optional<Interval> lastWritten;  ///< The payloads that the last round's step gave it.
  bool windowed = false;                ///< It has cells only within its guessed window.
  bool memory = false;
  std::vector<Interval> window;  ///< For a memory: the ranges of the parts of its keys.
  /// The constants that it is compared with. One of them is likely to be its bound.
  std::optional<Interval> thresholds;
  size_t growths = 0;
  size_t guessedBits = 0;
};

/// The layout of the state. It is found by encoding the step again and again, each time with room
/// for what the last round wrote, until nothing new turns up. A value that keeps growing gets a
/// guessed size. No verdict depends on this analysis: a write that is not known to fit gets a
/// limit signal.
class Layout {
 public:
  /// The functions outside the cone, if there is one, are never updated.
  Layout(const front::Program& program, const Guesses& guesses, const Cone* cone = nullptr);

  const FunctionLayout& operator[](const front::Definition& function) const {
    return functions_[function.id];
  }
  bool isUpdated(const front::Definition& function) const { return updated_[function.id]; }
  /// The keys of the agents that may be alive.
  const std::set<std::vector<BigInt>>& agents() const { return agents_; }
  Fractions& fractions() { return *fractions_; }
  void shareFractionsOf(const Layout& other) { fractions_ = other.fractions_; }
  /// Of an arbitrary Integer; nothing if it may be any.
  std::optional<size_t> arbitraryBits() const { return arbitraryBits_; }
  /// The width that a plain Integer needs, if the steps leave much of its guessed one unused.
  std::optional<size_t> bitsIfBounded(const front::Definition& function) const;

  void noteWritten(const front::Definition& function, const Shape& shape);
  void noteComparison(const front::Definition& function, const BigInt& constant);
  void noteWindowed(const front::Definition& function);
  void noteMemory(const front::Definition& function);
  void noteKey(const front::Definition& function, const std::vector<Interval>& bounds);
  void noteAgent(std::vector<BigInt> key);

  /// Cuts the plain Integers of a shape down to the bits that the user has pinned.
  void applyPin(Shape& shape, const front::Type& type) const;
  /// Ends a round. True if it ran on assumptions that did not hold, so that another is needed.
  bool nextRound();

 private:
  void grow(Shape& shape, const Shape& wanted, const front::Type& type,
            const front::Definition& function);
  Interval growRange(const Interval& held, const Interval& wanted, bool text,
                     const front::Definition& function);
  void giveUpPrecision(Shape& shape, const front::Type& type, const front::Definition& function);

  const front::Program& program_;
  const Guesses& guesses_;
  std::vector<bool> updated_;
  std::optional<size_t> arbitraryBits_;
  std::vector<FunctionLayout> functions_;
  std::set<std::vector<BigInt>> agents_;
  std::shared_ptr<Fractions> fractions_ = std::make_shared<Fractions>();
  size_t round_ = 0;
  bool changed_ = false;
  bool blind_ = false;  ///< A read of this round has found no place for its function.
};

}  // namespace casm::encode
