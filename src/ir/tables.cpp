// A table has the term's value for each value in the variable's range. Outside that range the two
// may differ, but a variable leaves it only into a frame that is bad or excluded whatever it holds.
#include <span>
#include <unordered_map>

#include "ir/arithmetic.h"
#include "ir/replacer.h"

namespace casm::ir {
namespace {

constexpr int64_t kMostValues = 128;

bool isCostly(Op op) { return op == Op::Multiply || op == Op::Divide || op == Op::Remainder; }

class Tabulator {
 public:
  explicit Tabulator(TermTable& terms) : terms_(terms), supports_(terms.size()) {}

  Term replace(Term term, Term copy) {
    const Node node = terms_.node(term);
    Support& support = supports_[term.index()];
    if (node.op == Op::Variable) {
      support = {term, node.isArray || terms_.range(term).size() > kMostValues};
      return copy;
    }
    support.many = node.isArray;
    support.costly = isCostly(node.op);
    for (const Term operand : std::span(node.operands).first(node.arity())) {
      const Support& below = supports_[operand.index()];
      support.many = support.many || below.many ||
                     (support.variable != kFalse && below.variable != kFalse &&
                      support.variable != below.variable);
      support.variable = std::max(support.variable, below.variable);
      support.costly = support.costly || below.costly;
    }
    if (support.many || !support.costly || support.variable == kFalse) return copy;
    const std::vector<Term>& values = valuesOf(term, support.variable);
    std::vector<size_t> runs;
    for (size_t i = 0; i < values.size(); ++i) {
      if (i == 0 || values[i] != values[i - 1]) runs.push_back(i);
    }
    // The product of a small number and a constant is a few additions.
    if (node.op == Op::Multiply || (!terms_.isBoolean(term) && !isCostly(node.op))) return copy;
    return lookUp(support.variable, values, runs);
  }

 private:
  struct Support {
    Term variable = kFalse;
    bool many = false;  ///< Or one with many values.
    bool costly = false;
  };

  const std::vector<Term>& valuesOf(Term root, Term variable) {
    const Interval range = terms_.range(variable);
    postOrder(
        terms_, root,
        [this](Term term) { return values_.contains(term) || terms_.isConstant(term); },
        [&](Term term) {
          const Node node = terms_.node(term);
          std::vector<Term> values(range.size().toSize());
          for (size_t i = 0; i < values.size(); ++i) {
            std::array<Term, 3> operands = node.operands;
            for (Term& operand : std::span(operands).first(node.arity())) {
              if (!terms_.isConstant(operand))
                operand = values_.at(operand.plain())[i].negatedIf(operand.negated());
            }
            values[i] = term == variable ? terms_.constant(range.low + static_cast<int64_t>(i))
                                         : terms_.rebuild(terms_, term, operands);
            CASM_ASSERT(terms_.isConstant(values[i]));
          }
          values_[term] = std::move(values);
        });
    return values_.at(root);
  }

  /// A binary search among the runs of equal values. All tables of a variable share the
  /// comparisons.
  Term lookUp(Term variable, const std::vector<Term>& values, std::span<const size_t> runs) {
    if (runs.size() == 1) return values[runs[0]];
    const size_t half = runs.size() / 2;
    const Term below =
        terms_.less(variable, terms_.range(variable).low + static_cast<int64_t>(runs[half]));
    const Term ifBelow = lookUp(variable, values, runs.first(half));
    return terms_.ite(below, ifBelow, lookUp(variable, values, runs.subspan(half)));
  }

  TermTable& terms_;
  std::vector<Support> supports_;
  std::unordered_map<Term, std::vector<Term>> values_;
};

}  // namespace

TransitionSystem withTables(const TransitionSystem& system) {
  Tabulator tabulator(*system.terms);
  Replacer replace(*system.terms,
                   [&](Term term, Term copy) { return tabulator.replace(term, copy); });
  TransitionSystem result = system;
  result.forEachTerm([&](Term& term) { term = replace(term); });
  return result;
}

}  // namespace casm::ir
