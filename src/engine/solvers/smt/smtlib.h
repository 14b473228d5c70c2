#pragma once

#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "engine/solvers/smt/lowering.h"

namespace casm::engine {

/// A symbol that is not yet taken, made from any text.
std::string uniqueSymbol(const std::string& name, std::unordered_set<std::string>& taken);

/// Writes terms as SMT-LIB 2 in the logic QF_ABV. Each term is a declared constant with an
/// asserted equation, because Boolector 1.5 has no `define-fun`.
class SmtWriter final : public Lowering {
 public:
  /// With `readable`, variables go by their own names; else all symbols are short and plain.
  SmtWriter(const ir::TermTable& terms, bool readable) : Lowering(terms), readable_(readable) {}

  /// The term as an SMT-LIB formula.
  std::string formula(ir::Term condition) { return "(= " + lower(condition) + " #b1)"; }
  /// The declarations and definitions that have become necessary since the last call.
  std::string takeText() { return std::exchange(text_, {}); }
  /// The variables, the reads of arrays and their indices: what a trace is made from.
  const std::vector<ir::Term>& observables() const { return observables_; }
  bool hasFunctions() const { return !functions_.empty(); }
  std::string symbol(const std::string& name) { return uniqueSymbol(name, symbols_); }

 private:
  std::string operation(std::string_view name, size_t width,
                        const std::vector<std::string>& operands) override;
  std::string constant(const BigInt& value, size_t width) override {
    return "#b" + binaryDigits(value, width);
  }
  std::string extend(const std::string& value, size_t from, size_t to, bool isSigned) override;
  std::string lowBits(const std::string& value, size_t width) override;
  std::string variable(ir::Term term) override;
  std::string arrayOperation(ir::Term term) override;
  std::string call(ir::Term term) override;
  std::string define(ir::Term term, std::string value) override;
  void assertRange(const std::string& value, const ir::Interval& range);

  bool readable_;
  std::string text_;
  std::vector<ir::Term> observables_;
  std::unordered_set<std::string> symbols_;
  std::unordered_set<const ir::Function*> functions_;
};

}  // namespace casm::engine
