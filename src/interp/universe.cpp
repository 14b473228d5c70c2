#include "interp/universe.h"

#include <algorithm>

namespace casm::interp {

using front::TypeKind;

Universe Universe::ofOrdinals(const BigInt& low, const BigInt& high) {
  Universe universe;
  universe.form_ = Form::Ordinals;
  universe.low_ = low;
  universe.size_ = std::max<BigInt>(high - low + 1, 0);
  return universe;
}

Universe Universe::ofElements(std::vector<Value> elements) {
  Universe universe;
  universe.size_ = static_cast<int64_t>(elements.size());
  universe.values_ = Value::of(std::move(elements));
  return universe;
}

Universe Universe::ofType(const front::Type& type, const front::Program& program) {
  if (const auto bounds = front::ordinalBounds(type)) return ofOrdinals(bounds->low, bounds->high);
  if (type.isReference() || !front::hasValues(type)) {
    std::vector<Value> targets;
    if (type.isReference()) {
      for (const front::Definition* target : program.targetsOf(type))
        targets.push_back(Value::of(int64_t{target->id}));
    }
    if (targets.empty()) targets.emplace_back();
    return ofElements(std::move(targets));
  }
  Universe universe;
  universe.form_ = Form::WholeType;
  universe.size_ = front::cardinality(type);
  universe.type_ = &type;
  universe.program_ = &program;
  return universe;
}

Universe Universe::ofValue(const Value& value, const front::Type& type) {
  if (!type.isCollection()) return ofElements({value});
  const std::vector<Value>& parts = value.parts();
  Universe universe;
  universe.values_ = value;
  if (type.is(TypeKind::List)) {
    universe.size_ = static_cast<int64_t>(parts.size());
  } else if (!type.parts[0]->is(TypeKind::Decimal)) {
    return ofOrdinals(parts[0].number(), parts[1].number());
  } else if (parts[0] < parts[1]) {
    universe.form_ = Form::Decimals;
  } else {
    universe.size_ = parts[0] == parts[1] ? 1 : 0;
  }
  return universe;
}

Value Universe::at(const BigInt& index) const {
  CASM_DEBUG_ASSERT(size_ && index >= 0 && index < *size_);
  if (form_ == Form::Ordinals) return Value::of(low_ + index);
  if (form_ == Form::Elements) return values_.parts()[index.toSize()];
  BigInt rest = index;
  return compose([&](const Universe& part) {
    const BigInt digit = rest % *part.size();
    rest = rest / *part.size();
    return part.at(digit);
  });
}

bool Universe::contains(const Value& value) const {
  if (empty()) return false;
  if (form_ == Form::Elements) {
    return std::find(values_.parts().begin(), values_.parts().end(), value) !=
           values_.parts().end();
  }
  if (!value.defined()) return false;
  if (form_ == Form::Ordinals) return value.number() >= low_ && value.number() < low_ + *size_;
  if (form_ == Form::Decimals)
    return !(value < values_.parts()[0]) && !(values_.parts()[1] < value);
  for (size_t i = 0; !type_->parts.empty() && i < value.parts().size(); ++i) {
    if (!ofType(type_->part(i), *program_).contains(value.parts()[i])) return false;
  }
  return true;
}

std::optional<size_t> Universe::positionOf(const Value& value) const {
  if (form_ != Form::Elements || empty()) return std::nullopt;
  const std::vector<Value>& elements = values_.parts();
  const auto found = std::ranges::find(elements, value);
  return found == elements.end() ? std::nullopt : std::optional<size_t>(found - elements.begin());
}

Value Universe::compose(const std::function<Value(const Universe&)>& pick) const {
  constexpr int64_t kSpread = 1000;
  const auto number = [&](int64_t low, int64_t high) {
    return pick(ofOrdinals(low, high)).small();
  };
  switch (type_->kind) {
    case TypeKind::Integer: return Value::of(number(INT32_MIN, INT32_MAX));
    case TypeKind::Decimal:
      return Value::ofDecimal(static_cast<double>(number(-kSpread * kSpread, kSpread * kSpread)) /
                              kSpread);
    case TypeKind::Rational: {
      const int64_t numerator = number(-kSpread, kSpread);
      return Value::of(Fraction(numerator, number(1, kSpread)));
    }
    case TypeKind::String: {
      std::string text(number(0, 4), ' ');
      for (char& letter : text) letter = static_cast<char>(number('a', 'z'));
      return Value::of(std::move(text));
    }
    default: break;
  }
  size_t count = type_->is(TypeKind::Range) ? 2 : type_->parts.size();
  if (type_->is(TypeKind::List)) count = number(0, 4);
  std::vector<Value> parts;
  for (size_t i = 0; i < count; ++i) parts.push_back(pick(ofType(type_->part(i), *program_)));
  return Value::of(std::move(parts));
}

Value Universe::simplest() const {
  switch (form_) {
    case Form::Ordinals: return Value::of(std::clamp<BigInt>(0, low_, low_ + *size_ - 1));
    case Form::Elements: return at(0);
    case Form::Decimals:
      return std::clamp(Value::ofDecimal(0), values_.parts()[0], values_.parts()[1]);
    default: return compose([](const Universe& part) { return part.simplest(); });
  }
}

Value Universe::random(std::mt19937_64& generator) const {
  if (size_) {
    BigInt draw = 0;  // with 32 bits to spare, the remainder is as good as uniform
    for (size_t bits = 0; bits < size_->bitLength() + 32; bits += 62) {
      draw = (draw << 62) + static_cast<int64_t>(generator() >> 2U);
    }
    return at(draw % *size_);
  }
  if (form_ == Form::WholeType)
    return compose([&](const Universe& part) { return part.random(generator); });
  const double share = std::generate_canonical<double, 53>(generator);
  const Value value = Value::ofDecimal(
      std::lerp(values_.parts()[0].decimal(), values_.parts()[1].decimal(), share));
  return contains(value) ? value : simplest();
}

std::vector<std::vector<Value>> locationsOf(const front::Definition& function,
                                            const front::Program& program, int64_t most) {
  std::vector<std::vector<Value>> keys(1);
  for (const front::Type* type : function.domain) {
    const std::optional<BigInt> count = front::cardinality(*type);
    if (!count || *count * static_cast<int64_t>(keys.size()) > most) return {};
    const Universe values = Universe::ofType(*type, program);
    std::vector<std::vector<Value>> longer;
    for (const std::vector<Value>& prefix : keys) {
      for (int64_t i = 0; i < *count; ++i) longer.emplace_back(prefix).push_back(values.at(i));
    }
    keys = std::move(longer);
  }
  return keys;
}

}  // namespace casm::interp
