#include "ir/simulator.h"

#include <algorithm>
#include <utility>

#include "ir/function.h"
#include "support/scheduler.h"

namespace casm::ir {
namespace {

BigInt applyToNumbers(Op op, const BigInt& a, const BigInt& b) {
  switch (op) {
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Equal: return a == b ? 1 : 0;
    case Op::Less: return a < b ? 1 : 0;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    // A divisor is zero only where the result does not count.
    case Op::Divide: return b == 0 ? 0 : a / b;
    case Op::Remainder: return b == 0 ? 0 : a % b;
    case Op::ShiftLeft: return a << b.toSize();
    case Op::ShiftRight: return a >> b.toSize();
    default: CASM_ASSERT(op == Op::Pair); return 0;
  }
}

}  // namespace

bool Datum::operator==(const Datum& other) const {
  if (array == other.array) return number == other.number;
  return array->fallback == other.array->fallback && array->elements == other.array->elements;
}

Simulator::Simulator(const TransitionSystem& system, Inputs inputs)
    : system_(system),
      terms_(*system.terms),
      inputs_(std::move(inputs)),
      values_(1),
      stamps_{kForEver} {
  for (size_t i = 0; i < system.states.size(); ++i) {
    const Node& node = terms_.node(system.states[i].current);
    if (node.op != Op::Variable) continue;
    stateByVariable_.resize(std::max<size_t>(stateByVariable_.size(), node.detail + 1), kNone);
    stateByVariable_[node.detail] = i;
  }
  for (const Quantifier& quantifier : system.quantifiers)
    quantifiers_[quantifier.holds] = &quantifier;
}

void Simulator::restart() {
  frame_ = 0;
  stack_.clear();
  layers_.clear();
  hasPresumed_ = false;
  forget();
}

void Simulator::advance() {
  std::vector<BigInt> next;
  next.reserve(system_.states.size());
  for (const State& state : system_.states) next.push_back(at(state.next));
  states_ = std::move(next);
  ++frame_;
  forget();
}

void Simulator::set(Term variable, Datum value) {
  const size_t position = terms_.node(variable).detail;
  if (given_.size() <= position) given_.resize(position + 1);
  given_[position] = std::move(value);
  forget();
}

void Simulator::load(const Snapshot& state) {
  restart();
  frame_ = 1;
  states_.clear();
  for (const Datum& value : state) states_.push_back(add(value));
}

Snapshot Simulator::states(Term State::*side) {
  Snapshot values;
  values.reserve(system_.states.size());
  for (const State& state : system_.states) {
    const BigInt value = at(state.*side);
    values.push_back(terms_.node(state.current).isArray ? Datum{0, contentsOf(value.toSize())}
                                                        : Datum{value});
  }
  return values;
}

BigInt Simulator::at(Term term) {
  if (values_.size() <= term.index()) {
    values_.resize(terms_.size());
    stamps_.resize(terms_.size());
  }
  if (isKnown(term)) return valueOf(term);
  const size_t bottom = stack_.size();  // a quantifier calls back
  stack_.push_back(term.plain());
  size_t computed = 0;
  while (stack_.size() > bottom) {
    const Term top = stack_.back();
    const Node& node = terms_.node(top);
    if (const Term missing = needs(node); missing != kFalse) {
      stack_.push_back(missing);
      continue;
    }
    BigInt value = compute(top, node);
    values_[top.index()] = std::move(value);
    stamps_[top.index()] = node.op == Op::Constant ? kForEver : generation_;
    stack_.pop_back();
    ++computed;
  }
  constexpr size_t kTermsPerMicrosecond = 64;
  if (computed >= kTermsPerMicrosecond) checkpoint(computed / kTermsPerMicrosecond);
  return valueOf(term);
}

inline Term Simulator::needs(const Node& node) const {
  const auto unlessKnown = [this](Term operand) {
    return isKnown(operand) ? kFalse : operand.plain();
  };
  const auto [a, b, c] = node.operands;
  if (node.op == Op::Variable)
    return frame_ == 0 && stateOf(node) != kNone
               ? unlessKnown(system_.states[stateOf(node)].initial)
               : kFalse;
  if (!isKnown(a)) return a.plain();
  const bool firstIsZero = isZero(a);
  if (node.op == Op::Ite) return unlessKnown(firstIsZero ? c : b);
  if (node.op == Op::And && firstIsZero) return kFalse;
  return isKnown(b) ? unlessKnown(c) : b.plain();
}

BigInt Simulator::compute(Term term, const Node& node) {
  const auto [a, b, c] = node.operands;
  switch (node.op) {
    case Op::Constant: return terms_.value(term);
    case Op::Variable: return variable(term, node);
    case Op::And: return isZero(a) ? 0 : valueOf(a) & valueOf(b);
    case Op::Ite: return valueOf(isZero(a) ? c : b);
    case Op::Unsigned: return valueOf(a).wrapped(node.detail);
    case Op::Signed: {
      const BigInt half = BigInt::powerOfTwo(node.detail - 1);
      return (valueOf(a) + half).wrapped(node.detail) - half;
    }
    case Op::Narrow: return std::clamp(valueOf(a), terms_.range(term).low, terms_.range(term).high);
    case Op::Select: return read(valueOf(a).toSize(), indexOf(b));
    case Op::Call: return terms_.functionOf(term)->valueAt(indexOf(a));
    case Op::Store: return add(Layer{valueOf(a).toSize(), indexOf(b), valueOf(c)});
    case Op::Fill: return add(Layer{.value = valueOf(a)});
    default: return applyToNumbers(node.op, valueOf(a), valueOf(b));
  }
}

BigInt Simulator::variable(Term term, const Node& node) {
  if (const size_t state = stateOf(node); state != kNone)
    return frame_ == 0 ? valueOf(system_.states[state].initial) : states_[state];
  if (node.isArray && inputs_) return add(Layer{.input = term, .frame = frame_});
  const auto quantifier = quantifiers_.find(term);
  if (quantifier != quantifiers_.end()) return presume(*quantifier->second) ? 1 : 0;
  if (inputs_) return inputs_(frame_, term, {});
  return node.detail < given_.size() ? add(given_[node.detail]) : 0;
}

/// Tries the small values, since those are what short runs deal in.
bool Simulator::presume(const Quantifier& quantifier) {
  constexpr int64_t kInstances = 16;
  const int64_t base = quantifier.bound.size() == 1 ? kInstances : 4;
  uint32_t first = quantifier.body.index();
  for (const Term variable : quantifier.bound) first = std::min(first, variable.index());
  for (int64_t instance = 0; instance < kInstances; ++instance) {
    // A term comes after its operands, so only these can depend on the bound variables.
    std::fill(stamps_.begin() + first, stamps_.begin() + quantifier.body.index() + 1, 0);
    int64_t rest = instance;
    for (const Term variable : quantifier.bound) {
      const Interval& range = terms_.range(variable);
      values_[variable.index()] = std::min(range.simplest() + rest % base, range.high);
      stamps_[variable.index()] = generation_;
      rest /= base;
    }
    if (at(quantifier.body) == 0) return false;
  }
  hasPresumed_ = true;
  return true;
}

std::vector<BigInt> Simulator::indexOf(Term index) const {
  std::vector<BigInt> parts;
  for (const Term part : terms_.partsOf(index)) parts.push_back(valueOf(part));
  return parts;
}

BigInt Simulator::add(Layer layer) {
  layers_.push_back(std::move(layer));
  return std::ssize(layers_) - 1;
}

std::shared_ptr<const ArrayValue> Simulator::contentsOf(size_t array) const {
  const Layer* layer = &layers_[array];
  if (layer->contents) return layer->contents;
  auto whole = std::make_shared<ArrayValue>();
  for (; layer->below != kNone; layer = &layers_[layer->below])
    whole->elements.emplace(layer->index, layer->value);
  CASM_ASSERT(layer->input == kFalse);
  whole->fallback = layer->contents ? layer->contents->fallback : layer->value;
  if (layer->contents)
    whole->elements.insert(layer->contents->elements.begin(), layer->contents->elements.end());
  return whole;
}

BigInt Simulator::read(size_t array, const std::vector<BigInt>& index) const {
  const Layer* layer = &layers_[array];
  for (; layer->below != kNone && layer->index != index; layer = &layers_[layer->below]) tick();
  if (layer->contents) {
    const auto element = layer->contents->elements.find(index);
    return element == layer->contents->elements.end() ? layer->contents->fallback : element->second;
  }
  return layer->input == kFalse ? layer->value : inputs_(layer->frame, layer->input, index);
}

}  // namespace casm::ir
