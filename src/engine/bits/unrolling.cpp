#include "engine/core/unrolling.h"

#include <fmt/core.h>

#include "engine/bits/engines.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

/// After how many frames the unrolling alone shows that every run has come to rest, as after a
/// fixed number of rounds.
std::optional<size_t> framesToRest(const ir::TransitionSystem& system) {
  constexpr size_t kMostTerms = 20'000;
  constexpr size_t kMostFrames = 500;
  ir::TermTable terms;
  ir::Unroller run(system, terms, ir::Unroller::Start::Initial);
  while (terms.size() < kMostTerms && run.frame() < kMostFrames) {
    const std::vector<ir::Term> before = run.states();
    run.advance();
    checkpoint(1 + before.size() / 4);
    if (run.frame() > 1 && run.states() == before) return run.frame() + 1;
  }
  return std::nullopt;
}

}  // namespace

void runBmc(Job& job) {
  const ir::TransitionSystem& system = job.problem.summed;
  if (const std::optional<size_t> frames = job.query.bound ? std::nullopt : framesToRest(system)) {
    job.report({Progress::Phase::Finishing});
    // A search that finds nothing would end in the check of this proof, which does the same work.
    if (job.options.uses(Reduction::Standstill) && job.options.solver == "cadical") {
      job.size = fmt::format("at rest in {} states", *frames);
      Proof proof{Proof::Method::Standstill, system, *frames};
      if (!findFlaw(proof, job.options, [&](size_t safe) { job.reportSafeFrames(safe); }))
        return job.acceptProof(std::move(proof));
    }
  }
  ir::TermTable terms;
  ir::Unroller run(system, terms, ir::Unroller::Start::Initial);
  const std::unique_ptr<WordSolver> solver = makeSolver(terms, job.options);
  const BmcEnd end = searchFrames(run, *solver, job);
  if (end == BmcEnd::Reached)
    job.reportTrace({run.trace(run.frame(), [&](ir::Term term) { return solver->value(term); })});
  if (end == BmcEnd::AtRest) job.reportProof({Proof::Method::Standstill, system, run.frame() + 1});
}

void runInduction(Job& job) {
  ir::TermTable terms;
  ir::Unroller path(job.problem.summedPlain, terms, ir::Unroller::Start::Anywhere);
  Proof proof = induceOnPath(path, *makeBitSolver(terms, job.options), job);
  awaitSafeFrames(proof.depth, job);
  job.reportProof(std::move(proof));
}

void runRest(Job& job) {
  const ir::TransitionSystem& system = job.problem.summed;
  ir::TermTable terms;
  ir::Unroller run(system, terms, ir::Unroller::Start::Initial);
  const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, job.options);
  for (size_t next = 2;;) {
    solver->require(run.constraint());
    if (run.frame() == next) {
      if (!solver->satisfiable(ir::kTrue)) break;
      next += 1 + next / 4;
      job.size = solver->size();
      job.report({Progress::Phase::Searching, run.frame()});
    }
    const std::vector<ir::Term> before = run.states();
    run.advance();
    checkpoint(1 + before.size() / 4);
    if (run.frame() > 1)
      solver->require(ir::statesDifferSomewhere(system, terms, before, run.states()));
  }
  awaitSafeFrames(run.frame() + 1, job);
  job.reportProof({Proof::Method::Standstill, system, run.frame() + 1});
}

}  // namespace casm::engine
