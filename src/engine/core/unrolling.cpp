#include "engine/core/unrolling.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "support/scheduler.h"

namespace casm::engine {
namespace {

using ir::Term;

/// Two frames in which the solver's model has the same words, and which may yet be the same state.
std::optional<std::pair<size_t, size_t>> findRepetition(
    const ir::TermTable& terms, const std::vector<std::vector<Term>>& frames, size_t first,
    const Proof& proof, WordSolver& solver) {
  std::map<std::vector<std::optional<BigInt>>, size_t> seen;
  for (size_t frame = first; frame < frames.size(); ++frame) {
    std::vector<std::optional<BigInt>> values;
    for (const Term state : frames[frame]) {
      if (!terms.node(state).isArray) values.push_back(solver.value(state));
    }
    const auto [entry, added] = seen.emplace(std::move(values), frame);
    const std::pair pair(std::exchange(entry->second, frame), frame);
    if (!added && std::ranges::count(proof.distinct, pair) == 0) return pair;
  }
  return std::nullopt;
}

}  // namespace

BmcEnd searchFrames(ir::Unroller& run, WordSolver& solver, Job& job) {
  ir::TermTable& terms = run.terms();
  const std::optional<size_t>& bound = job.query.bound;
  std::vector<Term> before;
  for (size_t size = 0;; size = terms.size(), run.advance()) {
    const size_t frame = run.frame();
    // The initial state may depend on the inputs of frame 0, so the first step is a case apart.
    const Term moved = frame > 1 ? statesDiffer(terms, before, run.states()) : ir::kTrue;
    // A shortest run to a bad signal never stays in a state.
    if (job.options.uses(Reduction::NoStutter) && moved != ir::kFalse) solver.require(moved);
    solver.require(run.constraint());
    const Term bad = run.bad();
    if (frame >= job.safeFrames()) {
      // Until a limit is raised the system is faithful, so what another has shown holds for it too.
      const bool reachable =
          solver.satisfiable(frame < job.query.framesWithoutViolation() ? run.doubt() : bad);
      job.size = solver.size();
      if (reachable) return BmcEnd::Reached;
      job.reportSafeFrames(frame + 1);
    }
    if (job.options.uses(Reduction::ProvenFrames)) solver.require(!bad);
    checkpoint(4 + run.states().size() / 16 + (terms.size() - size) / 4);
    if (bound && (moved == ir::kFalse || frame == *bound)) {
      job.reportSafeFrames(*bound + 1);
      return BmcEnd::Bounded;
    }
    if (moved == ir::kFalse) return BmcEnd::AtRest;
    before = run.states();
  }
}

Proof induceOnPath(ir::Unroller& path, WordSolver& solver, Job& job, size_t firstSimple) {
  Proof proof{Proof::Method::Induction, path.system()};
  std::vector<std::vector<Term>> frames;
  const auto canFail = [&] {
    while (solver.satisfiable(path.bad())) {
      // The constraints that keep the path simple come only when a model breaks one (Eén and
      // Sörensson, 2003).
      const auto repeated = job.query.isOverIntegers && path.system().hasMemories()
                                ? std::nullopt
                                : findRepetition(path.terms(), frames, firstSimple, proof, solver);
      if (!repeated) return true;
      proof.distinct.push_back(*repeated);
      solver.require(ir::statesDifferSomewhere(path.system(), path.terms(), frames[repeated->first],
                                               frames[repeated->second]));
    }
    return false;
  };
  for (;; path.advance()) {
    frames.push_back(path.states());
    solver.expect(path.states());
    solver.require(path.constraint());
    if (!canFail()) break;
    solver.require(path.good());
    job.size = "k = " + std::to_string(path.frame()) + ", " + solver.size();
    checkpoint(path.states().size());
    job.report({Progress::Phase::Searching, path.frame()});
  }
  proof.depth = path.frame();
  return proof;
}

void awaitSafeFrames(size_t frames, Job& job) {
  job.report({Progress::Phase::Waiting});
  for (; job.safeFrames() < frames; checkpoint(100))
    std::this_thread::sleep_for(std::chrono::microseconds(100));
}

}  // namespace casm::engine
