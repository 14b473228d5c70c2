#include "engine/solvers/smt/smtlib.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ir/function.h"
#include "support/text.h"

namespace casm::engine {

using ir::Term;

std::string uniqueSymbol(const std::string& name, std::unordered_set<std::string>& taken) {
  // The characters of a simple symbol, which every solver reads; `@` and `.` must not come first.
  std::string plain;
  for (const char c : name) {
    const bool allowed = std::isalnum(static_cast<unsigned char>(c)) != 0 ||
                         std::string_view("_.@-/").find(c) != std::string_view::npos;
    if (c != ')') plain += allowed ? c : (c == '(' || c == ',' ? '.' : '_');
  }
  if (plain.empty() || std::isalpha(static_cast<unsigned char>(plain[0])) == 0)
    plain.insert(0, "_");
  std::string unique = plain;
  while (!taken.insert(unique).second) unique = fmt::format("{}!{}", plain, taken.size());
  return unique;
}

std::string SmtWriter::operation(std::string_view name, size_t /*width*/,
                                 const std::vector<std::string>& operands) {
  static const std::map<std::string_view, std::string_view> kComparisons = {
      {"eq", "="}, {"ult", "bvult"}, {"slt", "bvslt"}, {"ulte", "bvule"}, {"slte", "bvsle"}};
  static const std::map<std::string_view, std::string_view> kShifts = {
      {"sll", "shl"}, {"srl", "lshr"}, {"sra", "ashr"}};
  if (name == "ite")
    return fmt::format("(ite (= {} #b1) {} {})", operands[0], operands[1], operands[2]);
  if (kComparisons.contains(name))
    return fmt::format("(ite ({} {}) #b1 #b0)", kComparisons.at(name), join(operands, " "));
  return fmt::format("(bv{} {})", kShifts.contains(name) ? kShifts.at(name) : name,
                     join(operands, " "));
}

std::string SmtWriter::extend(const std::string& value, size_t from, size_t to, bool isSigned) {
  return fmt::format("((_ {}_extend {}) {})", isSigned ? "sign" : "zero", to - from, value);
}

std::string SmtWriter::lowBits(const std::string& value, size_t width) {
  return fmt::format("((_ extract {} 0) {})", width - 1, value);
}

void SmtWriter::assertRange(const std::string& value, const ir::Interval& range) {
  if (const std::string valid = within(value, range); !valid.empty())
    text_ += fmt::format("(assert (= {} #b1))\n", valid);
}

std::string SmtWriter::variable(Term term) {
  const ir::Variable& variable = terms_.variable(term);
  std::string name = readable_ ? symbol(variable.name) : fmt::format("v{}", term.index());
  std::string sort = fmt::format("(_ BitVec {})", variable.range.width());
  if (variable.index) sort = fmt::format("(Array (_ BitVec {}) {})", variable.index->width(), sort);
  text_ += fmt::format("(declare-fun {} () {})\n", name, sort);
  if (!variable.index) {
    assertRange(name, variable.range);
    observables_.push_back(term);
  }
  return name;
}

std::string SmtWriter::arrayOperation(Term term) {
  const auto [array, index, unused] = terms_.node(term).operands;
  CASM_ASSERT(terms_.is(term, ir::Op::Select) && terms_.is(array, ir::Op::Variable));
  std::string read = fmt::format("(select {} {})", lower(array),
                                 lowerTo(index, terms_.variable(array).index->width()));
  assertRange(read, terms_.range(term));
  observables_.push_back(term);
  if (!terms_.isConstant(index)) observables_.push_back(index.plain());
  return read;
}

std::string SmtWriter::call(Term term) {
  const ir::Function& function = *terms_.functionOf(term);
  const std::string name = fmt::format("f{}", terms_.node(term).detail);
  std::vector<std::string> sorts;
  std::vector<std::string> arguments;
  for (const Term argument : terms_.partsOf(terms_.node(term).operands[0])) {
    const size_t width = function.terms().range(function.parameters()[sorts.size()]).width();
    sorts.push_back(fmt::format("(_ BitVec {})", width));
    arguments.push_back(lowerTo(argument, width));
  }
  if (functions_.insert(&function).second)
    text_ += fmt::format("(declare-fun {} ({}) (_ BitVec {}))\n", name, join(sorts, " "),
                         function.range().width());
  return fmt::format("({} {})", name, join(arguments, " "));
}

std::string SmtWriter::define(Term term, std::string value) {
  std::string name = fmt::format("t{}", term.index());
  text_ += fmt::format("(declare-fun {0} () (_ BitVec {1}))\n(assert (= {0} {2}))\n", name,
                       terms_.range(term).width(), value);
  return name;
}

}  // namespace casm::engine
