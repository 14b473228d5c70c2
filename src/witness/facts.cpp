#include "witness/facts.h"

#include <fmt/format.h>

#include <algorithm>

#include "front/paths.h"
#include "interp/value.h"
#include "ir/linear.h"
#include "ir/rewriter.h"
#include "support/text.h"

namespace casm::witness {
namespace {

using front::Type;
using front::TypeKind;
using ir::Op;

enum Precedence : int { kImplies, kOr, kAnd, kComparison, kSum, kProduct, kPrimary };

struct Unprintable {};

void expect(bool condition) {
  if (!condition) throw Unprintable{};
}

bool hasPlainArguments(const front::Definition& function) {
  return std::ranges::all_of(function.domain,
                             [](const Type* type) { return front::isDiscrete(*type); });
}

}  // namespace

FactPrinter::FactPrinter(const encode::Encoding& encoding, ir::TermTable& terms,
                         std::span<const ir::Term> placeholders)
    : program_(encoding.program), terms_(terms) {
  // What belongs to no function is the flag of an error or a limit, which no good run raises.
  for (const ir::State& state : encoding.system.states) fixed_[state.current] = ir::kFalse;
  for (const front::Definition* function : program_.functions) {
    for (const ir::Term array : encoding.state->arrays(*function)) fixed_.erase(array);
    for (const encode::StateModel::Cell& cell : encoding.state->cells(*function)) {
      for (const ir::State& state : cell.states) fixed_.erase(state.current);
      if (!hasPlainArguments(*function) || cell.key.size() != function->domain.size()) continue;
      std::vector<std::string> arguments;
      for (const ir::Term part : cell.key)
        arguments.push_back(literal(terms.value(part), *function->domain[arguments.size()]));
      describe(cell.value, {function,
                            front::pathFromMain(program_, *function) +
                                (arguments.empty() ? "" : "( " + join(arguments) + " )"),
                            function->result});
    }
    if (hasPlainArguments(*function) && front::isDiscrete(*function->result))
      describe(encoding.state->wholeArrays(*function), {function, "", function->result});
  }
  for (const ir::Term placeholder : placeholders) {
    std::string name = placeholders_.empty() ? "i" : "j";
    while (std::ranges::count(program_.definitions, name, &front::Definition::name) > 0)
      name += "_";
    placeholders_[placeholder] = {name};
  }
}

void FactPrinter::describe(const encode::Symbolic& value, Meaning meaning) {
  meaning.mayBeUndefined = meaning.mayBeUndefined || value.defined != ir::kTrue;
  if (terms_.is(value.payload, Op::Variable) && front::isDiscrete(*meaning.type))
    meanings_.emplace(value.payload, meaning);
  for (size_t i = 0; meaning.type->isProduct() && i < value.parts.size(); ++i) {
    const std::string field =
        meaning.type->fields.empty() ? std::to_string(i + 1) : meaning.type->fields[i];
    describe(value.parts[i], {meaning.function, meaning.location + "." + field,
                              meaning.type->parts[i], false, meaning.mayBeUndefined});
  }
  meaning.isDefinedness = true;
  if (terms_.is(value.defined, Op::Variable)) meanings_.emplace(value.defined, meaning);
}

std::optional<FactPrinter::Meaning> FactPrinter::meaningOf(ir::Term term) {
  const bool element = terms_.is(term, Op::Select);
  if (!element && (!terms_.is(term, Op::Variable) || placeholders_.contains(term)))
    return std::nullopt;
  const auto entry = meanings_.find(element ? terms_.node(term).operands[0] : term);
  expect(entry != meanings_.end());
  Meaning meaning = entry->second;
  const std::string function = nameOf(*meaning.function);
  for (const Type* type : meaning.function->domain) {
    if (!element && type->is(TypeKind::Enumeration)) named_.insert(type->enumeration);
  }
  if (!element) return meaning;
  std::vector<std::string> arguments;
  for (const ir::Term part : terms_.partsOf(terms_.node(term).operands[1]))
    arguments.push_back(typed(part, *meaning.function->domain[arguments.size()]));
  meaning.location = function + "( " + join(arguments) + " )";
  return meaning;
}

/// Null unless the term is a placeholder or a location that is never undef.
const Type* FactPrinter::typeOf(ir::Term term) {
  if (placeholders_.contains(term)) return placeholders_[term].type;
  const std::optional<Meaning> meaning = meaningOf(term);
  return meaning && !meaning->isDefinedness && !meaning->mayBeUndefined ? meaning->type : nullptr;
}

std::string FactPrinter::nameOf(const front::Definition& definition) {
  named_.insert(&definition);
  return front::pathFromMain(program_, definition);
}

std::string FactPrinter::literal(const BigInt& value, const Type& type) {
  const std::optional<front::Bounds> bounds = front::ordinalBounds(type);
  expect(type.is(TypeKind::Integer) || encode::toInterval(*bounds).contains(value));
  const std::string text = interp::show(interp::Value::of(value), type, program_);
  return type.is(TypeKind::Enumeration) ? nameOf(*type.enumeration) + "::" + text : text;
}

/// An argument must be within its type, and only the type can make sure of that.
std::string FactPrinter::typed(ir::Term term, const Type& type) {
  if (placeholders_.contains(term) && placeholders_[term].type == nullptr)
    placeholders_[term].type = &type;
  if (type.is(TypeKind::Integer) && !type.bounds) return number(term).text;
  if (terms_.isConstant(term)) {
    expect(encode::toInterval(*front::ordinalBounds(type)).contains(terms_.value(term)));
    return literal(terms_.value(term), type);
  }
  expect(typeOf(term) == &type);
  return placeholders_.contains(term) ? placeholders_[term].name : meaningOf(term)->location;
}

std::string FactPrinter::operand(ir::Term term, int precedence) {
  const Text inner = precedence > kComparison ? number(term) : condition(term);
  return inner.precedence < precedence ? "( " + inner.text + " )" : inner.text;
}

FactPrinter::Text FactPrinter::number(ir::Term term) {
  expect(budget_-- > 0);
  if (terms_.isConstant(term)) return {terms_.value(term).toString(), kPrimary};
  const std::optional<Meaning> meaning = meaningOf(term);
  const ir::Node node = terms_.node(term);
  const auto [a, b, c] = node.operands;
  if (placeholders_.contains(term) ||
      (meaning && !meaning->isDefinedness && !meaning->type->is(TypeKind::Boolean))) {
    const Type* type = meaning ? meaning->type : placeholders_[term].type;
    std::string text = meaning ? meaning->location : placeholders_[term].name;
    if (type != nullptr && type->is(TypeKind::Binary))
      text = fmt::format("( zext( {}, {} ) as Integer )", text, type->width + 1);
    if (type != nullptr && type->is(TypeKind::Enumeration)) {
      std::string cases;
      for (size_t i = 1; i < type->enumeration->enumerators.size(); ++i)
        cases += fmt::format("if {} = {} then {} else ", text,
                             literal(static_cast<int64_t>(i), *type), i);
      text = "( " + cases + "0 )";
    }
    if (meaning && meaning->mayBeUndefined)
      text = fmt::format("( if {} = undef then {} else {} )", meaning->location,
                         terms_.range(term).simplest().toString(), text);
    return {text, kPrimary};
  }
  if (term.negated() || meaning || (node.op <= Op::Less && terms_.isBoolean(term)))
    return {"( if " + condition(term).text + " then 1 else 0 )", kPrimary};
  const auto infix = [&](std::string_view sign, int precedence) {
    return Text{fmt::format("{} {} {}", operand(node.operands[0], precedence), sign,
                            operand(node.operands[1], precedence + 1)),
                precedence};
  };
  switch (node.op) {
    case Op::Ite:
      return {fmt::format("( if {} then {} else {} )", condition(a).text, number(b).text,
                          number(c).text),
              kPrimary};
    case Op::Add:
      if (terms_.isConstant(b) && terms_.value(b).isNegative())
        return {operand(a, kSum) + " - " + terms_.value(b).abs().toString(), kSum};
      return infix("+", kSum);
    case Op::Subtract: return infix("-", kSum);
    case Op::Multiply:
      return terms_.isConstant(b) ? Text{number(b).text + " * " + operand(a, kPrimary), kProduct}
                                  : infix("*", kProduct);
    case Op::Divide: return infix("/", kProduct);
    case Op::Remainder: return infix("%", kProduct);
    default: break;
  }
  expect((node.op == Op::Unsigned || (node.op == Op::ShiftRight && terms_.isConstant(b))) &&
         !terms_.range(a).isSigned());
  const BigInt power =
      BigInt::powerOfTwo(node.op == Op::Unsigned ? node.detail : terms_.value(b).toSize());
  return {operand(a, kProduct) + (node.op == Op::Unsigned ? " % " : " / ") + power.toString(),
          kProduct};
}

/// That `a <= b + slack`, with each part on the side where it is added.
FactPrinter::Text FactPrinter::atMost(ir::Term a, ir::Term b, const BigInt& slack) {
  ir::LinearForm difference;
  difference.add(terms_, a, 1);
  difference.add(terms_, b, -1);
  ir::LinearForm left;
  ir::LinearForm right{{}, slack - difference.constant};
  for (const auto& [part, factor] : difference.parts)
    (factor.isNegative() ? right : left).parts[part] = factor.abs();
  if (left.parts.empty()) {
    left.constant = -std::exchange(right.constant, 0);
    return {operand(right.toTerm(terms_), kSum) + " >= " + left.constant.toString(), kComparison};
  }
  const bool strict = right.constant == -1;
  if (strict) right.constant = 0;
  return {operand(left.toTerm(terms_), kSum) + (strict ? " < " : " <= ") +
              operand(right.toTerm(terms_), kSum),
          kComparison};
}

FactPrinter::Text FactPrinter::comparison(ir::Term term) {
  const ir::Node node = terms_.node(term);
  const auto [a, b, unused] = node.operands;
  if (node.op == Op::Less) return term.negated() ? atMost(b, a, 0) : atMost(a, b, -1);
  const std::string sign = term.negated() ? " != " : " = ";
  const std::optional<Meaning> meaning = meaningOf(a);
  if (meaning && terms_.isConstant(b) &&
      (!meaning->mayBeUndefined || terms_.value(b) != terms_.range(a).simplest()))
    return {meaning->location + sign + literal(terms_.value(b), *meaning->type), kComparison};
  const Type* type = typeOf(a);
  if (type != nullptr && type == typeOf(b))
    return {typed(a, *type) + sign + typed(b, *type), kComparison};
  return {operand(a, kSum) + sign + operand(b, kSum), kComparison};
}

FactPrinter::Text FactPrinter::condition(ir::Term term) {
  expect(budget_-- > 0);
  if (terms_.isConstant(term)) return {term == ir::kTrue ? "true" : "false", kPrimary};
  const ir::Node node = terms_.node(term);
  const auto [a, b, c] = node.operands;
  if (const std::optional<Meaning> meaning = meaningOf(term.plain())) {
    const std::string& location = meaning->location;
    if (meaning->isDefinedness)
      return {location + (term.negated() ? " = undef" : " != undef"), kComparison};
    if (meaning->mayBeUndefined)
      return {location + (term.negated() ? " != " : " = ") + literal(1, *meaning->type),
              kComparison};
    if (meaning->type->is(TypeKind::Boolean))
      return {(term.negated() ? "not " : "") + location, kPrimary};
    return {location + " = " + literal(term.negated() ? 0 : 1, *meaning->type), kComparison};
  }
  if (node.op == Op::Less || node.op == Op::Equal) return comparison(term);
  if (node.op == Op::Ite)
    return condition(
        terms_.either(terms_.both(a, b), terms_.both(!a, c)).negatedIf(term.negated()));
  const bool logical = node.op <= Op::Xor && terms_.isBoolean(a) && terms_.isBoolean(b);
  if (logical && node.op == Op::And) return conjunction(conjunctsOf(term.plain()), term.negated());
  if (logical)
    return {fmt::format("( {} ) {} ( {} )", condition(a).text,
                        term.negated() ? "=" : "!=", condition(b).text),
            kComparison};
  return {operand(term.plain(), kSum) + (term.negated() ? " = 0" : " = 1"), kComparison};
}

/// The same condition, as the values that it allows the variable.
ir::Term FactPrinter::byValues(ir::Term condition, ir::Term variable) {
  const ir::Interval range = terms_.range(variable);
  std::array<std::vector<ir::Term>, 2> cases;
  for (BigInt value = range.low; value <= range.high; value = value + 1) {
    ir::Rewriter fix(terms_, terms_, [&](ir::Term /*only*/) { return terms_.constant(value); });
    cases[fix(condition) == ir::kTrue ? 1 : 0].push_back(terms_.equal(variable, value));
  }
  return cases[1].size() <= cases[0].size() ? terms_.any(cases[1]) : !terms_.any(cases[0]);
}

/// Tests of the bits of one small variable become one test of its value.
std::vector<ir::Term> FactPrinter::conjunctsOf(ir::Term term) {
  constexpr int64_t kFewValues = 32;
  std::vector<ir::Term> conjuncts;
  std::map<ir::Term, std::vector<ir::Term>> onBits;
  for (const ir::Term conjunct : ir::conjunctsOf(terms_, term)) {
    ir::Term bit = conjunct.plain();
    if (terms_.is(bit, Op::Unsigned)) bit = terms_.node(bit).operands[0];
    if (terms_.is(bit, Op::ShiftRight)) bit = terms_.node(bit).operands[0];
    const bool testsBit = bit != conjunct.plain() && terms_.is(bit, Op::Variable) &&
                          terms_.range(bit).size() <= kFewValues;
    (testsBit ? onBits[bit] : conjuncts).push_back(conjunct);
  }
  for (const auto& [variable, tests] : onBits)
    conjuncts.push_back(byValues(terms_.all(tests), variable));
  std::ranges::sort(conjuncts);
  return conjuncts;
}

FactPrinter::Text FactPrinter::conjunction(const std::vector<ir::Term>& conjuncts, bool negated) {
  if (conjuncts.size() == 1) return condition(conjuncts[0].negatedIf(negated));
  const bool implication = negated && !std::ranges::all_of(conjuncts, &ir::Term::negated);
  std::vector<std::string> parts;
  for (size_t i = 0; i + (implication ? 1 : 0) < conjuncts.size(); ++i)
    parts.push_back(operand(conjuncts[i].negatedIf(negated && !implication), kAnd));
  if (implication)
    return {join(parts, " and ") + " implies " + operand(!conjuncts.back(), kOr), kImplies};
  return negated ? Text{join(parts, " or "), kOr} : Text{join(parts, " and "), kAnd};
}

std::optional<std::string> FactPrinter::print(ir::Term fact) {
  constexpr size_t kMostParts = 400;
  fact = ir::Rewriter(terms_, terms_, [this](ir::Term variable) {
    return fixed_.contains(variable) ? fixed_[variable] : variable;
  })(fact);
  const std::unordered_set<ir::Term> cone = ir::coneOf(terms_, {fact});
  for (auto& [term, placeholder] : placeholders_) placeholder.type = nullptr;
  named_.clear();
  std::string text;
  try {
    // The first pass gives each placeholder the type of what it is an argument of.
    for (int pass = 0; pass < 2; ++pass) {
      budget_ = kMostParts;
      text = condition(fact).text;
    }
  } catch (const Unprintable&) {
    return std::nullopt;
  }
  std::string binders;
  for (const auto& [term, placeholder] : placeholders_) {
    if (!cone.contains(term)) continue;
    const Type* type = placeholder.type;
    if (type != nullptr && type->is(TypeKind::Boolean)) return std::nullopt;
    std::string universe = "Integer";
    if (type != nullptr && type->is(TypeKind::Enumeration)) universe = nameOf(*type->enumeration);
    if (type != nullptr && (type->bounds || type->is(TypeKind::Binary))) {
      const front::Bounds bounds = *front::ordinalBounds(*type);
      universe = fmt::format("[{}..{}]", literal(bounds.low, *type), literal(bounds.high, *type));
    }
    binders += fmt::format("forall {} in {} holds ", placeholder.name, universe);
  }
  return binders.empty() ? text : binders + "( " + text + " )";
}

}  // namespace casm::witness
