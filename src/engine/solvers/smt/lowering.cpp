#include "engine/solvers/smt/lowering.h"

#include <map>

#include "ir/system.h"
#include "support/scheduler.h"

namespace casm::engine {

using ir::Op;
using ir::Term;

std::string Lowering::binaryDigits(const BigInt& value, size_t width) {
  const std::string digits = value.wrapped(width).toString(2);
  return std::string(width - digits.size(), '0') + digits;
}

std::string Lowering::resize(const std::string& value, const ir::Interval& range, size_t width) {
  if (width == range.width()) return value;
  return width < range.width() ? lowBits(value, width)
                               : extend(value, range.width(), width, range.isSigned());
}

std::string Lowering::within(const std::string& value, const ir::Interval& range) {
  const size_t width = range.width();
  if (range == ir::Interval::ofUnsigned(width) || range == ir::Interval::ofSigned(width)) return "";
  const std::string_view atMost = range.isSigned() ? "slte" : "ulte";
  return operation("and", 1,
                   {operation(atMost, 1, {constant(range.low, width), value}),
                    operation(atMost, 1, {value, constant(range.high, width)})});
}

std::string Lowering::lower(Term term) {
  if (term == ir::kTrue) return constant(1, 1);
  ir::postOrder(
      terms_, term, [this](Term part) { return knows(part); },
      [this](Term part) {
        checkpoint();
        std::string name = compute(part);
        names_[part] = terms_.node(part).arity() == 0 || terms_.is(part, Op::Pair)
                           ? std::move(name)
                           : define(part, std::move(name));
      });
  const std::string& name = names_.at(term.plain());
  return term.negated() ? operation("not", 1, {name}) : name;
}

std::string Lowering::compute(Term term) {
  static const std::map<Op, std::string_view> kModular = {
      {Op::And, "and"}, {Op::Or, "or"},        {Op::Xor, "xor"},
      {Op::Add, "add"}, {Op::Subtract, "sub"}, {Op::Multiply, "mul"}};
  const ir::Node& node = terms_.node(term);
  if (node.op == Op::Pair) return "";
  if (node.op == Op::Call) return call(term);
  const size_t width = terms_.range(term).width();
  const Term a = node.operands[0];
  const Term b = node.operands[1];
  if (node.op == Op::Constant) return constant(terms_.value(term), width);
  if (node.op == Op::Variable) return variable(term);
  if (node.isArray || node.op == Op::Select) return arrayOperation(term);
  if (node.op == Op::Ite)
    return operation("ite", width, {lower(a), lowerTo(b, width), lowerTo(node.operands[2], width)});
  if (node.arity() == 1) return lowerTo(a, width);
  if (kModular.contains(node.op))
    return operation(kModular.at(node.op), width, {lowerTo(a, width), lowerTo(b, width)});

  // The others need their operands whole.
  const ir::Interval all = terms_.range(a).hull(terms_.range(b)).hull(terms_.range(term));
  const bool comparison = node.op == Op::Equal || node.op == Op::Less;
  const size_t wide = comparison ? terms_.range(a).hull(terms_.range(b)).width() : all.width();
  std::string_view name = "sll";
  if (node.op == Op::Equal) name = "eq";
  if (node.op == Op::Less) name = all.isSigned() ? "slt" : "ult";
  if (node.op == Op::Divide) name = all.isSigned() ? "sdiv" : "udiv";
  if (node.op == Op::Remainder) name = all.isSigned() ? "srem" : "urem";
  if (node.op == Op::ShiftRight) name = all.isSigned() ? "sra" : "srl";
  const std::string result =
      operation(name, comparison ? 1 : wide, {lowerTo(a, wide), lowerTo(b, wide)});
  return comparison || wide == width ? result : lowBits(result, width);
}

}  // namespace casm::engine
