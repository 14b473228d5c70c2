#include "front/check/builtins.h"

#include <array>

namespace casm::front {

std::optional<Builtin> findBuiltin(std::string_view name) {
  for (int code = 0; code <= static_cast<int>(Builtin::Cls); ++code) {
    if (name == builtinName(static_cast<Builtin>(code))) return static_cast<Builtin>(code);
  }
  return std::nullopt;
}

size_t builtinArity(Builtin builtin) {
  if (builtin == Builtin::Abort) return 0;
  return builtin == Builtin::At || (builtin >= Builtin::Addu && builtin <= Builtin::Ashr) ? 2 : 1;
}

std::optional<BuiltinOperator> builtinOperator(Builtin builtin) {
  static constexpr std::array kOperators = {
      Operator::Add,       Operator::Subtract, Operator::Multiply,    Operator::Less,
      Operator::LessEqual, Operator::Greater,  Operator::GreaterEqual};
  if (builtin < Builtin::Addu || builtin > Builtin::Geqs) return std::nullopt;
  const size_t offset = static_cast<size_t>(builtin) - static_cast<size_t>(Builtin::Addu);
  return BuiltinOperator{kOperators[offset / 2], offset % 2 == 1};
}

std::optional<TypeKind> findBasicType(std::string_view name) {
  if (name == "Void") return TypeKind::Void;
  if (name == "Boolean") return TypeKind::Boolean;
  if (name == "Integer") return TypeKind::Integer;
  if (name == "String") return TypeKind::String;
  if (name == "Decimal") return TypeKind::Decimal;
  if (name == "Rational") return TypeKind::Rational;
  return std::nullopt;
}

}  // namespace casm::front
