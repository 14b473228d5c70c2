#include "engine/queries.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "engine/solver/word_solver.h"
#include "ir/transforms.h"
#include "ir/unroller.h"

namespace casm::engine {

using ir::Term;

std::vector<bool> reachable(const ir::TransitionSystem& whole, const std::vector<Probe>& probes,
                            const Options& options) {
  std::vector<Term> roots;
  roots.reserve(probes.size());
  for (const Probe& probe : probes) roots.push_back(probe.term);
  const ir::TransitionSystem system = ir::coneOfInfluence(whole, roots);
  ir::TermTable terms;
  ir::Unroller unroller(system, terms, ir::Unroller::Start::Initial);
  const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, options);
  std::vector<bool> reached(probes.size());
  for (;; unroller.advance()) {
    std::vector<std::pair<size_t, Term>> open;
    for (size_t i = 0; i < probes.size(); ++i) {
      if (!reached[i] && probes[i].term != ir::kFalse && unroller.frame() < probes[i].frames)
        open.emplace_back(i, unroller.at(probes[i].term));
    }
    if (open.empty()) return reached;
    solver->require(terms.both(unroller.constraint(), !unroller.bad()));
    while (true) {
      std::vector<Term> goals;
      goals.reserve(open.size());
      for (const auto& [probe, term] : open) goals.push_back(reached[probe] ? ir::kFalse : term);
      solver->expect(goals);
      if (!solver->satisfiable(terms.any(goals))) break;
      for (const auto& [probe, term] : open)
        reached[probe] = reached[probe] || solver->value(term) == BigInt(1);
    }
  }
}

std::optional<size_t> longestRun(const ir::TransitionSystem& whole, size_t frames,
                                 const Options& options) {
  ir::TransitionSystem system = whole;
  system.bads.clear();
  system = ir::coneOfInfluence(system);
  ir::TermTable terms;
  ir::Unroller unroller(system, terms, ir::Unroller::Start::Initial);
  const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, options);
  for (; unroller.frame() < frames; unroller.advance()) {
    const Term constraint = unroller.constraint();
    if (constraint != ir::kTrue && !solver->satisfiable(constraint)) return unroller.frame();
    solver->require(constraint);
  }
  return std::nullopt;
}

std::optional<ir::Valuation> inputsSatisfying(const ir::TransitionSystem& whole,
                                              const ir::Trace& trace, Term condition,
                                              const Options& options) {
  const ir::TransitionSystem system = ir::coneOfInfluence(whole, {condition});
  ir::TermTable terms;
  ir::Unroller run(system, terms, ir::Unroller::Start::Initial, &trace);
  while (run.frame() + 1 < trace.size()) run.advance();
  ir::Unroller last(system, terms, run.states());
  const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, options);
  if (!solver->satisfiable(last.at(condition))) return std::nullopt;
  return last.trace(0, [&](Term term) { return solver->value(term); })[0];
}

}  // namespace casm::engine
