// Casts and built-in functions.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "encode/operators.h"
#include "front/check/builtins.h"

namespace casm::encode {

using front::Builtin;
using front::Type;
using front::TypeKind;
using ir::Op;

Symbolic Operators::cast(const front::Term& term, const Symbolic& operand) {
  if (operand.neverDefined() ||
      (term[0].type->kind == term.type->kind && !term.type->is(TypeKind::Binary)))
    return operand;
  return onlyIf(terms_, operand.defined, castDefined(term, operand.payload));
}

Symbolic Operators::castDefined(const front::Term& term, Term operand) {
  const Type& from = *term[0].type;
  const Type& to = *term.type;
  if (to.is(TypeKind::String)) return toText(term, operand);
  if (from.is(TypeKind::Decimal)) return castDecimal(term, operand);
  switch (to.kind) {
    case TypeKind::Boolean: return Symbolic::of(!terms_.equal(operand, 0));
    case TypeKind::Integer:
      return Symbolic::of(
          from.is(TypeKind::Binary) ? terms_.truncate(Op::Signed, operand, from.width) : operand);
    case TypeKind::Binary:
      return onlyIf(
          terms_,
          from.is(TypeKind::Integer) ? terms_.within(operand, Interval::ofSigned(to.width)) : kTrue,
          Symbolic::of(terms_.truncate(Op::Unsigned, operand, to.width)));
    case TypeKind::Decimal:
      return tabulate(term, operand,
                      [](const BigInt& number) { return decimalCode(number.toDouble()); });
    default:
      return tabulate(term, operand, [&](const BigInt& number) {
        return fractions_.code({number, 1});
      });
  }
}

Symbolic Operators::castDecimal(const front::Term& term, Term operand) {
  return tabulate(term, operand, [&](const BigInt& code) -> Code {
    if (!finiteDecimals().contains(code)) return std::nullopt;
    const BigInt whole = BigInt::fromDouble(decimalFromCode(code));
    if (!term.type->is(TypeKind::Binary)) return whole;
    return whole.abs().bitLength() <= term.type->width ? Code(whole.wrapped(term.type->width))
                                                       : Code();
  });
}

Symbolic Operators::toText(const front::Term& term, Term operand) {
  const Type& from = *term[0].type;
  if (from.is(TypeKind::Integer) || from.is(TypeKind::Binary)) return digits(term, operand, 10);
  return tabulate(term, operand, [&](const BigInt& code) -> Code {
    switch (from.kind) {
      case TypeKind::Boolean: return stringCode(code == 0 ? "false" : "true");
      case TypeKind::Enumeration:
        return stringCode(from.enumeration->enumerators.at(code.toSize()));
      case TypeKind::Decimal: return stringCode(fmt::format("{:f}", decimalFromCode(code)));
      case TypeKind::Rational: return stringCode(fractions_.at(code).toString());
      default: return stringCode("@" + program_.definitions.at(code.toSize())->name);
    }
  });
}

Symbolic Operators::digits(const front::Term& term, Term operand, int base) {
  constexpr size_t kWidestPrinted = 512;
  if (term[0].type->is(TypeKind::Rational)) {
    return tabulate(term, operand, [&](const BigInt& code) {
      const Fraction& value = fractions_.at(code);
      return stringCode(value.numerator().toString(base) + "/" +
                        value.denominator().toString(base));
    });
  }
  const Symbolic number =
      term[0].type->is(TypeKind::Decimal) ? castDecimal(term, operand) : Symbolic::of(operand);
  if (terms_.range(number.payload).width() > kWidestPrinted)
    return refuse(term, "the digits of a number of this size");
  if (possibleValues(terms_, number.payload, 16)) {
    return onlyIf(terms_, number.defined, tabulate(term, number.payload, [&](const BigInt& value) {
                    return stringCode(value.toString(base));
                  }));
  }
  return {number.defined, digitsOf(terms_, number.payload, base)};
}

Term Operators::magnitude(Term number) {
  const Interval& range = terms_.range(number);
  return terms_.narrow(terms_.ite(terms_.less(number, 0), terms_.subtract(kFalse, number), number),
                       {0, std::max(range.low.abs(), range.high.abs())});
}

Symbolic Operators::size(const Symbolic& operand, const Type& type) {
  if (type.is(TypeKind::Enumeration))
    return Symbolic::of(terms_.constant(*front::cardinality(type)));
  if (type.is(TypeKind::List)) return Symbolic::of(operand.payload);
  const Symbolic& low = operand.part(0);
  const Symbolic& high = operand.part(1);
  return {terms_.both(low.defined, high.defined),
          terms_.add(magnitude(terms_.subtract(high.payload, low.payload)), 1)};
}

Symbolic Operators::element(const Symbolic& list, const Symbolic& index) {
  Symbolic result;
  for (size_t i = 0; i < list.parts.size(); ++i) {
    result = select(terms_, terms_.equal(index.payload, static_cast<int64_t>(i) + 1), list.parts[i],
                    result);
  }
  return onlyIf(terms_, terms_.both(index.defined, !terms_.less(list.payload, index.payload)),
                std::move(result));
}

Term Operators::shift(Builtin builtin, Term word, Term distance, size_t width) {
  const auto all = static_cast<int64_t>(width);
  const Term size = magnitude(distance);
  const Term count =
      terms_.narrow(terms_.ite(terms_.less(size, all), size, terms_.constant(all)), {0, all});
  if (builtin == Builtin::Ashr) word = terms_.truncate(Op::Signed, word, width);
  return terms_.truncate(
      Op::Unsigned,
      terms_.binary(builtin == Builtin::Shl ? Op::ShiftLeft : Op::ShiftRight, word, count), width);
}

Term Operators::countLeading(Builtin builtin, Term word, size_t width) {
  const Term wanted = builtin == Builtin::Cls ? terms_.bit(word, width - 1)
                                              : kFalse.negatedIf(builtin == Builtin::Clo);
  const auto whole = static_cast<int64_t>(builtin == Builtin::Cls ? width - 1 : width);
  Term count = terms_.constant(whole);
  for (int64_t position = 0; position < whole; ++position) {
    count = terms_.ite(terms_.equal(terms_.bit(word, position), wanted), count,
                       terms_.constant(whole - 1 - position));
  }
  return count;
}

Symbolic Operators::builtin(const front::Term& term, const Symbolic& a, const Symbolic& b) {
  if (term.builtin == Builtin::IsSymbolic) return Symbolic::of(kFalse);
  if (const auto alias = front::builtinOperator(term.builtin)) {
    const Type& type = operandType(term);
    if (!alias->isSigned || !type.is(TypeKind::Binary)) return binary(term, alias->op, a, b);
    const auto asSigned = [&](const Symbolic& word) {
      return Symbolic{word.defined, terms_.truncate(Op::Signed, word.payload, type.width)};
    };
    return binary(term, alias->op, asSigned(a), asSigned(b));
  }
  if (a.neverDefined()) return {};
  const Type& type = *term[0].type;
  const auto ifDefined = [&](Symbolic result) {
    return onlyIf(terms_, a.defined, std::move(result));
  };
  switch (term.builtin) {
    case Builtin::Size: return ifDefined(size(a, type));
    case Builtin::At: return ifDefined(element(a, b));
    case Builtin::Dec: return ifDefined(digits(term, a.payload, 10));
    case Builtin::Hex: return ifDefined(digits(term, a.payload, 16));
    case Builtin::Oct: return ifDefined(digits(term, a.payload, 8));
    case Builtin::Bin: return ifDefined(digits(term, a.payload, 2));
    case Builtin::Zext:
    case Builtin::Trunc:
      return {a.defined, terms_.truncate(Op::Unsigned, a.payload, term.type->width)};
    case Builtin::Sext:
      return {a.defined,
              terms_.truncate(Op::Unsigned, terms_.truncate(Op::Signed, a.payload, type.width),
                              term.type->width)};
    case Builtin::Shl:
    case Builtin::Shr:
    case Builtin::Ashr:
      return {
          a.defined,
          terms_.ite(b.defined, shift(term.builtin, a.payload, b.payload, type.width), a.payload)};
    default: return {a.defined, countLeading(term.builtin, a.payload, type.width)};
  }
}

}  // namespace casm::encode
