#include "engine/paths/controls.h"

#include <algorithm>
#include <map>
#include <span>

#include "engine/paths/engines.h"
#include "ir/rewriter.h"

#include "ir/linear.h"
#include "support/scheduler.h"

namespace casm::engine::paths {
namespace {

using ir::Op;
using ir::Term;

/// A register is compared with a few constants, and a program counter with each address.
constexpr size_t kTestsOfDecoder = 5;
constexpr int64_t kFewValues = 16;
/// Of a term that gets a path or a question for each.
constexpr int64_t kMostValues = 64;

std::vector<Term> rootsOf(const ir::TransitionSystem& system) {
  std::vector<Term> roots;
  roots.reserve(system.states.size());
  for (const ir::State& state : system.states) roots.push_back(state.next);
  return roots;
}

/// For each term of the step: the comparisons whose value it decides alone.
std::map<Term, size_t> countTests(const ir::TransitionSystem& system) {
  const ir::TermTable& terms = *system.terms;
  // By term: the lowest term that all its unknowns come through; false for a constant.
  std::vector<std::optional<Term>> sources(terms.size());
  std::map<Term, size_t> tests;
  const auto visit = [&](Term term) {
    const ir::Node& node = terms.node(term);
    Term source = node.op == Op::Variable ? term : ir::kFalse;
    for (const Term operand : std::span(node.operands).first(node.arity())) {
      const Term below = *sources[operand.index()];
      if (below != ir::kFalse) source = source == ir::kFalse || source == below ? below : term;
    }
    sources[term.index()] = source;
    if ((node.op == Op::Equal || node.op == Op::Less) && source != term) ++tests[source];
  };
  for (const Term root : rootsOf(system))
    ir::postOrder(
        terms, root, [&](Term term) { return sources[term.index()].has_value(); }, visit);
  return tests;
}

/// The variables that the addresses of the reads in the terms are made of.
std::unordered_set<Term> addressesIn(const ir::TermTable& terms, const std::vector<Term>& roots) {
  std::vector<Term> indices;
  for (const Term part : ir::coneOf(terms, roots)) {
    if (terms.is(part, Op::Select)) indices.push_back(terms.node(part).operands[1]);
  }
  return ir::coneOf(terms, indices);
}

/// A copy may be smaller than its original as it is, so only copies are compared.
size_t sizeOfStep(const ir::TransitionSystem& system, Term fixed = ir::kFalse,
                  const BigInt& value = 0) {
  ir::TermTable terms;
  ir::Rewriter copy(*system.terms, terms, [&](Term each) {
    return each == fixed ? terms.constant(value) : terms.newVariable(system.terms->variable(each));
  });
  std::vector<Term> roots = rootsOf(system);
  for (Term& root : roots) root = copy(root);
  return ir::coneOf(terms, roots).size();
}

bool isMode(const ir::TransitionSystem& system, Term variable, size_t wholeSize) {
  const ir::Interval& range = system.terms->range(variable);
  for (BigInt value = range.low; value <= range.high; value = value + 1) {
    if (4 * sizeOfStep(system, variable, value) <= 3 * wholeSize) return true;
  }
  return false;
}

std::optional<size_t> findSelector(const ir::TransitionSystem& system,
                                   const std::map<Term, size_t>& tests) {
  // A pointer into a table is compared with each of its values, and gains nothing.
  constexpr int64_t kTestsOfValue = 4;
  constexpr int64_t kMostPositions = 128;
  constexpr size_t kLeastTests = 32;
  std::optional<size_t> best;
  size_t most = kLeastTests;
  for (size_t i = 0; i < system.states.size(); ++i) {
    const auto count = tests.find(system.states[i].current);
    if (count == tests.end() || count->second < most) continue;
    const BigInt values = system.terms->range(count->first).size();
    if (values > kMostPositions || values * kTestsOfValue > static_cast<int64_t>(count->second))
      continue;
    most = count->second;
    best = i;
  }
  return best;
}

bool mayBeControl(const ir::TermTable& terms, const ir::State& state) {
  return !terms.node(state.current).isArray && state.next != state.current &&
         terms.isConstant(state.initial);
}

}  // namespace

Controls::Controls(const ir::TransitionSystem& system) {
  const ir::TermTable& terms = *system.terms;
  const std::map<Term, size_t> tests = countTests(system);
  selector = findSelector(system, tests);
  std::unordered_set<Term> decoded;
  for (const auto& [source, count] : tests) {
    if (count < kTestsOfDecoder) continue;
    decoded.insert(source);
    if (instruction == ir::kFalse || count > tests.at(instruction)) instruction = source;
    if (!terms.is(source, Op::Variable)) fetches.push_back(source);
  }
  decoded.merge(addressesIn(terms, fetches));
  for (size_t i = 0; i < system.states.size(); ++i) {
    if (decoded.contains(system.states[i].current) && mayBeControl(terms, system.states[i]))
      states.push_back(i);
  }
}

std::vector<size_t> findModes(const ir::TransitionSystem& system, const Controls& controls) {
  constexpr size_t kMostToTry = 24;
  const ir::TermTable& terms = *system.terms;
  std::vector<size_t> small;
  for (size_t i = 0; i < system.states.size(); ++i) {
    if (mayBeControl(terms, system.states[i]) && std::ranges::count(controls.states, i) == 0 &&
        terms.range(system.states[i].current).size() <= kFewValues)
      small.push_back(i);
  }
  if (small.size() > kMostToTry) return {};
  const size_t wholeSize = sizeOfStep(system);
  std::erase_if(small,
                [&](size_t i) { return !isMode(system, system.states[i].current, wholeSize); });
  return small;
}

std::optional<std::pair<Term, Term>> findSplit(ir::TermTable& terms, Term term,
                                               const PathCondition& known) {
  constexpr size_t kMostParts = 400;
  std::optional<Term> first;
  std::unordered_set<Term> seen;
  for (std::vector<Term> pending{term}; !pending.empty();) {
    const Term part = pending.back();
    pending.pop_back();
    if (terms.isConstant(part) || !seen.insert(part).second) continue;
    const ir::Node& node = terms.node(part);
    const bool isSmall = terms.range(part).size() <= kMostValues;
    if (terms.isBoolean(part) || (isSmall && node.op != Op::Ite && node.op != Op::Narrow)) {
      if (!first) first = part;
    } else if (node.op == Op::Variable || node.op >= Op::Select || seen.size() > kMostParts) {
      return std::nullopt;
    } else {
      for (size_t i = node.arity(); i-- > 0;) pending.push_back(node.operands[i]);
    }
  }
  if (!first) return std::nullopt;
  // Where a loop ends, its length is known, and with it each address that was computed from it.
  const auto [tested, value, unused] = terms.node(*first).operands;
  if (terms.is(first->plain(), Op::Equal) && terms.isConstant(value) &&
      terms.is(tested, Op::Unsigned) && terms.range(tested).size() <= kMostValues &&
      known.decide(*first) == *first)
    return std::pair(tested, value);
  const ir::Interval range = terms.range(*first);
  for (BigInt each = range.high; each >= range.low; each = each - 1) {
    const Term constant = terms.constant(each);
    if (known.decide(terms.equal(*first, constant)) != ir::kFalse)
      return std::pair(*first, constant);
  }
  return std::nullopt;
}

std::optional<Term> findDominantVariable(const ir::TermTable& terms, Term selection) {
  std::map<Term, size_t> counts;
  for (const Term part : ir::coneOf(terms, {selection})) {
    if (!terms.is(part, Op::Ite) && part != selection.plain()) continue;
    const Term condition = terms.is(part, Op::Ite) ? terms.node(part).operands[0] : part;
    for (const Term conjunct : ir::conjunctsOf(terms, condition)) {
      if (terms.is(conjunct.plain(), Op::Variable) && terms.isBoolean(conjunct))
        ++counts[conjunct.plain()];
    }
  }
  const auto most =
      std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
  return most == counts.end() ? std::nullopt : std::optional(most->first);
}

std::optional<Term> findOverwrite(const ir::TermTable& terms, Term word) {
  Term original = word;
  while (terms.is(original, Op::Ite)) original = terms.node(original).operands[2];
  if (original == word || !terms.isConstant(original)) return std::nullopt;
  return terms.node(word).operands[0];
}

std::optional<Cases> findSmallFactor(const ir::TermTable& terms, Term term) {
  constexpr size_t kWidestFactor = 12;
  std::optional<std::pair<size_t, Term>> best;
  for (const Term part : ir::coneOf(terms, {term})) {
    const auto [a, b, unused] = terms.node(part).operands;
    if (!terms.is(part, Op::Multiply) || terms.isConstant(b)) continue;
    for (const Term factor : {a, b}) {
      const std::pair candidate(terms.range(factor).width(), factor);
      if (candidate.first <= kWidestFactor && (!best || candidate < *best) &&
          terms.range(factor) == ir::Interval::ofUnsigned(candidate.first))
        best = candidate;
    }
  }
  if (!best) return std::nullopt;
  return Cases{best->second, terms.range(best->second)};
}

std::optional<Cases> findSmallIndex(const ir::TermTable& terms, Term condition) {
  const std::unordered_set<Term> addresses = addressesIn(terms, {condition});
  for (const Term conjunct : ir::conjunctsOf(terms, condition)) {
    const auto [index, length, unused] = terms.node(conjunct).operands;
    if (!terms.is(conjunct, Op::Less) || !addresses.contains(index)) continue;
    const ir::Interval values{terms.range(index).low, terms.range(length).high - 1};
    if (values.size() <= kMostValues) return Cases{index, values};
  }
  return std::nullopt;
}

}  // namespace casm::engine::paths

namespace casm::engine {

ControlTraits controlTraitsOf(const ir::TransitionSystem& system) {
  // A protocol has a control for each process.
  constexpr size_t kMostOfMachine = 3;
  const paths::Controls controls(system);
  std::vector<ir::Term> next;
  next.reserve(controls.states.size());
  for (const size_t control : controls.states) next.push_back(system.states[control].next);
  const std::unordered_set<ir::Term> cone = ir::coneOf(*system.terms, next);
  const bool isDriven =
      std::ranges::any_of(system.inputs, [&](ir::Term input) { return cone.contains(input); });
  return {!next.empty() && next.size() <= kMostOfMachine, !next.empty() && !isDriven,
          !system.hasMemories() && controls.selector.has_value()};
}

}  // namespace casm::engine
