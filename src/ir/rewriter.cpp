#include "ir/rewriter.h"

#include <array>
#include <optional>

#include "support/scheduler.h"

namespace casm::ir {

Term Rewriter::operator()(Term term) {
  if (entries_.size() <= term.index()) entries_.resize(source_.size());
  const size_t bottom = stack_.size();  // a substitution may call back
  stack_.push_back(term.plain());
  while (stack_.size() > bottom) {
    if (known(stack_.back())) {
      stack_.pop_back();
    } else {
      advance(stack_.back());
    }
  }
  return copyOf(term);
}

void Rewriter::advance(Term term) {
  const Node node = source_.node(term);
  const auto ready = [this](Term operand) {
    if (!known(operand)) stack_.push_back(operand.plain());
    return known(operand);
  };
  const auto finish = [&](Term copy) { entries_[term.index()] = {copy, generation_}; };
  std::array<Term, 3> operands{};
  for (size_t i = 0; i < node.arity(); ++i) {
    if (!ready(node.operands[i])) return;
    operands[i] = copyOf(node.operands[i]);
    if (i == 0 && node.op == Op::And && operands[0] == kFalse) return finish(kFalse);
    if (i == 0 && node.op == Op::Ite && target_.isConstant(operands[0])) {
      const Term branch = node.operands[operands[0] == kTrue ? 1 : 2];
      if (ready(branch)) finish(copyOf(branch));
      return;
    }
  }
  tick();
  if (node.op == Op::Variable) return finish(simplified(substitution_(term)));
  finish(simplified(node.op == Op::Select ? read(operands[0], operands[1])
                                          : target_.rebuild(source_, term, operands)));
}

Term Rewriter::read(Term array, Term index) {
  const auto key = [&](Term of) { return uint64_t{of.code} << 32U | index.code; };
  std::vector<Term> pending{array};
  const auto lookUp = [&](Term of) -> std::optional<Term> {
    // Writes to other places are passed without a trace, or long runs would take quadratic memory.
    while (target_.is(of, Op::Store) &&
           simplified(target_.equal(target_.node(of).operands[1], index)) == kFalse) {
      tick();
      of = target_.node(of).operands[0];
    }
    const auto entry = resolved_.find(key(of));
    if (entry != resolved_.end()) return entry->second;
    pending.push_back(of);
    return std::nullopt;
  };
  while (!pending.empty()) {
    tick();
    const Term top = pending.back();
    const Node node = target_.node(top);
    const auto [a, b, c] = node.operands;
    std::optional<Term> value;
    if (resolved_.contains(key(top))) {
      pending.pop_back();
    } else if (node.op == Op::Store) {
      const Term hit = simplified(target_.equal(b, index));
      if (const std::optional<Term> rest = hit == kTrue ? c : lookUp(a))
        value = target_.ite(hit, c, *rest);
    } else if (node.op == Op::Ite) {
      const std::optional<Term> ifTrue = lookUp(b);
      const std::optional<Term> ifFalse = lookUp(c);
      if (ifTrue && ifFalse) value = target_.ite(a, *ifTrue, *ifFalse);
    } else {
      value = target_.select(top, index);
      if (node.op == Op::Variable) reads_[top].push_back(*value);
    }
    if (value) resolved_[key(top)] = *value;
  }
  return resolved_.at(key(array));
}

}  // namespace casm::ir
