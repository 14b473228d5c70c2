#pragma once

#include "encode/execution/context.h"
#include "encode/operators.h"

namespace casm::encode::execution {

/// Evaluates terms, in the order in which the interpreter does.
class Evaluator {
 public:
  explicit Evaluator(Execution& run);

  Symbolic evaluate(const Syntax& term);
  Term condition(const Syntax& term);
  std::vector<Symbolic> evaluateArguments(const std::vector<front::TermPtr>& arguments,
                                          size_t first);
  void bind(const front::Variable& variable, Symbolic value);

 private:
  /// What `operation` makes of the operands, unless the result is of no use or has to stay unknown.
  template <typename Operation>
  Symbolic compute(const Syntax& term, const Symbolic& a, const Symbolic& b,
                   const Operation& operation);
  Symbolic operation(const Syntax& term);
  Symbolic conditional(const Syntax& term);
  Symbolic builtin(const Syntax& term);
  Symbolic before(const Syntax& term);
  Symbolic previous(const Syntax& term);

  Execution& run_;
  TermTable& terms_;
  Path& path_;
  Operators operators_;
  bool insideOld_ = false;
  bool wasCut_ = false;  ///< In the exact system: the operation at hand would need a limit.
};

}  // namespace casm::encode::execution
