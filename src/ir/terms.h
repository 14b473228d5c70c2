#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ir/interval.h"

namespace casm::ir {

/// A handle into a TermTable. Its lowest bit negates a Boolean, so `!` is free.
struct Term {
  uint32_t code = 0;

  constexpr uint32_t index() const { return code >> 1U; }
  constexpr bool negated() const { return (code & 1U) != 0; }
  constexpr Term plain() const { return {code & ~1U}; }
  constexpr Term operator!() const { return {code ^ 1U}; }
  constexpr Term negatedIf(bool negate) const { return negate ? !*this : *this; }
  auto operator<=>(const Term&) const = default;
};

/// Also the integers 0 and 1.
constexpr Term kFalse{0};
constexpr Term kTrue{1};

struct Node {
  Op op = Op::Constant;
  bool isArray = false;
  std::array<Term, 3> operands{};
  uint32_t detail = 0;  ///< The width of Unsigned and Signed; the number of a Variable or Function.
  uint32_t range = 0;

  size_t arity() const;
};

struct Variable {
  std::string name;
  Interval range;
  std::optional<Interval> index;  ///< Only for an array.
  size_t indexParts = 1;          ///< More than one if its indices are Pairs.
};

class Function;

/// Hash-consed terms that simplify themselves. Each knows an interval that holds its value (for
/// an array: its elements). Back ends take widths from it, so no result is ever cut off.
///
/// An interval is a claim. It holds while each variable below the term is in its range, and each
/// Narrow that the value depends on has its operand in range. Elsewhere the term is some pattern of
/// its bits. So an interval may simplify the terms built on that term, but must never decide
/// anything about another one. docs/architecture.md lists who relies on what.
class TermTable {
 public:
  TermTable();

  size_t size() const { return nodes_.size(); }
  const Node& node(Term term) const { return nodes_[term.index()]; }
  const Interval& range(Term term) const {
    return ranges_[term == kTrue ? kOneRange : node(term).range];
  }
  bool isConstant(Term term) const { return node(term).op == Op::Constant; }
  bool isBoolean(Term term) const { return node(term).range <= kOneRange && !node(term).isArray; }
  /// Whether the term is an `op` and not the negation of one.
  bool is(Term term, Op op) const { return !term.negated() && node(term).op == op; }
  const BigInt& value(Term constant) const {
    CASM_DEBUG_ASSERT(isConstant(constant));
    return range(constant).low;
  }
  const Variable& variable(Term term) const {
    CASM_DEBUG_ASSERT(node(term).op == Op::Variable);
    return variables_[node(term).detail];
  }

  const std::shared_ptr<const Function>& functionOf(Term call) const {
    CASM_DEBUG_ASSERT(node(call).op == Op::Call);
    return functions_[node(call).detail];
  }
  bool hasCalls() const { return !functions_.empty(); }

  Term constant(const BigInt& value);
  /// A new variable, or a constant if the range has one value.
  Term newVariable(Variable variable);

  Term both(Term a, Term b);
  Term either(Term a, Term b) { return !both(!a, !b); }
  Term all(std::vector<Term> terms);
  Term any(std::vector<Term> terms);
  Term ite(Term condition, Term a, Term b);
  Term equal(Term a, Term b);
  Term equal(Term a, const BigInt& b) {
    return range(a).contains(b) ? equal(a, constant(b)) : kFalse;
  }
  Term less(Term a, Term b);
  Term less(Term a, const BigInt& b) {
    return b.isFinite() ? less(a, constant(b)) : kTrue.negatedIf(b.isNegative());
  }
  Term within(Term a, const Interval& bounds) {
    return both(!less(a, bounds.low), less(a, bounds.high + 1));
  }
  Term add(Term a, Term b);
  Term add(Term a, const BigInt& b) { return add(a, constant(b)); }
  Term subtract(Term a, Term b);
  /// Any operator from And to ShiftRight, except Ite.
  Term binary(Op op, Term a, Term b);
  Term truncate(Op op, Term a, size_t width);
  Term bit(Term a, size_t position);
  Term narrow(Term a, const Interval& bounds);
  Term select(Term array, Term index);
  Term store(Term array, Term index, Term value);
  Term fill(Term value);
  /// Functions with the same body are one. Each argument is in the range of its parameter.
  Term call(const std::shared_ptr<const Function>& function, const std::vector<Term>& arguments);
  /// The index with these parts, and the inverse.
  Term index(const std::vector<Term>& parts);
  std::vector<Term> partsOf(Term index) const;

  /// A node of `source` with new operands from this table.
  Term rebuild(const TermTable& source, Term term, const std::array<Term, 3>& operands);

 private:
  static constexpr uint32_t kBooleanRange = 1;
  static constexpr uint32_t kOneRange = 2;

  Term intern(Node node, const Interval& range);
  Term append(Node node, const Interval& range);
  size_t bucketOf(const Node& node, const Interval& range) const;
  Term make(Op op, Term a, Term b);
  std::optional<Term> absorb(Term a, Term b);
  Term exclusive(Term a, Term b);
  Term equalToConstant(Term a, Term constant, int depth);
  /// Splits `x + 3` into `x` and 3.
  std::pair<Term, BigInt> splitOffset(Term term) const;

  std::vector<Node> nodes_;
  std::deque<Interval> ranges_;
  std::deque<Variable> variables_;
  std::vector<std::shared_ptr<const Function>> functions_;
  std::vector<uint32_t> buckets_;  ///< Open addressing; 0 is free.
};

}  // namespace casm::ir

template <>
struct std::hash<casm::ir::Term> {
  size_t operator()(casm::ir::Term term) const { return term.code; }
};
