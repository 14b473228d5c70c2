#include "interp/value.h"

#include <algorithm>
#include <variant>

#include "support/hash.h"
#include "support/text.h"

namespace casm::interp {

using front::TypeKind;

struct Value::Heap {
  std::variant<BigInt, Fraction, std::string, std::vector<Value>> content;
};

Value Value::ofLarge(const BigInt& number) {
  return {Kind::Large, 0, std::make_shared<Heap>(Heap{number})};
}
Value Value::of(Fraction fraction) {
  return {Kind::Rational, 0, std::make_shared<Heap>(Heap{std::move(fraction)})};
}
Value Value::of(std::string text) {
  return {Kind::String, 0, std::make_shared<Heap>(Heap{std::move(text)})};
}
Value Value::of(std::vector<Value> parts) {
  return {Kind::Parts, 0, std::make_shared<Heap>(Heap{std::move(parts)})};
}

const BigInt& Value::large() const { return std::get<BigInt>(heap_->content); }
const Fraction& Value::fraction() const { return std::get<Fraction>(heap_->content); }
const std::string& Value::text() const { return std::get<std::string>(heap_->content); }
const std::vector<Value>& Value::parts() const {
  return std::get<std::vector<Value>>(heap_->content);
}

int Value::compare(const Value& other) const {
  const auto order = [](const auto& a, const auto& b) {
    return a < b ? -1 : static_cast<int>(b < a);
  };
  if (!defined() || !other.defined()) return order(defined(), other.defined());
  switch (kind_) {
    case Kind::Decimal: return order(decimal(), other.decimal());
    case Kind::Rational: return order(fraction(), other.fraction());
    case Kind::String: return text().compare(other.text());
    case Kind::Parts:
      for (size_t i = 0; i < std::min(parts().size(), other.parts().size()); ++i) {
        if (const int result = parts()[i].compare(other.parts()[i]); result != 0) return result;
      }
      return order(parts().size(), other.parts().size());
    default: return order(number(), other.number());
  }
}

size_t Value::heapHash() const {
  if (kind_ == Kind::Large) return large().hash();
  if (kind_ == Kind::Rational)
    return mixHash(fraction().numerator().hash(), fraction().denominator().hash());
  if (kind_ == Kind::String) return std::hash<std::string>()(text());
  size_t result = 0;
  for (const Value& part : parts()) result = mixHash(result, part.hash());
  return result;
}

size_t Value::heapBytes() const {
  if (!heap_) return 0;
  if (kind_ == Kind::Large) return large().bitLength() / 8;
  if (kind_ == Kind::String) return text().size();
  if (kind_ == Kind::Rational)
    return (fraction().numerator().bitLength() + fraction().denominator().bitLength()) / 8;
  size_t bytes = 0;
  for (const Value& part : parts()) bytes += sizeof part + part.heapBytes();
  return bytes;
}

std::string show(const Value& value, const front::Type& type, const front::Program& program) {
  if (!value.defined()) return "undef";
  switch (type.kind) {
    case TypeKind::Boolean: return value.isTrue() ? "true" : "false";
    case TypeKind::Integer: return value.number().toString();
    case TypeKind::Binary: {
      const bool hexadecimal = type.width % 4 == 0;
      const std::string digits = value.number().toString(hexadecimal ? 16 : 2);
      const size_t length = hexadecimal ? type.width / 4 : type.width;
      return (hexadecimal ? "0x" : "0b") + std::string(length - digits.size(), '0') + digits;
    }
    case TypeKind::Decimal: return decimalText(value.decimal());
    case TypeKind::Rational:
      return value.fraction().numerator() < 0 ? "-0r" + (-value.fraction()).toString()
                                              : "0r" + value.fraction().toString();
    case TypeKind::String: return quoteString(value.text());
    case TypeKind::Enumeration: return type.enumeration->enumerators[value.small()];
    case TypeKind::RuleRef:
    case TypeKind::FuncRef: return "@" + program.definitions[value.small()]->fullName;
    default: break;
  }
  std::vector<std::string> parts;
  for (size_t i = 0; i < value.parts().size(); ++i) {
    parts.push_back((type.fields.empty() ? "" : type.fields[i] + ": ") +
                    show(value.parts()[i], type.part(i), program));
  }
  if (type.isProduct()) return "(" + join(parts) + ")";
  return "[" + join(parts, type.is(TypeKind::Range) ? ".." : ", ") + "]";
}

std::string showLocation(const front::Definition& function, std::span<const Value> arguments,
                         const front::Program& program) {
  if (arguments.empty()) return function.fullName;
  if (&function == program.programFunction && program.singleAgent) return "program(self)";
  std::vector<std::string> parts;
  for (size_t i = 0; i < arguments.size(); ++i)
    parts.push_back(show(arguments[i], *function.domain[i], program));
  return function.fullName + "(" + join(parts) + ")";
}

bool inRange(const Value& value, const front::Type& type) {
  if (!type.containsBounds || !value.defined()) return true;
  if (type.bounds) return value.number() >= type.bounds->low && value.number() <= type.bounds->high;
  for (size_t i = 0; i < value.parts().size(); ++i) {
    if (!inRange(value.parts()[i], type.part(i))) return false;
  }
  return true;
}

}  // namespace casm::interp
