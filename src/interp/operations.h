#pragma once

#include <span>

#include "front/program.h"
#include "interp/value.h"

/// The operators, casts and built-ins that only compute. They throw LimitExceeded for a result
/// that is too large to hold.
namespace casm::interp {

Value applyUnary(const front::Term& term, const Value& operand);
Value applyOperator(const front::Term& term, front::Operator op, const Value& a, const Value& b);
Value applyCast(const front::Term& term, const Value& operand, const front::Program& program);
Value applyBuiltin(const front::Term& term, const Value& a, const Value& b);

}  // namespace casm::interp
