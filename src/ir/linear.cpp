#include "ir/linear.h"

#include <unordered_set>

namespace casm::ir {

bool keepsLowBits(const TermTable& terms, Term term, size_t bits) {
  return (terms.is(term, Op::Unsigned) || terms.is(term, Op::Signed)) &&
         terms.node(term).detail >= bits;
}

void LinearForm::add(const TermTable& terms, Term term, const BigInt& factor, size_t bits) {
  const auto reduced = [bits](const BigInt& number) {
    return bits > 0 ? number.wrapped(bits) : number;
  };
  // A term comes after its operands, so from the last to the first each is taken apart once.
  std::map<Term, BigInt, std::greater<>> pending{{term, factor}};
  while (!pending.empty()) {
    const auto entry = pending.extract(pending.begin());
    const Term next = entry.key();
    const BigInt& times = entry.mapped();
    const auto push = [&](Term operand, const BigInt& more) {
      pending[operand] = pending[operand] + more;
    };
    const auto [a, b, unused] = terms.node(next).operands;
    if (terms.isConstant(next)) {
      constant = constant + times * terms.value(next);
    } else if (terms.is(next, Op::Add) || terms.is(next, Op::Subtract)) {
      push(a, times);
      push(b, terms.is(next, Op::Add) ? times : -times);
    } else if (terms.is(next, Op::Narrow) || (bits > 0 && keepsLowBits(terms, next, bits))) {
      push(a, times);
    } else if (terms.is(next, Op::Multiply) && terms.isConstant(b)) {
      push(a, times * terms.value(b));
    } else if (bits > 0 && terms.is(next, Op::ShiftLeft) && terms.isConstant(b)) {
      push(a, times << terms.value(b).toSize());
    } else if (bits > 0 && terms.is(next, Op::Xor) && terms.isConstant(b) &&
               terms.value(b).wrapped(bits) == BigInt::mask(bits)) {
      push(a, -times);
      constant = constant - times;
    } else if ((parts[next] = reduced(parts[next] + times)) == 0) {
      parts.erase(next);
    }
  }
  constant = reduced(constant);
}

Term LinearForm::toTerm(TermTable& terms) const {
  Term sum = kFalse;
  for (const auto& [part, factor] : parts) {
    const Term multiple =
        terms.binary(Op::Multiply, part, terms.constant(factor.isNegative() ? -factor : factor));
    sum = factor.isNegative() ? terms.subtract(sum, multiple) : terms.add(sum, multiple);
  }
  return terms.add(sum, constant);
}

std::vector<Term> conjunctsOf(const TermTable& terms, Term condition) {
  std::vector<Term> conjuncts;
  std::unordered_set<Term> seen{kTrue};
  for (std::vector<Term> pending{condition}; !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    if (!seen.insert(term).second) continue;
    const auto [a, b, unused] = terms.node(term).operands;
    if (terms.is(term, Op::And) && terms.isBoolean(a) && terms.isBoolean(b)) {
      pending.insert(pending.end(), {b, a});
    } else {
      conjuncts.push_back(term);
    }
  }
  return conjuncts;
}

}  // namespace casm::ir
