#pragma once

#include <map>
#include <optional>

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// With `Settings::keepsCalls`: evaluates a wide and pure derived once, for any arguments and on no
/// path, and makes functions of its result. That is exact, unless the evaluation may fail or be cut
/// off; such a derived is left to be unfolded at each call.
class PureCalls {
 public:
  explicit PureCalls(Execution& run);

  /// Nothing if the call has to be unfolded.
  std::optional<Symbolic> call(const Syntax& term, const Definition& callee,
                               const std::vector<Symbolic>& arguments);

 private:
  struct Pattern {
    std::vector<Term> parameters;  ///< One for each number in the arguments.
    Symbolic result;
    std::map<Term, std::shared_ptr<const ir::Function>> functions{};  ///< By term of the result.
  };

  std::optional<Pattern> patternOf(const Syntax& term, const Definition& callee);
  Symbolic instantiate(Pattern& pattern, const Symbolic& value, const std::vector<Term>& numbers);
  Term instantiate(Pattern& pattern, Term body, const std::vector<Term>& numbers);

  Execution& run_;
  TermTable& terms_;
  std::map<const Definition*, std::optional<Pattern>> patterns_;
};

}  // namespace casm::encode::execution
