#include "encode/path.h"

namespace casm::encode {
namespace {

using ir::Op;

/// How many terms one question may look at. Running out only loses precision.
constexpr int kBudget = 48;

Interval complement(const Interval& truth) { return {1 - truth.high, 1 - truth.low}; }

}  // namespace

Path::Scope::~Scope() {
  path_.guard_ = guard_;
  for (; path_.trail_.size() > facts_; path_.trail_.pop_back()) {
    auto& [term, before] = path_.trail_.back();
    if (before) {
      path_.facts_[term] = std::move(*before);
    } else {
      path_.facts_.erase(term);
    }
  }
}

void Path::restrict(Term condition) {
  if (condition == kTrue) return;
  guard_ = terms_.both(guard_, condition);
  learn(condition);
  record(guard_, {1, 1});
}

void Path::learn(Term condition) {
  int budget = kBudget;
  learn(condition, budget);
}

std::unordered_map<Term, Interval> Path::boundsFrom(const std::vector<Term>& conditions) {
  const Scope scope(*this);
  for (const Term condition : conditions) {
    int budget = 20 * kBudget;
    learn(condition, budget);
  }
  std::unordered_map<Term, Interval> variables;
  for (const auto& [term, bounds] : facts_) {
    if (terms_.is(term, Op::Variable)) variables.emplace(term, bounds);
  }
  return variables;
}

Interval Path::recorded(Term term) const {
  const auto fact = facts_.find(term.plain());
  if (fact == facts_.end()) return terms_.range(term);
  return term.negated() ? complement(fact->second) : fact->second;
}

void Path::record(Term term, const Interval& bounds) {
  const Interval before = recorded(term);
  const std::optional<Interval> after = before.meet(bounds);
  if (!after || *after == before) return;  // a contradiction is left to the solver
  const auto old = facts_.find(term.plain());
  trail_.emplace_back(term.plain(),
                      old == facts_.end() ? std::nullopt : std::optional(old->second));
  facts_[term.plain()] = term.negated() ? complement(*after) : *after;
}

void Path::learn(Term condition, int& budget) {
  if (--budget < 0 || terms_.isConstant(condition)) return;
  record(condition, {1, 1});
  const ir::Node node = terms_.node(condition);
  const auto [a, b, unused] = node.operands;
  if (node.op == Op::Less || node.op == Op::Equal)
    return learnComparison(node, !condition.negated());
  if (node.op != Op::And || !terms_.isBoolean(a) || !terms_.isBoolean(b)) return;
  if (!condition.negated()) {
    learn(a, budget);
    learn(b, budget);
  } else if (recorded(a).low == 1 || recorded(b).low == 1) {
    learn(recorded(a).low == 1 ? !b : !a, budget);
  }
}

void Path::learnComparison(const ir::Node& node, bool holds) {
  if (!narrows_) return;
  const auto [a, b, unused] = node.operands;
  const Interval x = recorded(a);
  const Interval y = recorded(b);
  const auto limit = [this](Term term, const BigInt& low, const BigInt& high) {
    if (low <= high) record(term, {low, high});
  };
  if (node.op == Op::Less && holds) {
    limit(a, x.low, y.high - 1);
    limit(b, x.low + 1, y.high);
  } else if (node.op == Op::Less) {
    limit(a, y.low, x.high);
    limit(b, y.low, x.high);
  } else if (holds) {
    record(a, y);
    record(b, x);
  } else if (y.isPoint()) {
    limit(a, x.low == y.low ? x.low + 1 : x.low, x.high == y.low ? x.high - 1 : x.high);
  }
}

Interval Path::bounds(Term term) {
  int budget = kBudget;
  return bounds(term, budget);
}

Interval Path::bounds(Term term, int& budget) {
  Interval known = recorded(term);
  const ir::Node node = terms_.node(term);
  if (known.isPoint() || --budget < 0 || node.op == Op::Variable || node.op == Op::Select ||
      node.op == Op::Call)
    return known;
  Interval derived;
  if (node.op == Op::Ite) {
    derived = boundsOfBranches(node, budget);
  } else {
    derived = bounds(node.operands[0], budget);
    if (node.op == Op::Unsigned || node.op == Op::Signed)
      derived = ir::truncate(node.op, derived, node.detail);
    if (node.arity() == 2) derived = ir::apply(node.op, derived, bounds(node.operands[1], budget));
  }
  return known.meet(term.negated() ? complement(derived) : derived).value_or(known);
}

Interval Path::boundsOfBranches(const ir::Node& node, int& budget) {
  const Term condition = node.operands[0];
  const auto branch = [&](bool taken) {
    const Scope scope(*this);
    int learning = kBudget / 8;
    learn(condition.negatedIf(!taken), learning);
    return bounds(node.operands[taken ? 1 : 2], budget);
  };
  const Interval truth = recorded(condition);
  if (truth.isPoint()) return branch(truth.low == 1);
  const Interval ifTrue = branch(true);
  return ifTrue.hull(branch(false));
}

Term Path::decide(Term condition) {
  if (guard_ == kFalse) return kFalse;  // nothing happens on a path that no run takes
  if (terms_.isConstant(condition) || facts_.empty()) return condition;
  const Interval truth = bounds(condition);
  if (truth.isPoint()) return terms_.constant(truth.low);
  return terms_.both(guard_, condition) == kFalse ? kFalse : condition;
}

}  // namespace casm::encode
