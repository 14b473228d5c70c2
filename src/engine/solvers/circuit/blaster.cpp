#include "engine/solvers/circuit/blaster.h"

#include <algorithm>

#include "engine/solvers/circuit/applications.h"
#include "ir/system.h"
#include "support/scheduler.h"

namespace casm::engine {

using ir::Op;
using ir::Term;

void Blaster::define(Term variable, const Word& bits) {
  const bool isWord = !terms_.node(variable).isArray && !terms_.is(variable, Op::Pair);
  CASM_ASSERT(bits.size() == (isWord ? terms_.range(variable).width() : 0));
  if (starts_.size() <= variable.index()) starts_.resize(terms_.size(), kUnknown);
  starts_[variable.index()] = bits_.size();
  bits_.insert(bits_.end(), bits.begin(), bits.end());
}

Word Blaster::word(Term term) {
  ir::postOrder(
      terms_, term, [this](Term part) { return knows(part); },
      [this](Term part) {
        define(part, compute(part));
        if (applications_ != nullptr) noteOrigin(part);
      });
  return stored(term);
}

Word Blaster::stored(Term term) const {
  const auto begin = bits_.begin() + starts_[term.index()];
  if (terms_.isBoolean(term)) return {*begin ^ term.negated()};
  return {begin, begin + static_cast<ptrdiff_t>(terms_.range(term).width())};
}

Word Blaster::newLeaves(const ir::Interval& range) {
  Word leaves(range.width());
  for (Lit& leaf : leaves) leaf = aig_.newLeaf();
  if (const Lit valid = withinRange(aig_, leaves, range); valid != kOn)
    rangeConditions_.push_back(valid);
  return leaves_.emplace_back(std::move(leaves));
}

Word Blaster::compute(Term term) {
  const ir::Node& node = terms_.node(term);
  if (node.op == Op::Pair) return {};
  const ir::Interval& range = terms_.range(term);
  const size_t width = range.width();
  const auto [a, b, c] = node.operands;
  switch (node.op) {
    case Op::Constant: return constantWord(range.low, width);
    case Op::Variable: return node.isArray ? Word{} : newLeaves(range);
    case Op::Ite: return muxWords(aig_, stored(a)[0], operand(b, width), operand(c, width));
    case Op::Equal:
    case Op::Less: return compare(node);
    case Op::Add: return addWords(aig_, operand(a, width), operand(b, width));
    case Op::Subtract: return subtractWords(aig_, operand(a, width), operand(b, width));
    case Op::Multiply: return multiplyWords(aig_, operand(a, width), operand(b, width));
    case Op::Divide:
    case Op::Remainder: return divide(node, width);
    case Op::ShiftLeft: return shiftWord(aig_, operand(a, width), stored(b), true, kOff);
    case Op::ShiftRight: {
      const Word value = stored(a);
      const bool isSigned = terms_.range(a).isSigned();
      return resized(shiftWord(aig_, value, stored(b), false, isSigned ? value.back() : kOff),
                     width, isSigned);
    }
    case Op::Unsigned:
    case Op::Signed:
    case Op::Narrow: return operand(a, width);  // the range never needs more bits than are kept
    case Op::Select: return read(term);
    case Op::Call: return call(term);
    default: break;
  }
  Word result = operand(a, width);
  const Word other = operand(b, width);
  for (size_t i = 0; i < width; ++i) {
    if (node.op == Op::Xor) {
      result[i] = aig_.differ(result[i], other[i]);
    } else {
      result[i] =
          node.op == Op::And ? aig_.both(result[i], other[i]) : aig_.either(result[i], other[i]);
    }
  }
  return result;
}

Word Blaster::unfold(const ir::Function& function,
                     const std::vector<Applications::Operand>& arguments, Aig& aig,
                     Applications* applications) {
  Blaster body(function.terms(), aig, applications);
  for (size_t i = 0; i < arguments.size(); ++i)
    body.define(function.parameters()[i], arguments[i].bits);
  return body.word(function.body());
}

Word Blaster::call(Term term) {
  const ir::Function& function = *terms_.functionOf(term);
  std::vector<Applications::Operand> arguments;
  for (const Term argument : terms_.partsOf(terms_.node(term).operands[0])) {
    const size_t width = function.terms().range(function.parameters()[arguments.size()]).width();
    arguments.push_back({operand(argument, width),
                         applications_ != nullptr ? valueOf(argument) : Equalities::Value{}});
  }
  return applications_ != nullptr ? applications_->apply(function, std::move(arguments))
                                  : unfold(function, arguments, aig_, nullptr);
}

Equalities::Value Blaster::valueOf(Term term) {
  const auto known = values_.find(term);
  return known != values_.end()
             ? known->second
             : applications_->equalities().of(stored(term), terms_.range(term).isSigned());
}

/// The gates of an operation follow from the widths and the signs alone, so the same numbers give
/// the same bits even where they lie outside their intervals.
void Blaster::noteOrigin(Term term) {
  const ir::Node& node = terms_.node(term);
  if (node.op <= Op::Variable || node.op == Op::Equal || node.op > Op::Select) return;
  const auto [a, b, c] = node.operands;
  const auto isWide = [this](Term each) {
    return !terms_.isConstant(each) && terms_.range(each).width() >= Equalities::kWide;
  };
  if (node.op == Op::Select) return applications_->note({a.code, 0}, {valueOf(b)}, valueOf(term));
  if (node.op == Op::Ite && isWide(term))
    values_[term] = applications_->equalities().select(stored(a)[0], valueOf(b), valueOf(c));
  if (node.op == Op::Ite || (!isWide(a) && !isWide(b))) return;
  const auto note = [&](Term left, Term right) {
    Applications::Signature signature{static_cast<uint64_t>(node.op)};
    for (const Term each : {term, left, right})
      signature.insert(signature.end(),
                       {terms_.range(each).width(), terms_.range(each).isSigned() ? 1U : 0U});
    // The second operand is often a constant, which tells most operations apart.
    applications_->note(signature, {valueOf(right), valueOf(left)}, valueOf(term));
  };
  note(a, node.arity() == 2 ? b : a);
  const bool commutes = node.op == Op::Add || node.op == Op::Multiply || node.op == Op::And ||
                        node.op == Op::Or || node.op == Op::Xor;
  if (commutes && !terms_.isConstant(b)) note(b, a);
}

Lit Blaster::sameValue(Term a, Term b) {
  if (applications_ != nullptr) return applications_->equalities().same(valueOf(a), valueOf(b));
  const size_t width = terms_.range(a).hull(terms_.range(b)).width();
  return equalWords(aig_, operand(a, width), operand(b, width));
}

Word Blaster::compare(const ir::Node& node) {
  const auto [a, b, unused] = node.operands;
  if (node.op == Op::Equal) return {sameValue(a, b)};
  const ir::Interval both = terms_.range(a).hull(terms_.range(b));
  return {lessWords(aig_, operand(a, both.width()), operand(b, both.width()), both.isSigned())};
}

Word Blaster::divide(const ir::Node& node, size_t width) {
  const auto [a, b, unused] = node.operands;
  const Word dividend = stored(a);
  const Word divisor = stored(b);
  const Lit negativeA = terms_.range(a).isSigned() ? dividend.back() : kOff;
  const Lit negativeB = terms_.range(b).isSigned() ? divisor.back() : kOff;
  const Division division =
      divideWords(aig_, negateIf(aig_, negativeA, dividend), negateIf(aig_, negativeB, divisor));
  if (node.op == Op::Remainder)
    return negateIf(aig_, negativeA, resized(division.remainder, width, false));
  return negateIf(aig_, aig_.differ(negativeA, negativeB),
                  resized(division.quotient, width, false));
}

/// A read has the value of the first earlier one with the same index, or else a new one. Indices
/// are compared by their bits, never by their intervals: one on a branch that is not taken may lie
/// outside its interval, and two other reads would then disagree on whether it came first.
Word Blaster::read(Term term) {
  const auto [array, index, unused] = terms_.node(term).operands;
  CASM_ASSERT(terms_.is(array, Op::Variable));
  auto& earlier = reads_[array];
  const Word leaves = newLeaves(terms_.range(term));
  Word value = leaves;
  for (auto other = earlier.rbegin(); other != earlier.rend(); ++other) {
    checkpoint();
    if (!terms_.isConstant(index) || !terms_.isConstant(other->first))
      value = muxWords(aig_, sameValue(index, other->first), other->second, value);
  }
  earlier.emplace_back(index, leaves);
  return value;
}

}  // namespace casm::engine
