// The engines for a system with calls.
#include <algorithm>

#include "engine/bits/engines.h"
#include "engine/bits/opaque/stage_claims.h"
#include "engine/core/unrolling.h"
#include "ir/function.h"
#include "support/text.h"

namespace casm::engine {
namespace {

using ir::Term;
using Start = ir::Unroller::Start;

/// What `findStageFacts` leaves to the others.
struct Strengthened {
  std::optional<ir::TransitionSystem> system;
  std::vector<Term> facts;  ///< True in each frame that a run gets to without a bad signal.
};

/// Houdini (Flanagan and Leino, 2001): drops claims until none of the rest can be the first to
/// fail.
std::vector<StageClaim> keepInductive(const ir::TransitionSystem& system,
                                      std::vector<StageClaim> claims, const Options& options) {
  for (const Start start : {Start::Initial, Start::Anywhere}) {
    ir::TermTable terms;
    const std::unique_ptr<WordSolver> solver = makeAbstractSolver(terms, options);
    ir::Unroller run(system, terms, start);
    std::unordered_map<Term, Term> before;
    if (start == Start::Anywhere) {
      solver->require(run.good());
      for (const StageClaim& claim : claims) before[claim.term] = run.at(claim.term);
      run.advance();
    }
    // Not the bad signals: the whole of a specification stands behind those.
    solver->require(run.constraint());
    while (true) {
      std::vector<Term> assumed;
      std::vector<Term> wanted;
      for (const StageClaim& claim : claims) {
        if (start == Start::Anywhere) assumed.push_back(before[claim.term]);
        wanted.push_back(run.at(claim.term));
      }
      solver->expect(wanted);
      if (!solver->satisfiable(terms.both(terms.all(assumed), !terms.all(wanted)))) break;
      const size_t dropped = std::erase_if(claims, [&](const StageClaim& claim) {
        const Term after = run.at(claim.term);
        return after == ir::kFalse || solver->value(after) == BigInt(0);
      });
      CASM_ASSERT(dropped > 0);
    }
  }
  return claims;
}

void searchWithFacts(Job& job, MakeSolver makeSolver) {
  const Strengthened& known = job.problem.shared.get<Strengthened>();
  if (!known.system) return;
  ir::TransitionSystem system = known.system->withOwnTerms();
  Term holds = system.terms->all(known.facts);
  for (const ir::Signal& bad : system.bads) holds = system.terms->either(holds, bad.term);
  system.constraints.push_back(holds);
  ir::TermTable terms;
  ir::Unroller run(system, terms, Start::Initial);
  const std::unique_ptr<WordSolver> solver = makeSolver(terms, job.options);
  if (searchFrames(run, *solver, job) == BmcEnd::Reached && makeSolver != makeUninterpretedSolver)
    job.reportTrace({run.trace(run.frame(), [&](Term term) { return solver->value(term); })});
}

/// With the bodies in the place of the calls, a solver sees which arguments a result does not
/// depend on, as where a stage does not wait for an operand that the instruction has no use for.
Strengthened opened(const Strengthened& known) {
  if (!known.system) return known;
  Strengthened result{known.system->withOwnTerms(), known.facts};
  const auto open = [&](Term& term) { term = ir::withoutCalls(*result.system->terms, term); };
  result.system->forEachTerm(open);
  std::ranges::for_each(result.facts, open);
  return result;
}

void induceWithFacts(Job& job, const Strengthened& known, MakeSolver makeSolver) {
  if (!known.system) return;
  const ir::TransitionSystem system = withLemmas(*known.system, known.facts);
  ir::TermTable terms;
  ir::Unroller path(system, terms, Start::Anywhere);
  Proof proof = induceOnPath(path, *makeSolver(terms, job.options), job, 1);
  proof.system = known.system->withOwnTerms();
  proof.lemmas = known.facts;
  proof.checker = makeSolver;

  awaitSafeFrames(proof.depth, job);
  job.reportProof(std::move(proof));
}

}  // namespace

void findStageFacts(Job& job) {
  const ir::TransitionSystem system = ir::withSharedCalls(job.problem.system.withOwnTerms());
  std::vector<Term> facts;
  if (job.options.uses(Reduction::Stages))
    facts = strongestOf(keepInductive(system, guessStageClaims(system), job.options));
  job.size = counted(facts.size(), "fact");
  Proof proof{.method = Proof::Method::Induction,
              .system = system,
              .depth = 1,
              .lemmas = facts,
              .checker = makeRefiningSolver};
  for (const ir::Signal& bad : std::exchange(proof.system.bads, {}))
    proof.system.constraints.push_back(!bad.term);
  if (const std::optional<std::string> flaw = findFlaw(proof, job.options))
    throw InternalError("the facts about the stages do not check: it is false that " + *flaw);
  job.problem.shared.get<Strengthened>() = {system, facts};
}

void runAbstractBmc(Job& job) { searchWithFacts(job, makeUninterpretedSolver); }
void runRefinedBmc(Job& job) { searchWithFacts(job, makeRefiningSolver); }
void runUnfoldedBmc(Job& job) { searchWithFacts(job, makeBitSolver); }

void runAbstractInduction(Job& job) {
  induceWithFacts(job, job.problem.shared.get<Strengthened>(), makeAbstractSolver);
}

void runOpenInduction(Job& job) {
  induceWithFacts(job, opened(job.problem.shared.get<Strengthened>()), makeAbstractSolver);
}

void runRefinedInduction(Job& job) {
  induceWithFacts(job, job.problem.shared.get<Strengthened>(), makeRefiningSolver);
}

}  // namespace casm::engine
