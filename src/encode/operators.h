#pragma once

#include <functional>
#include <optional>
#include <string>

#include "encode/path.h"
#include "encode/scalars.h"
#include "encode/settings.h"

namespace casm::encode {

/// The operators, casts and built-ins that only compute, as circuits.
class Operators {
 public:
  /// Reports that a result is wrong where `condition` holds.
  using Cut = std::function<void(Term condition, Limit limit)>;

  Operators(TermTable& terms, Path& path, const front::Program& program, const Guesses& guesses,
            Fractions& fractions, Cut cut)
      : terms_(terms),
        path_(path),
        program_(program),
        guesses_(guesses),
        fractions_(fractions),
        cut_(std::move(cut)) {}

  Symbolic unary(const front::Term& term, const Symbolic& operand);
  Symbolic binary(const front::Term& term, front::Operator op, const Symbolic& a,
                  const Symbolic& b);
  Symbolic cast(const front::Term& term, const Symbolic& operand);
  Symbolic builtin(const front::Term& term, const Symbolic& a, const Symbolic& b);
  Symbolic literal(const front::Term& term);

 private:
  using Code = std::optional<BigInt>;  ///< Nothing stands for `undef`.

  // operators.cpp
  Symbolic logic(front::Operator op, const Symbolic& a, const Symbolic& b);
  Symbolic compare(const front::Term& term, front::Operator op, const Symbolic& a,
                   const Symbolic& b);
  Symbolic integer(const front::Term& term, front::Operator op, Term a, Term b);
  Symbolic word(const front::Term& term, front::Operator op, Term a, Term b);
  Symbolic power(const front::Term& term, const Symbolic& base, const Symbolic& exponent);
  Symbolic nonIntegral(const front::Term& term, front::Operator op, Term a, Term b);
  Symbolic refuse(const front::Term& term, const std::string& what,
                  Limit::Kind kind = Limit::Kind::Size);
  /// Applies a function on codes to every value that the operands can have.
  Symbolic tabulate(const front::Term& term, Term a, Term b,
                    const std::function<Code(const BigInt&, const BigInt&)>& function);
  Symbolic tabulate(const front::Term& term, Term a,
                    const std::function<Code(const BigInt&)>& function);

  // builtins.cpp
  Symbolic castDefined(const front::Term& term, Term operand);
  Symbolic castDecimal(const front::Term& term, Term operand);
  Symbolic toText(const front::Term& term, Term operand);
  Symbolic digits(const front::Term& term, Term operand, int base);
  Symbolic size(const Symbolic& operand, const front::Type& type);
  Symbolic element(const Symbolic& list, const Symbolic& index);
  Term shift(front::Builtin builtin, Term word, Term distance, size_t width);
  Term countLeading(front::Builtin builtin, Term word, size_t width);
  Term magnitude(Term number);

  TermTable& terms_;
  Path& path_;
  const front::Program& program_;
  const Guesses& guesses_;
  Fractions& fractions_;
  Cut cut_;
};

/// The type of the operands of an operator, one of which may be a bare `undef`.
const front::Type& operandType(const front::Term& term);

}  // namespace casm::encode
