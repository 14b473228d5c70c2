#include "engine/portfolio/queries.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "engine/core/proof.h"
#include "engine/integers/script.h"
#include "engine/solvers/word_solver.h"
#include "ir/function.h"
#include "ir/rewriter.h"
#include "ir/transforms.h"
#include "ir/unroller.h"
#include "support/interrupt.h"
#include "support/scheduler.h"

namespace casm::engine {

using ir::Term;

std::vector<bool> reachable(const ir::TransitionSystem& whole, const std::vector<Probe>& probes,
                            const Options& options,
                            const std::function<void(size_t, const ir::Trace&)>& onReached) {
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
      const auto valueOf = [&](Term term) { return solver->value(term); };
      const ir::Trace trace = onReached ? unroller.trace(unroller.frame(), valueOf) : ir::Trace();
      for (const auto& [probe, term] : open) {
        if (reached[probe] || valueOf(term) != BigInt(1)) continue;
        reached[probe] = true;
        if (onReached) onReached(probe, trace);
      }
    }
  }
}

namespace {

ir::TransitionSystem withoutBads(ir::TransitionSystem system, const std::vector<Term>& roots) {
  system.bads.clear();
  return ir::coneOfInfluence(system, roots);
}

}  // namespace

std::optional<ir::Valuation> findStart(const ir::TransitionSystem& whole, const Options& options) {
  const ir::TransitionSystem system = withoutBads(whole, {});
  ir::TermTable terms;
  ir::Unroller run(system, terms, ir::Unroller::Start::Initial);
  const Term constraint = run.constraint();
  if (constraint == ir::kTrue) return ir::Valuation();
  const auto isFinite = [&](Term term) { return terms.range(term).isFinite(); };
  if (std::ranges::all_of(ir::coneOf(terms, {constraint}), isFinite)) {
    const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, options);
    if (!solver->satisfiable(constraint)) return std::nullopt;
    return run.trace(0, [&](Term term) { return solver->value(term); })[0];
  }
  const std::optional<ir::Valuation> values = valuesSatisfying(terms, constraint, options);
  if (!values) return std::nullopt;
  return run.trace(0, [&](Term term) {
    return values->words.contains(term) ? std::optional(values->words.at(term)) : std::nullopt;
  })[0];
}

RunLength longestRun(const ir::TransitionSystem& whole, Term stops, Term moves, size_t frames,
                     uint64_t effort, const Options& options) {
  const ir::TransitionSystem system = withoutBads(whole, {stops, moves});
  RunLength result;
  const auto search = [&] {
    ir::TermTable terms;
    ir::Unroller run(system, terms, ir::Unroller::Start::Initial);
    const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, options);
    // A circle of any length returns to a frame whose number is a power of two.
    std::vector<std::vector<Term>> anchors;
    for (Term moved = ir::kTrue;; run.advance()) {
      const size_t size = terms.size();
      const Term allowed = terms.both(moved, run.constraint());
      if (allowed != ir::kTrue && !solver->satisfiable(allowed)) return RunLength::Kind::CutOff;
      solver->require(allowed);
      result.frames = run.frame() + 1;
      Term circles = ir::kFalse;
      for (const std::vector<Term>& anchor : anchors)
        circles = terms.either(circles, !statesDiffer(terms, anchor, run.states()));
      if (result.frames == frames || solver->satisfiable(terms.either(run.at(stops), circles)))
        return RunLength::Kind::Unhindered;
      if (std::has_single_bit(run.frame())) anchors.push_back(run.states());
      moved = run.at(moves);
      checkpoint(4 + system.states.size() / 16 + (terms.size() - size) / 4);
    }
  };
  try {
    withinEffort(effort, [&] { result.kind = search(); });
  } catch (const Interrupted&) {
    result.kind = RunLength::Kind::Open;
  }
  return result;
}

std::optional<ir::Valuation> valuesSatisfying(ir::TermTable& terms, Term condition,
                                              const Options& options) {
  if (terms.isConstant(condition))
    return condition == ir::kTrue ? std::optional(ir::Valuation()) : std::nullopt;
  condition = ir::Rewriter(
      terms, terms, [](Term variable) { return variable; })(ir::withoutCalls(terms, condition));
  std::vector<Term> words;
  bool finite = true;
  for (const Term term : ir::coneOf(terms, {condition})) {
    finite = finite && terms.range(term).isFinite() && !terms.node(term).isArray;
    if (terms.is(term, ir::Op::Variable) && !terms.node(term).isArray) words.push_back(term);
  }
  ir::Valuation values;
  if (finite) {
    const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, options);
    if (!solver->satisfiable(condition)) return std::nullopt;
    for (const Term word : words)
      values.words[word] = solver->value(word).value_or(terms.range(word).simplest());
    return values;
  }
  if (!Z3::isInstalled()) throw SolverFailure("unbounded Integers need z3, which is not on PATH");
  IntegerSolver solver(options, false);
  ir::Rewriter copy(terms, solver.terms, [&](Term variable) {
    return solver.terms.newVariable(terms.variable(variable));
  });
  const Outcome outcome = solver.check({copy(condition)});
  if (outcome == Outcome::Unsat) return std::nullopt;
  if (outcome == Outcome::Unknown || solver.isAbstract())
    throw SolverFailure("z3 cannot tell which steps a state has");
  for (const Term word : words) values.words[word] = solver.values({copy(word)})[0];
  return values;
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
