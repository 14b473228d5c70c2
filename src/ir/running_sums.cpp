// A SAT solver takes seconds to see that (a - x) + (b + x) is a + b. So the change of a sum in one
// step is worked out here, case by case and in normal form, and a new variable adds it up.
//
// The variable equals the sum for as long as each part stays within its range. One that does not
// makes its frame bad or excluded, whatever the new variable holds. So tests may read the variable,
// and the equality may be a constraint on each frame that is not bad.
#include <algorithm>
#include <set>
#include <unordered_map>

#include "ir/arithmetic.h"
#include "ir/linear.h"
#include "ir/replacer.h"
#include "ir/rewriter.h"
#include "support/scheduler.h"

namespace casm::ir {
namespace {

constexpr size_t kMostSums = 16;
constexpr int64_t kMostSelectorValues = 2048;
constexpr size_t kMostCases = 8192;

using States = std::unordered_map<Term, const State*>;

/// By how much a step changes one sum of state variables.
class Change {
 public:
  Change(TermTable& terms, const States& states, const LinearForm& sum)
      : terms_(terms), states_(states), sum_(sum), rewrite_(terms, terms, [this](Term variable) {
          const auto value = fixed_.find(variable);
          return value == fixed_.end() ? variable : value->second;
        }) {}

  /// Nothing if there are too many cases, or none in which changes cancel.
  std::optional<Term> find() {
    for (const auto& [variable, factor] : sum_.parts) collectSelectors(states_.at(variable)->next);
    const Term change = splitOnSelector(0);
    return cases_ <= kMostCases && cancels_ ? std::optional(change) : std::nullopt;
  }

 private:
  /// The variables that say which part is written, such as the index of an account.
  void collectSelectors(Term next) {
    std::set<Term> seen;
    for (std::vector<Term> pending{next}; !pending.empty();) {
      const Term term = pending.back().plain();
      pending.pop_back();
      if (!seen.insert(term).second) continue;
      const auto [a, b, c] = terms_.node(term).operands;
      if (terms_.is(term, Op::Ite)) pending.insert(pending.end(), {a, b, c});
      if (terms_.is(term, Op::And)) pending.insert(pending.end(), {a, b});
      if (!terms_.is(term, Op::Equal) || !terms_.is(a, Op::Variable) || !terms_.isConstant(b) ||
          sum_.parts.contains(a) || std::ranges::count(selectors_, a) > 0 ||
          combinations_ * terms_.range(a).size() > kMostSelectorValues)
        continue;
      selectors_.push_back(a);
      combinations_ = combinations_ * terms_.range(a).size();
    }
  }

  Term splitOnSelector(size_t position) {
    if (position == selectors_.size()) {
      rewrite_.reset();
      std::vector<LinearForm> changes;
      for (const auto& [variable, factor] : sum_.parts) {
        LinearForm& change = changes.emplace_back();
        change.add(terms_, rewrite_(states_.at(variable)->next), factor);
        change.add(terms_, variable, -factor);
      }
      return splitOnCondition(changes);
    }
    const Term selector = selectors_[position];
    const Interval range = terms_.range(selector);
    Term change = kFalse;
    for (BigInt value = range.low; value <= range.high && cases_ <= kMostCases; value = value + 1) {
      fixed_[selector] = terms_.constant(value);
      const Term inCase = splitOnSelector(position + 1);
      change =
          value == range.low ? inCase : terms_.ite(terms_.equal(selector, value), inCase, change);
    }
    return change;
  }

  LinearForm assuming(const LinearForm& form, Term condition, bool holds) const {
    LinearForm result{{}, form.constant};
    for (const auto& [part, factor] : form.parts) {
      const auto [test, ifTrue, ifFalse] = terms_.node(part).operands;
      const bool decided = terms_.is(part, Op::Ite) && test == condition;
      result.add(terms_, decided ? (holds ? ifTrue : ifFalse) : part, factor);
    }
    return result;
  }

