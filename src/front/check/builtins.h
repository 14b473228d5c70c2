#pragma once

#include <optional>
#include <string_view>

#include "front/tree.h"

namespace casm::front {

std::optional<Builtin> findBuiltin(std::string_view name);
size_t builtinArity(Builtin builtin);

/// `addu` to `geqs` are operators under another name; `s` at the end reads words as signed.
struct BuiltinOperator {
  Operator op;
  bool isSigned;
};
std::optional<BuiltinOperator> builtinOperator(Builtin builtin);

/// Void, Boolean, Integer, String, Decimal and Rational.
std::optional<TypeKind> findBasicType(std::string_view name);

}  // namespace casm::front
