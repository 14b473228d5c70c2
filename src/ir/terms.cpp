// The table itself. The rules that simplify are in simplify.cpp.
#include "ir/terms.h"

#include <algorithm>
#include <bit>

#include "ir/function.h"
#include "support/fold.h"
#include "support/hash.h"

namespace casm::ir {

size_t Node::arity() const {
  switch (op) {
    case Op::Constant:
    case Op::Variable: return 0;
    case Op::Unsigned:
    case Op::Signed:
    case Op::Narrow:
    case Op::Fill:
    case Op::Call: return 1;
    case Op::Ite:
    case Op::Store: return 3;
    default: return 2;
  }
}

TermTable::TermTable() : nodes_(1), ranges_{{0, 0}, {0, 1}, {1, 1}}, buckets_(1U << 10U) {}

size_t TermTable::bucketOf(const Node& node, const Interval& range) const {
  const bool rangeMatters = node.op == Op::Constant || node.op == Op::Narrow;
  uint64_t hash = mixHash(uint64_t{node.operands[0].code} << 32U | node.operands[1].code,
                          mixHash(static_cast<uint64_t>(node.op) + (uint64_t{node.detail} << 8U),
                                  node.operands[2].code));
  if (rangeMatters) hash = mixHash(hash, range.high.hash());
  const size_t mask = buckets_.size() - 1;
  for (size_t bucket = hash & mask;; bucket = (bucket + 1) & mask) {
    if (buckets_[bucket] == 0) return bucket;
    const Node& other = nodes_[buckets_[bucket]];
    if (other.op == node.op && other.operands == node.operands && other.detail == node.detail &&
        (!rangeMatters || ranges_[other.range] == range)) {
      return bucket;
    }
  }
}

Term TermTable::append(Node node, const Interval& range) {
  CASM_ASSERT(range.low <= range.high);
  node.range = kBooleanRange;
  if (range != ranges_[kBooleanRange]) {
    node.range = ranges_.size();
    ranges_.push_back(range);
  }
  nodes_.push_back(node);
  return {static_cast<uint32_t>(2 * (nodes_.size() - 1))};
}

Term TermTable::intern(Node node, const Interval& range) {
  if (node.op != Op::Constant && !node.isArray && range.isPoint()) return constant(range.low);
  if (2 * nodes_.size() > buckets_.size()) {
    buckets_.assign(std::bit_ceil(4 * nodes_.size()), 0);
    for (uint32_t index = 1; index < nodes_.size(); ++index) {
      buckets_[bucketOf(nodes_[index], ranges_[nodes_[index].range])] = index;
    }
  }
  uint32_t& bucket = buckets_[bucketOf(node, range)];
  if (bucket == 0) bucket = append(node, range).index();
  return {2 * bucket};
}

Term TermTable::constant(const BigInt& value) {
  if (value == 0 || value == 1) return value == 0 ? kFalse : kTrue;
  CASM_ASSERT(value.isFinite());
  return intern({}, {value, value});
}

Term TermTable::newVariable(Variable variable) {
  if (variable.range.isPoint()) {
    const Term value = constant(variable.range.low);
    return variable.index ? fill(value) : value;
  }
  variables_.push_back(std::move(variable));
  const Variable& stored = variables_.back();
  return append({.op = Op::Variable,
                 .isArray = stored.index.has_value(),
                 .detail = static_cast<uint32_t>(variables_.size() - 1)},
                stored.range);
}

Term TermTable::make(Op op, Term a, Term b) {
  CASM_DEBUG_ASSERT(!node(a).isArray && !node(b).isArray);
  CASM_DEBUG_ASSERT((!a.negated() || isBoolean(a)) && (!b.negated() || isBoolean(b)));
  return intern({.op = op, .operands = {a, b}}, apply(op, range(a), range(b)));
}

Term TermTable::all(std::vector<Term> terms) {
  if (terms.empty()) return kTrue;
  return foldBalanced(std::move(terms), [this](Term a, Term b) { return both(a, b); });
}

Term TermTable::any(std::vector<Term> terms) {
  for (Term& term : terms) term = !term;
  return !all(std::move(terms));
}

Term TermTable::select(Term array, Term index) {
  CASM_ASSERT(node(array).isArray && !node(index).isArray);
  if (is(array, Op::Fill)) return node(array).operands[0];
  return intern({.op = Op::Select, .operands = {array, index}}, range(array));
}

Term TermTable::store(Term array, Term index, Term value) {
  CASM_ASSERT(node(array).isArray && !node(index).isArray && !node(value).isArray);
  return intern({.op = Op::Store, .isArray = true, .operands = {array, index, value}},
                range(array).hull(range(value)));
}

Term TermTable::fill(Term value) {
  return intern({.op = Op::Fill, .isArray = true, .operands = {value}}, range(value));
}

Term TermTable::call(const std::shared_ptr<const Function>& function,
                     const std::vector<Term>& arguments) {
  CASM_ASSERT(arguments.size() == function->parameters().size());
  if (std::ranges::all_of(arguments, [this](Term argument) { return isConstant(argument); })) {
    std::vector<BigInt> values;
    values.reserve(arguments.size());
    for (const Term argument : arguments) values.push_back(value(argument));
    return constant(function->valueAt(values));
  }
  auto known = std::ranges::find(functions_, function);
  if (known == functions_.end())
    known =
        std::ranges::find_if(functions_, [&](const auto& other) { return *other == *function; });
  if (known == functions_.end()) known = functions_.insert(known, function);
  const auto number = static_cast<uint32_t>(known - functions_.begin());
  return intern({.op = Op::Call, .operands = {index(arguments)}, .detail = number},
                (*known)->range());
}

Term TermTable::index(const std::vector<Term>& parts) {
  Term result = parts.back();
  for (size_t i = parts.size() - 1; i-- > 0;) result = make(Op::Pair, parts[i], result);
  return result;
}

std::vector<Term> TermTable::partsOf(Term index) const {
  std::vector<Term> parts;
  for (; is(index, Op::Pair); index = node(index).operands[1])
    parts.push_back(node(index).operands[0]);
  parts.push_back(index);
  return parts;
}

Term TermTable::rebuild(const TermTable& source, Term term, const std::array<Term, 3>& operands) {
  const auto [a, b, c] = operands;
  const Node original = source.node(term);
  switch (original.op) {
    case Op::Constant: return constant(source.value(term));
    case Op::Variable: return newVariable(source.variable(term));
    case Op::Ite: return ite(a, b, c);
    case Op::Unsigned:
    case Op::Signed: return truncate(original.op, a, original.detail);
    case Op::Narrow: return narrow(a, source.range(term));
    case Op::Select: return select(a, b);
    case Op::Store: return store(a, b, c);
    case Op::Fill: return fill(a);
    case Op::Pair: return make(Op::Pair, a, b);
    case Op::Call: return call(source.functionOf(term), partsOf(a));
    default: return binary(original.op, a, b);
  }
}

}  // namespace casm::ir
