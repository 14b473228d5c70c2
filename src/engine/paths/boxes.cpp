// Interval analysis with a partition by one small variable (Mauborgne and Rival, 2005). The step is
// split once for each value of that variable and each next value. The intervals then come from the
// terms themselves, as in an unrolling: each encloses what its term can be.
#include <fmt/core.h>

#include <map>
#include <set>

#include "engine/paths/controls.h"
#include "engine/paths/engines.h"
#include "engine/paths/unfolding.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

using ir::Term;
using paths::Unfolding;

/// An interval for each state.
using Box = std::vector<ir::Interval>;

struct Edge {
  std::vector<Term> next;
  Term bad;  ///< In the next frame.
};

ir::TransitionSystem startingAnywhere(const ir::TransitionSystem& original) {
  ir::TransitionSystem system = original.withOwnTerms();
  for (ir::State& state : system.states)
    state.initial = system.newInput(system.terms->variable(state.current));
  return system;
}

class Partition {
 public:
  Partition(Job& job, size_t selector)
      : job_(job),
        system_(job.problem.system),
        selector_(selector),
        anywhere_(startingAnywhere(system_)),
        unfolding_(anywhere_, false),
        rest_(unfolding_.open().begin()),
        variables_(rest_->states) {}

  void run() {
    constexpr size_t kMostFrames = 1000;
    ir::TermTable terms;
    ir::Unroller start(system_, terms, ir::Unroller::Start::Initial);
    if (start.bad() != ir::kFalse) return giveUp(0);
    Box initial;
    for (const Term state : start.states()) initial.push_back(terms.range(state));
    std::map<BigInt, Box> grown;
    include(initial, grown);
    for (size_t frame = 1; !grown.empty(); ++frame) {
      job_.reportSafeFrames(frame);
      if (frame > job_.query.bound.value_or(kMostFrames)) return;
      for (const auto& [value, box] : std::exchange(grown, {})) {
        if (!stepFrom(value, box, grown)) return giveUp(frame);
      }
      job_.size = fmt::format("{} values, {} frames", boxes_.size(), frame);
    }
    job_.query.bound ? job_.reportSafeFrames(*job_.query.bound + 1) : prove();
  }

 private:
  void giveUp(size_t frame) {
    job_.obstacle = fmt::format("its intervals say nothing of state {}", frame);
  }

  void include(Box box, std::map<BigInt, Box>& grown) {
    const ir::Interval values = box[selector_];
    for (BigInt value = values.low; value <= values.high; value = value + 1) {
      box[selector_] = {value, value};
      auto [known, hasGrown] = boxes_.try_emplace(value, box);
      for (size_t i = 0; i < box.size(); ++i) {
        if (known->second[i].contains(box[i])) continue;
        known->second[i] = known->second[i].hull(box[i]);
        hasGrown = true;
      }
      if (hasGrown) grown[value] = known->second;
    }
  }

  /// The last few inputs are split one by one: steps that keep the value look alike to the
  /// selector.
  std::optional<std::pair<Term, Term>> findSplit(const Unfolding::Bundle& bundle,
                                                 const BigInt& value) {
    constexpr size_t kMostInputs = 4;
    ir::TermTable& terms = *unfolding_.terms();
    const Term next = bundle.states[selector_];
    if (!terms.isConstant(next)) {
      const std::optional<Term> variable = paths::findDominantVariable(terms, next);
      return variable ? std::pair(*variable, ir::kTrue)
                      : paths::findSplit(terms, next, bundle.condition);
    }
    if (terms.value(next) != value) return std::nullopt;
    std::set<Term> inputs;
    for (const Term term : ir::coneOf(terms, bundle.states)) {
      if (terms.is(term, ir::Op::Variable) && terms.isBoolean(term) &&
          std::ranges::count(variables_, term) == 0)
        inputs.insert(term);
    }
    if (inputs.empty() || inputs.size() > kMostInputs) return std::nullopt;
    return std::pair(*inputs.begin(), ir::kTrue);
  }

  /// Between them they have every step from a state with this value.
  const std::vector<Edge>& edgesFrom(const BigInt& value) {
    constexpr size_t kMostEdges = 256;
    const auto [entry, added] = edges_.try_emplace(value);
    if (!added) return entry->second;
    ir::TermTable& terms = *unfolding_.terms();
    std::vector<Unfolding::Handle> pending{rest_};
    rest_ = unfolding_.split(rest_, variables_[selector_], terms.constant(value));
    unfolding_.examine(pending[0]);
    unfolding_.step(pending[0]);
    while (!pending.empty()) {
      const Unfolding::Handle bundle = pending.back();
      const auto split = pending.size() + entry->second.size() < kMostEdges
                             ? findSplit(*bundle, value)
                             : std::nullopt;
      if (split && bundle->condition.term() != ir::kFalse) {
        pending.push_back(unfolding_.split(bundle, split->first, split->second));
        continue;
      }
      if (bundle->condition.term() != ir::kFalse)
        entry->second.push_back(
            {bundle->states, unfolding_.terms()->any(unfolding_.badSignals(bundle))});
      unfolding_.close(bundle);
      pending.pop_back();
    }
    return entry->second;
  }

  /// False if a step may lead to a bad signal.
  bool stepFrom(const BigInt& value, const Box& box, std::map<BigInt, Box>& grown) {
    const std::vector<Edge>& edges = edgesFrom(value);
    const ir::TermTable& source = *unfolding_.terms();
    ir::TermTable terms;
    ir::Rewriter within(source, terms, [&](Term variable) {
      const size_t position = std::ranges::find(variables_, variable) - variables_.begin();
      return terms.newVariable(
          {"", position < box.size() ? box[position] : source.range(variable), {}});
    });
    Box next = box;
    for (const Edge& edge : edges) {
      checkpoint(1 + box.size() / 16);
      if (within(edge.bad) != ir::kFalse) return false;
      for (size_t i = 0; i < next.size(); ++i) next[i] = terms.range(within(edge.next[i]));
      include(next, grown);
    }
    return true;
  }

  void prove() {
    Proof proof{Proof::Method::Induction, system_.withOwnTerms(), 1};
    ir::TermTable& terms = *proof.system.terms;
    const Term selector = system_.states[selector_].current;
    std::vector<Term> known;
    for (const auto& [value, box] : boxes_) {
      std::vector<Term> bounds;
      for (size_t i = 0; i < box.size(); ++i) {
        if (i != selector_) bounds.push_back(terms.within(system_.states[i].current, box[i]));
      }
      known.push_back(terms.equal(selector, value));
      proof.lemmas.push_back(terms.either(!known.back(), terms.all(std::move(bounds))));
    }
    proof.lemmas.push_back(terms.any(std::move(known)));
    job_.reportProof(std::move(proof));
  }

  Job& job_;
  const ir::TransitionSystem& system_;
  const size_t selector_;
  const ir::TransitionSystem anywhere_;
  Unfolding unfolding_;
  Unfolding::Handle rest_;  ///< The states whose value has no edges yet.
  const std::vector<Term> variables_;
  std::map<BigInt, std::vector<Edge>> edges_;
  std::map<BigInt, Box> boxes_;  ///< By value: all states of the frames so far.
};

}  // namespace

void runIntervals(Job& job) {
  const std::optional<size_t> selector = paths::Controls(job.problem.system).selector;
  if (!selector) return void(job.obstacle = "no small variable selects what a step does");
  Partition(job, *selector).run();
}

}  // namespace casm::engine
