#include "ir/function.h"

#include <algorithm>

#include "ir/replacer.h"
#include "ir/rewriter.h"
#include "ir/simulator.h"

namespace casm::ir {

Function::Function(const TermTable& source, const std::vector<Term>& parameters, Term body) {
  std::unordered_map<Term, Term> copies;
  for (const Term parameter : parameters)
    copies[parameter] = scope_.newInput(source.variable(parameter));
  body_ = Rewriter(source, *scope_.terms, [&](Term variable) { return copies.at(variable); })(body);
}

BigInt Function::valueAt(std::span<const BigInt> arguments) const {
  Simulator simulator(scope_);
  for (size_t i = 0; i < arguments.size(); ++i) {
    const Interval& range = terms().range(parameters()[i]);
    simulator.set(parameters()[i], {std::clamp(arguments[i], range.low, range.high)});
  }
  return simulator.at(body_);
}

bool Function::operator==(const Function& other) const {
  if (terms().size() != other.terms().size() || body_ != other.body_) return false;
  for (Term term; term.index() < terms().size(); term.code += 2) {
    const Node& own = terms().node(term);
    const Node& theirs = other.terms().node(term);
    if (own.op != theirs.op || own.operands != theirs.operands || own.detail != theirs.detail ||
        terms().range(term) != other.terms().range(term) ||
        (own.op == Op::Call && *terms().functionOf(term) != *other.terms().functionOf(term)))
      return false;
  }
  return true;
}

namespace {

Term unfoldCall(TermTable& terms, Term call, bool isDeep) {
  if (!terms.is(call.plain(), Op::Call)) return call;
  const std::shared_ptr<const Function> function = terms.functionOf(call);
  const std::vector<Term> arguments = terms.partsOf(terms.node(call).operands[0]);
  Rewriter body(
      function->terms(), terms,
      [&](Term parameter) {
        return terms.narrow(arguments[function->terms().node(parameter).detail],
                            function->terms().range(parameter));
      },
      [&](Term copy) { return isDeep ? unfoldCall(terms, copy, true) : copy; });
  return body(function->body()).negatedIf(call.negated());
}

}  // namespace

TransitionSystem withSharedCalls(TransitionSystem system) {
  TermTable& terms = *system.terms;
  while (true) {
    std::vector<Term> roots;
    system.forEachTerm([&](Term& term) { roots.push_back(term); });
    std::map<const Function*, size_t> calls;
    for (const Term term : coneOf(terms, roots)) {
      if (terms.is(term, Op::Call)) ++calls[terms.functionOf(term).get()];
    }
    std::erase_if(calls, [](const auto& entry) { return entry.second > 1; });
    if (calls.empty()) return system;
    // A body may hold the partner of another call that is alone so far.
    const auto isLeaf = [](const auto& entry) { return !entry.first->terms().hasCalls(); };
    if (!std::ranges::all_of(calls, isLeaf)) std::erase_if(calls, isLeaf);
    Replacer replace(terms, [&](Term original, Term copy) {
      const bool isAlone =
          terms.is(original, Op::Call) && calls.contains(terms.functionOf(original).get());
      return isAlone ? unfoldCall(terms, copy, false) : copy;
    });
    system.forEachTerm([&](Term& term) { term = replace(term); });
  }
}

Term withoutCalls(TermTable& terms, Term term) {
  if (!terms.hasCalls()) return term;
  return Replacer(
      terms, [&](Term /*original*/, Term copy) { return unfoldCall(terms, copy, true); })(term);
}

}  // namespace casm::ir
