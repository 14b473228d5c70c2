#pragma once

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// `forall` and `exists` as terms: instance by instance, by one chosen instance, or as they stand.
class Quantifiers {
 public:
  explicit Quantifiers(Execution& run);

  Symbolic quantify(const Syntax& term);

 private:
  Symbolic expand(const Syntax& quantifier, const Symbolic& values);
  bool takesOneInstance(const Syntax& quantifier, const BigInt& most, bool varies);
  Symbolic evaluateInstance(const Syntax& quantifier, const Symbolic& values);
  Symbolic evaluateForAll(const Syntax& quantifier, const Symbolic& values);
  /// Takes over the effects of a body for any values of the variables `bound`.
  void adoptEffects(const Syntax& quantifier, const std::vector<Term>& bound, const Effects& inner);

  Execution& run_;
  TermTable& terms_;
  Path& path_;
  size_t openQuantifiers_ = 0;  ///< Those around the present term whose variables stay bound.
};

}  // namespace casm::encode::execution
