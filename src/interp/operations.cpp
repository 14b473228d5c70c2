#include "interp/operations.h"

#include <fmt/core.h>

#include <algorithm>

#include "front/check/builtins.h"
#include "interp/violation.h"
#include "support/limits.h"

namespace casm::interp {
namespace {

using front::Builtin;
using front::Operator;
using front::Term;
using front::Type;
using front::TypeKind;

BigInt asSigned(const BigInt& word, size_t width) {
  return word.bit(width - 1) ? word - BigInt::powerOfTwo(width) : word;
}

[[noreturn]] void tooLarge(const Term& term) {
  throw LimitExceeded{
      term.span,
      fmt::format("this Integer would have more than the limit of {} bits", limits::kIntegerBits)};
}

Value kleene(Operator op, const Value& a, const Value& b) {
  const bool known = a.defined() && b.defined();
  switch (op) {
    case Operator::And:
      if (a.isFalse() || b.isFalse()) return Value::ofBool(false);
      return known ? Value::ofBool(true) : Value();
    case Operator::Xor: return known ? Value::ofBool(a.isTrue() != b.isTrue()) : Value();
    default:
      if ((op == Operator::Or ? a.isTrue() : a.isFalse()) || b.isTrue()) return Value::ofBool(true);
      return known ? Value::ofBool(false) : Value();
  }
}

Value order(Operator op, const Value& a, const Value& b) {
  if (!a.defined() || !b.defined()) {
    const bool reflexive = op == Operator::LessEqual || op == Operator::GreaterEqual;
    return reflexive && a == b ? Value::ofBool(true) : Value();
  }
  const bool small = a.isSmall() && b.isSmall();
  const int sign =
      small ? static_cast<int>(a.small() > b.small()) - static_cast<int>(a.small() < b.small())
            : a.compare(b);
  switch (op) {
    case Operator::Less: return Value::ofBool(sign < 0);
    case Operator::LessEqual: return Value::ofBool(sign <= 0);
    case Operator::Greater: return Value::ofBool(sign > 0);
    default: return Value::ofBool(sign >= 0);
  }
}

Value power(const Term& term, const BigInt& base, const BigInt& exponent) {
  if (base == -1) return Value::of(exponent.bit(0) ? -1 : 1);
  if (exponent < 0 || (base == 0 && exponent == 0)) return {};
  if (base == 0) return Value::of(0);
  if (exponent * static_cast<int64_t>(base.abs().bitLength() - 1) > limits::kIntegerBits)
    tooLarge(term);
  return Value::of(base.pow(exponent.toSize()));
}

template <typename Number>
Number ring(Operator op, const Number& a, const Number& b) {
  switch (op) {
    case Operator::Add: return a + b;
    case Operator::Subtract: return a - b;
    case Operator::Multiply: return a * b;
    default: return a / b;
  }
}

Value integerOperation(const Term& term, Operator op, const BigInt& a, const BigInt& b) {
  if (op == Operator::Power) return power(term, a, b);
  if ((op == Operator::Divide || op == Operator::Modulo) && b == 0) return {};
  const BigInt result = op == Operator::Modulo ? a % b : ring(op, a, b);
  if (!result.isSmall() && result.bitLength() > limits::kIntegerBits) tooLarge(term);
  return Value::of(result);
}

Value wordOperation(Operator op, const BigInt& a, const BigInt& b, size_t width) {
  switch (op) {
    case Operator::And: return Value::of(a & b);
    case Operator::Or: return Value::of(a | b);
    case Operator::Xor: return Value::of(a ^ b);
    default: return Value::of(ring(op, a, b).wrapped(width));
  }
}

Value fractionOperation(const Term& term, Operator op, const Fraction& a, const Fraction& b) {
  if (op == Operator::Divide && b.numerator() == 0) return {};
  Fraction result = ring(op, a, b);
  if (std::max(result.numerator().bitLength(), result.denominator().bitLength()) >
      limits::kWordBits) {
    throw LimitExceeded{
        term.span,
        fmt::format("this Rational would have more than the limit of {} bits", limits::kWordBits)};
  }
  return Value::of(std::move(result));
}

Value toBinary(const Value& operand, const Type& from, size_t width) {
  if (from.is(TypeKind::Decimal)) {
    if (!std::isfinite(operand.decimal())) return {};
    const BigInt whole = BigInt::fromDouble(operand.decimal());
    return whole.abs().bitLength() <= width ? Value::of(whole.wrapped(width)) : Value();
  }
  if (from.is(TypeKind::Integer) && operand.number().bitLength() >= width) return {};
  return Value::of(operand.number().wrapped(width));
}

Value toInteger(const Value& operand, const Type& from) {
  if (from.is(TypeKind::Binary)) return Value::of(asSigned(operand.number(), from.width));
  if (!from.is(TypeKind::Decimal)) return operand;
  return std::isfinite(operand.decimal()) ? Value::of(BigInt::fromDouble(operand.decimal()))
                                          : Value();
}

Value toText(const Value& operand, const Type& from, const front::Program& program) {
  if (from.is(TypeKind::String)) return operand;
  if (from.is(TypeKind::Binary)) return Value::of(operand.number().toString());
  if (from.is(TypeKind::Decimal)) return Value::of(fmt::format("{:f}", operand.decimal()));
  if (from.is(TypeKind::Rational)) return Value::of(operand.fraction().toString());
  if (from.isReference()) return Value::of("@" + program.definitions[operand.small()]->name);
  return Value::of(show(operand, from, program));
}

Value digits(const Value& operand, const Type& type, int base) {
  if (type.is(TypeKind::Rational)) {
    return Value::of(operand.fraction().numerator().toString(base) + "/" +
                     operand.fraction().denominator().toString(base));
  }
  const Value whole = type.is(TypeKind::Decimal) ? toInteger(operand, type) : operand;
  return whole.defined() ? Value::of(whole.number().toString(base)) : whole;
}

Value size(const Value& operand, const Type& type) {
  if (type.is(TypeKind::Enumeration)) return Value::of(*front::cardinality(type));
  const std::vector<Value>& parts = operand.parts();
  if (type.is(TypeKind::List)) return Value::of(static_cast<int64_t>(parts.size()));
  if (!parts[0].defined() || !parts[1].defined()) return {};
  return Value::of((parts[1].number() - parts[0].number()).abs() + 1);
}

Value shift(Builtin builtin, const BigInt& word, const BigInt& distance, size_t width) {
  const size_t count = std::min<BigInt>(distance.abs(), static_cast<int64_t>(width)).toSize();
  if (builtin == Builtin::Shl) return Value::of((word << count).wrapped(width));
  return Value::of(
      ((builtin == Builtin::Ashr ? asSigned(word, width) : word) >> count).wrapped(width));
}

Value countLeading(Builtin builtin, const BigInt& word, size_t width) {
  const bool wanted = builtin == Builtin::Cls ? word.bit(width - 1) : builtin == Builtin::Clo;
  size_t count = 0;
  while (count < width && word.bit(width - 1 - count) == wanted) ++count;
  return Value::of(static_cast<int64_t>(builtin == Builtin::Cls ? count - 1 : count));
}

/// The type of the operands, one of which may be a bare `undef`.
const Type& operandType(const Term& term) {
  return *term[term[0].type->is(TypeKind::Unknown) ? 1 : 0].type;
}

}  // namespace

Value applyUnary(const Term& term, const Value& operand) {
  if (!operand.defined() || term.op == Operator::Plus) return operand;
  switch (term.type->kind) {
    case TypeKind::Boolean: return Value::ofBool(operand.isFalse());
    case TypeKind::Decimal: return Value::ofDecimal(-operand.decimal());
    case TypeKind::Rational: return Value::of(-operand.fraction());
    case TypeKind::Binary:
      return Value::of(
          (-operand.number() - (term.op == Operator::Not ? 1 : 0)).wrapped(term.type->width));
    default: return Value::of(-operand.number());
  }
}

Value applyOperator(const Term& term, Operator op, const Value& a, const Value& b) {
  if (op == Operator::Equal || op == Operator::NotEqual)
    return Value::ofBool((a == b) == (op == Operator::Equal));
  if (op >= Operator::Less && op <= Operator::GreaterEqual) return order(op, a, b);
  if (term.type->is(TypeKind::Boolean)) return kleene(op, a, b);
  if (op == Operator::Power && a == Value::of(1)) return a;
  if (!a.defined() || !b.defined()) return {};
  switch (term.type->kind) {
    case TypeKind::Integer: return integerOperation(term, op, a.number(), b.number());
    case TypeKind::Binary: return wordOperation(op, a.number(), b.number(), term.type->width);
    case TypeKind::Rational: return fractionOperation(term, op, a.fraction(), b.fraction());
    case TypeKind::Decimal:
      if (op == Operator::Divide && b.decimal() == 0) return {};
      return Value::ofDecimal(ring(op, a.decimal(), b.decimal()));
    default:
      if (a.text().size() + b.text().size() > limits::kStringBytes) {
        throw LimitExceeded{term.span,
                            fmt::format("this String would be longer than the limit of {} bytes",
                                        limits::kStringBytes)};
      }
      return Value::of(a.text() + b.text());
  }
}

Value applyCast(const Term& term, const Value& operand, const front::Program& program) {
  const Type& from = *term[0].type;
  if (!operand.defined()) return operand;
  switch (term.type->kind) {
    case TypeKind::Boolean: return Value::ofBool(!operand.isFalse());
    case TypeKind::Integer: return toInteger(operand, from);
    case TypeKind::Binary: return toBinary(operand, from, term.type->width);
    case TypeKind::Decimal:
      return from.is(TypeKind::Decimal) ? operand : Value::ofDecimal(operand.number().toDouble());
    case TypeKind::Rational:
      return from.is(TypeKind::Rational) ? operand : Value::of(Fraction(operand.number(), 1));
    case TypeKind::String: return toText(operand, from, program);
    default: return operand;
  }
}

Value applyBuiltin(const Term& term, const Value& a, const Value& b) {
  if (term.builtin == Builtin::IsSymbolic) return Value::ofBool(false);
  if (const auto alias = front::builtinOperator(term.builtin)) {
    const Type& type = operandType(term);
    const auto read = [&](const Value& value) {
      const bool convert = alias->isSigned && type.is(TypeKind::Binary) && value.defined();
      return convert ? Value::of(asSigned(value.number(), type.width)) : value;
    };
    return applyOperator(term, alias->op, read(a), read(b));
  }
  const Type& type = *term[0].type;
  if (!a.defined()) return a;
  switch (term.builtin) {
    case Builtin::Size: return size(a, type);
    case Builtin::At:
      return b.isSmall() && b.small() >= 1 && b.small() <= static_cast<int64_t>(a.parts().size())
                 ? a.parts()[b.small() - 1]
                 : Value();
    case Builtin::Dec: return digits(a, type, 10);
    case Builtin::Hex: return digits(a, type, 16);
    case Builtin::Oct: return digits(a, type, 8);
    case Builtin::Bin: return digits(a, type, 2);
    case Builtin::Zext:
    case Builtin::Trunc: return Value::of(a.number().wrapped(term.type->width));
    case Builtin::Sext:
      return Value::of(asSigned(a.number(), type.width).wrapped(term.type->width));
    case Builtin::Shl:
    case Builtin::Shr:
    case Builtin::Ashr:
      return b.defined() ? shift(term.builtin, a.number(), b.number(), type.width) : a;
    default: return countLeading(term.builtin, a.number(), type.width);
  }
}

}  // namespace casm::interp