  Term splitOnCondition(const std::vector<LinearForm>& changes) {
    checkpoint(changes.size());
    LinearForm total;
    for (const LinearForm& change : changes) {
      total.constant = total.constant + change.constant;
      for (const auto& [part, factor] : change.parts) total.add(terms_, part, factor);
    }
    const auto choice =
        std::find_if(total.parts.rbegin(), total.parts.rend(),
                     [&](const auto& part) { return terms_.is(part.first, Op::Ite); });
    if (++cases_ > kMostCases || choice == total.parts.rend()) {
      cancels_ = cancels_ || (total.isZero() && !std::ranges::all_of(changes, &LinearForm::isZero));
      return total.toTerm(terms_);
    }
    const Term condition = terms_.node(choice->first).operands[0];
    const auto branch = [&](bool holds) {
      std::vector<LinearForm> simpler;
      simpler.reserve(changes.size());
      for (const LinearForm& change : changes)
        simpler.push_back(assuming(change, condition, holds));
      return splitOnCondition(simpler);
    };
    const Term ifTrue = branch(true);
    return terms_.ite(condition, ifTrue, branch(false));
  }

  TermTable& terms_;
  const States& states_;
  const LinearForm& sum_;
  std::vector<Term> selectors_;
  BigInt combinations_ = 1;
  std::unordered_map<Term, Term> fixed_;
  Rewriter rewrite_;
  size_t cases_ = 0;
  bool cancels_ = false;
};

class RunningSums {
 public:
  explicit RunningSums(const TransitionSystem& system) : result_(system), terms_(*system.terms) {
    for (const State& state : system.states) states_[state.current] = &state;
  }

  TransitionSystem run() {
    Replacer replace(terms_,
                     [this](Term term, Term copy) { return replaceTest(term).value_or(copy); });
    std::vector<Term> bads;
    for (Signal& bad : result_.bads) bads.push_back(bad.term = replace(bad.term));
    if (!equalities_.empty())
      result_.constraints.push_back(terms_.either(terms_.any(bads), terms_.all(equalities_)));
    return std::move(result_);
  }

 private:
  std::optional<Term> replaceTest(Term test) {
    const Node node = terms_.node(test);
    if (node.op != Op::Equal && node.op != Op::Less) return std::nullopt;
    const auto [a, b, unused] = node.operands;
    const auto isSum = [this](Term term) {
      return terms_.is(term, Op::Add) || terms_.is(term, Op::Subtract);
    };
    if (!isSum(a) && !isSum(b)) return std::nullopt;
    LinearForm sum;
    sum.add(terms_, a, 1);
    sum.add(terms_, b, -1);
    const BigInt offset = std::exchange(sum.constant, 0);
    if (sum.parts.size() < 2 || !std::ranges::all_of(sum.parts, [this](const auto& part) {
          return states_.contains(part.first);
        }))
      return std::nullopt;
    if (!variables_.contains(sum.parts) && variables_.size() == kMostSums) return std::nullopt;
    const auto [entry, added] = variables_.try_emplace(sum.parts);
    if (added) entry->second = addVariable(sum);
    const std::optional<Term> variable = entry->second;
    return variable ? std::optional(terms_.binary(node.op, *variable, terms_.constant(-offset)))
                    : std::nullopt;
  }

  std::optional<Term> addVariable(const LinearForm& sum) {
    const std::optional<Term> change = Change(terms_, states_, sum).find();
    if (!change) return std::nullopt;
    LinearForm initial;
    for (const auto& [part, factor] : sum.parts)
      initial.add(terms_, states_.at(part)->initial, factor);
    const Term value = sum.toTerm(terms_);
    const Interval range = terms_.range(value);
    const Term variable = terms_.newVariable({"running sum", range, {}});
    result_.states.push_back({variable, terms_.narrow(initial.toTerm(terms_), range),
                              terms_.narrow(terms_.add(variable, *change), range)});
    equalities_.push_back(terms_.equal(variable, value));
    return variable;
  }

  TransitionSystem result_;
  TermTable& terms_;
  States states_;
  std::map<std::map<Term, BigInt>, std::optional<Term>> variables_;
  std::vector<Term> equalities_;
};

}  // namespace

TransitionSystem withRunningSums(const TransitionSystem& system) {
  return RunningSums(system).run();
}

}  // namespace casm::ir
