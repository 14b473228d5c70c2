// The types of operators, casts and built-in functions.
#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "front/check/builtins.h"
#include "front/check/checker.h"
#include "support/limits.h"

namespace casm::front {
namespace {

using K = TypeKind;

constexpr const char* kNoAppend =
    "a list cannot grow: keep a queue in 'function item : Integer -> T' with a counter 'tail', and "
    "append by '{ item( tail ) := x  tail := tail + 1 }'";

bool isAnyOf(const Type* type, std::initializer_list<TypeKind> kinds) {
  return type->is(K::Error) || type->is(K::Unknown) ||
         std::find(kinds.begin(), kinds.end(), type->kind) != kinds.end();
}

bool isNumeric(const Type* type) {
  return isAnyOf(type, {K::Integer, K::Binary, K::Decimal, K::Rational});
}

bool isComparison(Operator op) { return op >= Operator::Equal && op <= Operator::GreaterEqual; }

bool accepts(Operator op, const Type* type) {
  switch (op) {
    case Operator::Implies: return isAnyOf(type, {K::Boolean});
    case Operator::Or:
    case Operator::Xor:
    case Operator::And:
    case Operator::Not: return isAnyOf(type, {K::Boolean, K::Binary});
    case Operator::Equal:
    case Operator::NotEqual: return !type->is(K::Void);
    case Operator::Add: return isNumeric(type) || type->is(K::String);
    case Operator::Divide: return isAnyOf(type, {K::Integer, K::Decimal, K::Rational});
    case Operator::Modulo:
    case Operator::Power: return isAnyOf(type, {K::Integer});
    default: return isNumeric(type);
  }
}

const char* adviseOperator(Operator op, const Type& type) {
  if (op == Operator::Add && type.is(K::List)) return kNoAppend;
  if (op == Operator::Or && (type.is(K::Enumeration) || type.is(K::Integer)))
    return "compare with each, as in 'x = A or x = B'; an arm of a 'case' has only one label";
  if ((op == Operator::Divide || op == Operator::Modulo) && type.is(K::Binary))
    return "for a power of two, divide with 'shr( w, BITS )', and take the remainder with 'and'";
  return "";
}

bool castable(const Type* from, const Type* to) {
  switch (to->kind) {
    case K::Boolean: return isAnyOf(from, {K::Boolean, K::Integer, K::Binary});
    case K::Integer:
    case K::Binary:
    case K::Decimal: return isAnyOf(from, {K::Boolean, K::Integer, K::Binary, K::Decimal});
    case K::Rational: return isAnyOf(from, {K::Boolean, K::Integer, K::Binary, K::Rational});
    case K::String:
      return isNumeric(from) || from->isReference() ||
             isAnyOf(from, {K::Boolean, K::String, K::Enumeration});
    case K::Enumeration: return compatible(*from, *to);
    default: return to->is(K::Error);
  }
}

}  // namespace

/// A variable that is bound to `undef` takes its type from its use, even if that is only an
/// operator.
const Type* Checker::operandContext(const Term& operand, Operator op, const Type* expected) {
  const Variable* variable = operand.kind == TermKind::Name ? findVariable(operand.path) : nullptr;
  if (variable == nullptr || variable->type != unknown_ ||
      (expected != nullptr && accepts(op, expected)))
    return expected;
  return op == Operator::Not || op == Operator::Implies ? boolean_ : integer_;
}

const Type* Checker::checkUnary(Term& term, const Type* expected) {
  expected = operandContext(term[0], term.op, expected);
  const Type* type = check(*term.operands[0], expected);
  if (!accepts(term.op, type)) {
    return fail(term.span,
                fmt::format("'{}' does not apply to {}", operatorText(term.op), type->name()),
                term.op == Operator::Not ? "'not' binds tightest: write 'not (a < b)'" : "");
  }
  return type->is(K::Integer) ? integer_ : type;
}

const Type* Checker::checkOperation(Term& term, Operator op, const Type* expected) {
  const std::string name =
      term.kind == TermKind::Operation ? operatorText(op) : builtinName(term.builtin);
  // These apply to one type only.
  if (op == Operator::Implies || op == Operator::Modulo || op == Operator::Power) {
    for (const TermPtr& operand : term.operands) expected = operandContext(*operand, op, expected);
  }
  const Type* type = checkAlike(
      {term.operands[0].get(), term.operands[1].get()}, isComparison(op) ? nullptr : expected,
      fmt::format("the operands of '{}'", name), op == Operator::Add ? kNoAppend : "");
  if (!accepts(op, type))
    return fail(term.span, fmt::format("'{}' does not apply to {}", name, type->name()),
                adviseOperator(op, *type));
  if (isComparison(op) || op == Operator::Implies) return boolean_;
  return type->is(K::Integer) ? integer_ : type;
}

const Type* Checker::checkCast(Term& term) {
  const Type* to = resolve(*term.castType);
  Term& operand = *term.operands[0];
  const Type* from = check(operand, needsContext(operand) ? to : nullptr);
  if (castable(from, to)) return to;
  return fail(term.span, fmt::format("{} cannot be cast to {}", from->name(), to->name()));
}

const Type* Checker::checkBuiltin(Term& term, const Type* expected) {
  const std::string name = builtinName(term.builtin);
  if (!checkArity(term, term.operands.size(), builtinArity(term.builtin), name)) return error_;
  if (const auto alias = builtinOperator(term.builtin))
    return checkOperation(term, alias->op, expected);
  if (term.builtin == Builtin::Abort) return void_;
  Term& first = *term.operands[0];
  const std::string role = fmt::format("the argument of '{}'", name);
  const auto resultIf = [&](bool accepted, const Type* result) {
    return accepted ? result
                    : fail(term.span,
                           fmt::format("'{}' does not apply to {}", name, first.type->name()));
  };
  switch (term.builtin) {
    case Builtin::Assert:
    case Builtin::Assure: require(first, boolean_, role); return void_;
    case Builtin::Print:
    case Builtin::Println: require(first, string_, role); return void_;
    case Builtin::Size: return checkSize(term);
    case Builtin::At:
      require(*term.operands[1], integer_, "an index");
      return check(first)->is(K::List) ? first.type->parts[0]
                                       : resultIf(first.type == error_, error_);
    case Builtin::IsSymbolic:
      return resultIf(
          isNumeric(check(first)) || isAnyOf(first.type, {K::Boolean, K::String, K::Enumeration}),
          boolean_);
    case Builtin::Dec:
    case Builtin::Hex:
    case Builtin::Oct:
    case Builtin::Bin:
      return resultIf(isNumeric(check(first)) || isAnyOf(first.type, {K::Boolean, K::Enumeration}),
                      string_);
    default: return checkWordBuiltin(term, expected);
  }
}

const Type* Checker::checkSize(Term& term) {
  Term& operand = *term.operands[0];
  const bool domain = checkDomain(operand);
  const Type* type = domain ? operand.type : check(operand);
  if (type == error_) return error_;
  if (domain || type->is(K::Enumeration)
          ? cardinality(*type).has_value()
          : type->is(K::List) || (type->is(K::Range) && isDiscrete(*type->parts[0]))) {
    return integer_;
  }
  return fail(term.span, fmt::format("{} has no size; a list, a range or a finite type has",
                                     type == unknown_ ? "'undef'" : type->name()));
}

const Type* Checker::checkWordBuiltin(Term& term, const Type* expected) {
  const std::string name = builtinName(term.builtin);
  const bool shift = term.builtin >= Builtin::Shl && term.builtin <= Builtin::Ashr;
  const Type* word = check(*term.operands[0], shift ? expected : nullptr);
  if (word == error_) return error_;
  if (!word->is(K::Binary))
    return fail(term.span, fmt::format("'{}' applies to Binary, not to {}", name, word->name()));
  if (term.builtin >= Builtin::Clz) return integer_;
  Term& amount = *term.operands[1];
  if (shift) {
    if (isAnyOf(check(amount, integer_), {K::Integer, K::Binary})) return word;
    return fail(amount.span, "the distance of a shift is an Integer or a Binary");
  }
  const std::optional<BigInt> width = constant(amount);
  if (!width) return error_;
  const bool narrows = term.builtin == Builtin::Trunc;
  const auto own = static_cast<int64_t>(word->width);
  const int64_t low = narrows ? 1 : own;
  const int64_t high = narrows ? own : static_cast<int64_t>(limits::kWordBits);
  if (*width < low || *width > high) {
    return fail(amount.span, fmt::format("'{}' of a {} takes a width from {} to {}", name,
                                         word->name(), low, high));
  }
  term.operands.pop_back();  // the width is in the type now
  return types_.binary(width->toSize());
}

}  // namespace casm::front
