#include "encode/layout.h"

#include <algorithm>
#include <utility>

#include "encode/arbitrary.h"
#include "encode/cone.h"
#include "front/updates.h"

namespace casm::encode {
namespace {

using front::Definition;
using front::Type;
using front::TypeKind;

/// A chain of functions, each of which shows the next a new value, would take a round for each.
constexpr size_t kPatientRounds = 8;
/// How often a range may grow by just what is needed.
constexpr size_t kExactGrowths = 3;

bool isUnbounded(const Type& type) {
  return (type.is(TypeKind::Integer) && !type.bounds) || type.is(TypeKind::String);
}

}  // namespace

Layout::Layout(const front::Program& program, const Guesses& guesses, const Cone* cone)
    : program_(program),
      guesses_(guesses),
      updated_(program.definitions.size()),
      arbitraryBits_(bitsOfArbitraryIntegers(program, guesses)),
      functions_(program.definitions.size()) {
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& /*value*/) {
    updated_[location.target->id] = cone == nullptr || !cone->outside.contains(location.target);
  });
  if (cone != nullptr) *fractions_ = cone->fractions;
  for (const Definition* function : program.functions) {
    const auto bounds = front::ordinalBounds(*function->result);
    if (bounds && updated_[function->id])
      functions_[function->id].written.range = toInterval(*bounds);
  }
}

void Layout::noteWritten(const Definition& function, const Shape& shape) {
  if (blind_) return;  // that read gave undef
  FunctionLayout& layout = functions_[function.id];
  layout.lastWritten = shape.range;
  Shape wanted = layout.written;
  wanted.join(shape);
  if (wanted == layout.written) return;
  Shape grown = layout.written;
  grow(grown, wanted, *function.result, function);
  applyPin(grown, *function.result);
  if (grown == layout.written) return;
  layout.written = std::move(grown);
  ++layout.growths;
  changed_ = true;
}

void Layout::grow(Shape& shape, const Shape& wanted, const Type& type, const Definition& function) {
  shape.mayBeUndefined = wanted.mayBeUndefined;
  if (!wanted.range) return;
  FunctionLayout& layout = functions_[function.id];
  if (const auto bounds = front::ordinalBounds(type)) {
    shape.range = wanted.range->hull(toInterval(*bounds));
  } else if (isUnbounded(type) && shape.range) {
    shape.range = growRange(*shape.range, *wanted.range, type.is(TypeKind::String), function);
  } else if (type.is(TypeKind::Decimal) && !wanted.values) {
    const Interval finite = finiteDecimals();
    shape.range = Interval{finite.low - 1, finite.high + 1};  // with the infinities
    shape.values.reset();
  } else if (isStoredAsSet(type) && !type.isReference() && shape.range &&
             layout.growths > guesses_.bits(&function)) {
    layout.guessedBits = guesses_.bits(&function);  // a set that keeps growing stays as it is
  } else {
    shape.range = wanted.range;
    shape.values = wanted.values;
  }
  shape.parts.resize(wanted.parts.size());
  for (size_t i = 0; i < wanted.parts.size(); ++i)
    grow(shape.parts[i], wanted.parts[i], type.part(i), function);
}

Interval Layout::growRange(const Interval& held, const Interval& wanted, bool text,
                           const Definition& function) {
  FunctionLayout& layout = functions_[function.id];
  if (held == wanted) return held;
  Interval goal = wanted;
  if (layout.growths < kExactGrowths && round_ < kPatientRounds) {
    if (layout.thresholds && !text) goal = wanted.hull(*layout.thresholds);
  } else if (guesses_.unbounded && (!text || !wanted.isFinite())) {
    goal = {text ? 0 : -BigInt::infinity(), BigInt::infinity()};
  } else {
    const auto few = guesses_.fewBits.find(&function);
    if (layout.guessedBits == 0 && few != guesses_.fewBits.end() && !guesses_.pinnedBits) {
      layout.guessedBits = few->second;
      return wanted.hull({0, BigInt::mask(few->second)})
          .meet(Interval::ofSigned(few->second + 1))
          .value_or(held);
    }
    if (layout.guessedBits == 0) {
      const size_t present = layout.thresholds.value_or(held).hull(held).width();
      layout.guessedBits = std::max(guesses_.bits(&function), text ? present + 32 : present);
      if (guesses_.pinnedBits && !text) layout.guessedBits = *guesses_.pinnedBits;
    }
    goal = held.hull(Interval::ofSigned(layout.guessedBits + 1));
    if (text) goal.low = 0;
  }
  return {wanted.low < held.low ? goal.low : held.low,
          wanted.high > held.high ? goal.high : held.high};
}

void Layout::applyPin(Shape& shape, const Type& type) const {
  if (!guesses_.pinnedBits || !shape.range) return;
  if (type.is(TypeKind::Integer) && !type.bounds) {
    shape.range =
        shape.range->meet(Interval::ofSigned(*guesses_.pinnedBits)).value_or(Interval{0, 0});
  }
  for (size_t i = 0; i < shape.parts.size(); ++i) applyPin(shape.parts[i], type.part(i));
}

void Layout::noteComparison(const Definition& function, const BigInt& constant) {
  std::optional<Interval>& thresholds = functions_[function.id].thresholds;
  thresholds = thresholds.value_or(Interval{constant, constant}).hull({constant, constant});
}

std::optional<size_t> Layout::bitsIfBounded(const Definition& function) const {
  const FunctionLayout& layout = functions_[function.id];
  if (!function.result->is(TypeKind::Integer) || !layout.lastWritten ||
      layout.lastWritten->width() > layout.guessedBits / 2)
    return std::nullopt;
  return layout.lastWritten->width();
}

void Layout::noteWindowed(const Definition& function) {
  changed_ = !std::exchange(functions_[function.id].windowed, true) || changed_;
}

void Layout::noteMemory(const Definition& function) {
  if (!std::exchange(functions_[function.id].memory, true)) changed_ = blind_ = true;
}

void Layout::noteKey(const Definition& function, const std::vector<Interval>& bounds) {
  std::vector<Interval>& window = functions_[function.id].window;
  for (size_t i = 0; i < bounds.size(); ++i) {
    if (i < window.size() && window[i].contains(bounds[i])) continue;
    if (i == window.size()) window.push_back(bounds[i]);
    window[i] = window[i].hull(bounds[i]);
    changed_ = changed_ || functions_[function.id].memory;
  }
}

void Layout::noteAgent(std::vector<BigInt> key) {
  changed_ = agents_.insert(std::move(key)).second || changed_;
}

void Layout::giveUpPrecision(Shape& shape, const Type& type, const Definition& function) {
  Shape more;
  if (type.isReference()) {
    for (const Definition* target : program_.targetsOf(type)) {
      more.join({false, Interval{target->id, target->id}, std::vector<BigInt>{target->id}, {}});
    }
  } else if (type.is(TypeKind::Integer) && !type.bounds &&
             functions_[function.id].guessedBits == 0) {
    const Interval held = shape.range.value_or(Interval{0, 0});
    more.range = growRange(held, {held.low, held.high + 1}, false, function);
  }
  more.mayBeUndefined = round_ >= 2 * kPatientRounds;
  shape.join(more);
  applyPin(shape, type);
}

bool Layout::nextRound() {
  blind_ = false;
  if (!std::exchange(changed_, false)) return false;
  if (++round_ % kPatientRounds != 0) return true;
  for (const Definition* function : program_.functions) {
    if (updated_[function->id])
      giveUpPrecision(functions_[function->id].written, *function->result, *function);
  }
  return true;
}

}  // namespace casm::encode
