#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "encode/encoder.h"

namespace casm::witness {

/// Writes conditions on the state of an encoding as CASM terms for the main file.
class FactPrinter {
 public:
  /// `terms` began as a copy of the encoding's. A fact holds for all values of the placeholders.
  FactPrinter(const encode::Encoding& encoding, ir::TermTable& terms,
              std::span<const ir::Term> placeholders);

  /// Nothing if CASM has no plain way to say it.
  std::optional<std::string> print(ir::Term fact);
  /// The functions and enumerations that the last text names.
  const std::set<const front::Definition*>& named() const { return named_; }

 private:
  /// What a variable, or an element of an array, stands for.
  struct Meaning {
    const front::Definition* function;
    std::string location;  ///< Empty for an array.
    const front::Type* type;
    bool isDefinedness = false;
    bool mayBeUndefined = false;
  };
  struct Text {
    std::string text;
    int precedence;
  };

  void describe(const encode::Symbolic& value, Meaning meaning);
  std::optional<Meaning> meaningOf(ir::Term term);
  const front::Type* typeOf(ir::Term term);
  std::string nameOf(const front::Definition& definition);
  std::string literal(const BigInt& value, const front::Type& type);
  std::string typed(ir::Term term, const front::Type& type);
  std::string operand(ir::Term term, int precedence);
  Text number(ir::Term term);
  Text condition(ir::Term term);
  Text atMost(ir::Term a, ir::Term b, const BigInt& slack);
  Text comparison(ir::Term term);
  Text conjunction(const std::vector<ir::Term>& conjuncts, bool negated);
  std::vector<ir::Term> conjunctsOf(ir::Term term);
  ir::Term byValues(ir::Term condition, ir::Term variable);

  const front::Program& program_;
  ir::TermTable& terms_;
  std::unordered_map<ir::Term, Meaning> meanings_;
  std::unordered_map<ir::Term, ir::Term> fixed_;
  struct Placeholder {
    std::string name;
    const front::Type* type = nullptr;
  };
  std::map<ir::Term, Placeholder> placeholders_;
  std::set<const front::Definition*> named_;
  size_t budget_ = 0;
};

}  // namespace casm::witness
