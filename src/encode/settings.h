#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "front/properties.h"
#include "ir/terms.h"

namespace casm::encode {

/// A guess, or a construct that is not encoded, and the signal that says when a run gets beyond it.
struct Limit {
  enum class Kind : uint8_t {
    Width,      ///< Of the values of a function.
    Window,     ///< The arguments at which a function is written.
    Unwinding,  ///< Of a loop, a recursion, a range or an exponent.
    Size,       ///< Of an intermediate result or a universe.
    Unsupported,
  };

  Kind kind = Kind::Unsupported;
  const void* site = nullptr;  ///< The definition, rule or term that it belongs to.
  front::Span span;
  std::string problem;  ///< Such as "'x' outgrows 8 bits".
  std::string remedy;
  size_t size = 0;      ///< The guess; 0 if no larger one helps.
  std::string bound{};  ///< For the width of Integers: such as "'x' stays within 0..255".

  ir::Term signal{};
  std::string option{};  ///< The part of the remedy that can be pasted into the command.

  bool widens() const { return size > 0; }
  /// Limits with the same key share one signal.
  auto key() const { return std::tuple(site, kind, widens()); }
};

/// For each argument of a function: the values at which it is written; nothing for any.
using Window = std::vector<std::optional<ir::Interval>>;

/// What an arbitrary Integer is drawn from, unless its bits are pinned.
enum class Arbitrariness : uint8_t {
  PastConstants,  ///< 32 bits, or as many as reach past every constant of the specification.
  Whole,
  /// And a String is any code, also one of no text. Only a proof that nothing fits may rest on it.
  WithStrings,
};

/// The sizes that the encoder assumes, and how they grow.
class Guesses {
 public:
  static constexpr size_t kFirstBits = 5;

  std::optional<size_t> pinnedBits;
  std::optional<size_t> pinnedUnwinding;
  size_t mostBits = 4096;
  /// An Integer that keeps growing gets a range without end instead of a guess. The system is then
  /// not one of bits.
  bool unbounded = false;
  Arbitrariness arbitrariness = Arbitrariness::PastConstants;
  /// A function over Integers that has none becomes a memory.
  std::map<const void*, Window> windows;
  /// For Integers that seem to stay below kFirstBits: the bits that are tried first.
  std::map<const void*, size_t> fewBits;

  size_t bits(const void* function) const { return std::max(lookUp(function), leastBits_); }
  size_t unwinding(const void* site) const {
    return pinnedUnwinding.value_or(std::max(lookUp(site), leastUnwinding_));
  }
  void widenAllTo(size_t bits) {
    fewBits.clear();
    leastBits_ = std::max(leastBits_, bits);
  }
  void widenTo(const void* function, size_t bits) {
    sizes_[function] = std::max(lookUp(function), bits);
  }
  bool haveGrown() const { return !sizes_.empty(); }
  /// False if the limit is pinned, fixed or as large as it gets. A window is dropped.
  bool widen(const Limit& limit);

 private:
  size_t lookUp(const void* site) const;

  std::map<const void*, size_t> sizes_;
  size_t leastBits_ = kFirstBits;
  size_t leastUnwinding_ = 4;
};

/// What the encoder does only to make the system smaller, or a proof possible.
enum class Shortcut : uint8_t {
  Slice,         ///< Drops the updates of the functions outside the cone of influence.
  Guards,        ///< Narrows ranges by the comparisons on a path.
  SharedInputs,  ///< Branches that exclude each other use the same inputs.
  Instances,     ///< One chosen instance stands for a quantifier that could be spelled out.
  Cancelling,    ///< What two parallel updates have in common is not compared.
  Constants,     ///< A function that never varies gets no variables.
};

/// For `Settings::mostCells`: z3 does better with arrays than with long selections.
constexpr size_t kMostCellsIfUnbounded = 32;

struct Cone;

struct Settings {
  bool takes(Shortcut shortcut) const { return !omitted.contains(shortcut); }

  front::Selection selection;
  Guesses guesses{};
  /// A function becomes a memory once one access may go to more locations than this.
  size_t mostCells = 256;
  /// One bad signal for each kind of error, not one for all.
  bool separateErrors = false;
  bool coverage = false;
  /// Lets the step rely on the bounds that the properties and assumptions put on Integers. What
  /// follows a violation then means nothing.
  bool learnsBounds = false;
  /// Gives variables to every location that may vary, also if no property depends on it.
  bool wholeState = false;
  /// For a temporal property: looks for lassos too, and not only for prefixes that refute it.
  bool lassos = false;
  /// These have to repeat in a loop, besides the functions that matter to the selection.
  std::vector<const front::Definition*> alsoRepeating{};
  /// Makes an `ir::Function` of each wide derived that reads no state.
  bool keepsCalls = false;
  std::set<Shortcut> omitted{};
  /// What is left out. `encode` finds it if there is a need; it holds for any other guesses too.
  std::shared_ptr<const Cone> cone{};
  /// Only for the exact system: the functions, terms and rules whose results it leaves unknown.
  std::optional<std::set<const void*>> opaque{};
};

/// The encoding of one step would exceed the stated size.
struct TooLarge {
  front::Span span;
  std::string problem;
  std::string remedy = "make the step smaller, or give its data ranged types";
};

}  // namespace casm::encode
