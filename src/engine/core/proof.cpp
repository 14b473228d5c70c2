#include "engine/core/proof.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "engine/solvers/smt/smtlib.h"
#include "engine/solvers/word_solver.h"
#include "ir/function.h"
#include "ir/unroller.h"
#include "support/parallel.h"
#include "support/scheduler.h"
#include "support/text.h"

namespace casm::engine {
namespace {

using ir::Term;
using ir::TermTable;
using ir::Unroller;

/// It holds if the premise and each of the failures contradict each other.
struct Obligation {
  std::string name;
  Term premise;
  std::vector<Term> failures;
  bool isByFrame = false;        ///< The failures are a violation in each frame from the start.
  MakeSolver checker = nullptr;  ///< By default, that of the proof.
  std::vector<Term> warmUp{};
};

/// For what the engine has not shown by its own solver, and so may need the gates of a function.
MakeSolver exactChecker(const Proof& proof) {
  return proof.system.terms->hasCalls() ? makeRefiningSolver : makeBitSolver;
}

/// For each conjunct of the predicate: that it is false in these states.
std::vector<Term> failuresOf(const StatePredicate& predicate, const std::vector<Term>& states,
                             TermTable& terms) {
  std::vector<Term> values(predicate.aig.size());
  for (const auto& [position, leaf] : predicate.leaves)
    values[leaf.node()] = terms.bit(states[position.first], position.second);
  const auto valueOf = [&](Lit lit) { return values[lit.node()].negatedIf(lit.negated()); };
  for (const uint32_t node : predicate.aig.cone(predicate.conjuncts)) {
    checkpoint();
    if (predicate.aig.isGate(node))
      values[node] = terms.both(valueOf(predicate.aig.gate(node).left),
                                valueOf(predicate.aig.gate(node).right));
  }
  std::vector<Term> failures;
  failures.reserve(predicate.conjuncts.size());
  for (const Lit conjunct : predicate.conjuncts) failures.push_back(!valueOf(conjunct));
  return failures;
}

std::vector<Obligation> invariantObligations(const Proof& proof, TermTable& terms) {
  Unroller initial(proof.system, terms, Unroller::Start::Initial);
  Unroller any(proof.system, terms, Unroller::Start::Anywhere);
  const Term failsInitially = terms.any(failuresOf(proof.invariant, initial.states(), terms));
  const Term holds =
      terms.both(!terms.any(failuresOf(proof.invariant, any.states(), terms)), any.constraint());
  const Term bad = any.bad();
  any.advance();
  std::vector<Term> failsNext = failuresOf(proof.invariant, any.states(), terms);

  return {{"the invariant holds initially", initial.constraint(), {failsInitially}},
          {"the invariant excludes every violation", holds, {bad}},
          {"every step keeps the invariant", terms.both(holds, any.constraint()),
           std::move(failsNext)}};
}

std::vector<Obligation> inductionObligations(const Proof& proof, TermTable& terms) {
  Obligation base{fmt::format("there is no violation in the first {} states", proof.depth),
                  ir::kTrue,
                  {},
                  true,
                  exactChecker(proof)};
  const ir::TransitionSystem system = withLemmas(proof.system, proof.lemmas);
  Unroller run(system, terms, Unroller::Start::Initial);
  std::vector<Term> before;
  Term valid = ir::kTrue;
  Term moves = ir::kTrue;
  for (size_t frame = 0; frame < proof.depth; ++frame) {
    checkpoint();
    before = run.states();
    if (frame > 0) run.advance();
    // The initial state may depend on the inputs of frame 0, so the first step is a case apart.
    if (frame > 1 && proof.method == Proof::Method::Standstill)
      moves =
          terms.both(moves, ir::statesDifferSomewhere(proof.system, terms, before, run.states()));
    valid = terms.both(valid, run.constraint());
    base.failures.push_back(terms.both(valid, run.bad()));
  }
  if (proof.method == Proof::Method::Standstill)
    return {base,
            {"no run changes its state in each step between them",
             ir::kTrue,
             {terms.both(valid, moves)}}};
  Unroller path(system, terms, Unroller::Start::Anywhere);
  std::vector<std::vector<Term>> states{path.states()};
  Term premise = path.constraint();
  while (path.frame() < proof.depth) {
    premise = terms.both(premise, !path.bad());
    path.advance();
    premise = terms.both(premise, path.constraint());
    states.push_back(path.states());
  }
  for (const auto& [first, second] : proof.distinct)
    premise = terms.both(premise, ir::statesDifferSomewhere(proof.system, terms, states.at(first),
                                                            states.at(second)));
  return {base,
          {fmt::format("no violation follows {} different states without one", proof.depth),
           premise,
           {path.bad()}}};
}

Obligation pathObligation(const Proof& proof, TermTable& terms) {
  Obligation all{"no path has a violation, and no run takes one that was left out", ir::kTrue, {}};
  ir::Rewriter copy(*proof.unfolded, terms, [&](Term variable) {
    return terms.newVariable(proof.unfolded->variable(variable));
  });
  for (const Term branch : proof.branches) all.warmUp.push_back(copy(branch));
  for (const Term condition : proof.impossible) all.failures.push_back(copy(condition));
  return all;
}

/// The other obligations take each variable to be in its range, and so does every interval.
std::vector<Obligation> rangeObligations(const ir::TransitionSystem& system, TermTable& terms) {
  const auto goesOn = [&](Unroller& run) { return terms.both(run.constraint(), !run.bad()); };
  Unroller initial(system, terms, Unroller::Start::Initial);
  Unroller any(system, terms, Unroller::Start::Anywhere);
  std::vector<Term> initially;
  std::vector<Term> inStep;
  for (const ir::State& state : system.states) {
    initially.push_back(initial.at(state.escapesInitially));
    inStep.push_back(any.at(state.escapes));
  }
  Obligation start{"every variable starts within its range", ir::kTrue, {terms.any(initially)}};
  if (start.failures[0] != ir::kFalse) start.premise = goesOn(initial);
  Obligation step{"every step keeps each variable within its range, or ends the run",
                  ir::kTrue,
                  {terms.any(inStep)}};
  if (step.failures[0] != ir::kFalse) {
    step.premise = goesOn(any);
    any.advance();
    step.premise = terms.both(step.premise, goesOn(any));
  }
  return {start, step};
}

std::vector<Obligation> obligations(const Proof& proof, TermTable& terms) {
  std::vector<Obligation> all;
  if (proof.method == Proof::Method::Invariant) {
    all = invariantObligations(proof, terms);
  } else if (proof.method == Proof::Method::Paths) {
    all = {pathObligation(proof, terms)};
  } else if (proof.method != Proof::Method::Exhaustion) {
    all = inductionObligations(proof, terms);
  }
  for (Obligation& obligation : all) {
    if (obligation.checker == nullptr) obligation.checker = proof.checker;
  }
  for (Obligation& obligation : rangeObligations(proof.system, terms))
    all.emplace_back(std::move(obligation)).checker = exactChecker(proof);
  return all;
}

}  // namespace

Lit StatePredicate::bit(StateBit position) {
  Lit& leaf = leaves[{position.state, position.bit}];
  return leaf == kOff ? leaf = aig.newLeaf() : leaf;
}

ir::TransitionSystem withLemmas(ir::TransitionSystem system, const std::vector<Term>& lemmas) {
  for (const Term lemma : lemmas) system.bads.push_back({"lemma", !lemma});
  return system;
}

const char* methodName(Proof::Method method) {
  if (method == Proof::Method::Invariant) return "inductive invariant";
  if (method == Proof::Method::Exhaustion) return "exhaustive search";
  if (method == Proof::Method::Paths) return "symbolic execution";
  return method == Proof::Method::Induction ? "k-induction" : "standstill";
}

/// Arrays that are not the same term are taken to differ, which only ever asks for more.
Term statesDiffer(TermTable& terms, const std::vector<Term>& a, const std::vector<Term>& b) {
  std::vector<Term> differences;
  for (size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i])
      differences.push_back(terms.node(a[i]).isArray ? ir::kTrue : !terms.equal(a[i], b[i]));
  }
  return terms.any(std::move(differences));
}

std::optional<std::string> findFlaw(const Proof& proof, const Options& options,
                                    const std::function<void(size_t)>& onSafeFrames) {
  // Each thread has to encode the premise for itself.
  constexpr size_t kFailuresOfThread = 200;

  TermTable terms;
  for (const Obligation& obligation : obligations(proof, terms)) {
    const std::vector<Term>& failures = obligation.failures;
    if (failures == std::vector{ir::kFalse}) continue;
    std::vector<std::unique_ptr<WordSolver>> solvers(
        obligation.isByFrame || proof.method == Proof::Method::Paths
            ? 1
            : std::clamp<size_t>(failures.size() / kFailuresOfThread, 1, options.threads));
    const auto refute = [&](size_t thread, size_t failure) {
      std::unique_ptr<WordSolver>& solver = solvers[thread];
      if (!solver) {
        solver = obligation.checker(terms, options);
        solver->require(obligation.premise);
        for (const Term condition : obligation.warmUp) solver->satisfiable(condition);
      }
      if (solver->satisfiable(failures[failure])) return false;
      if (!obligation.isByFrame) return true;
      solver->require(!failures[failure]);
      if (onSafeFrames) onSafeFrames(failure + 1);
      return true;
    };
    if (!forEachInParallel(failures.size(), solvers.size(), refute)) return obligation.name;
  }
  return std::nullopt;
}

std::vector<Term> factsOf(const Proof& proof) {
  std::vector<Term> states;
  for (const ir::State& state : proof.system.states) states.push_back(state.current);
  std::vector<Term> facts = failuresOf(proof.invariant, states, *proof.system.terms);
  for (Term& fact : facts) fact = !fact;
  facts.insert(facts.end(), proof.lemmas.begin(), proof.lemmas.end());
  return facts;
}

std::string toCertificate(const std::vector<std::pair<std::string, const Proof*>>& proofs) {
  TermTable terms;
  SmtWriter writer(terms, true);
  std::string checks;
  std::string overIntegers;  // first, since each has declarations of its own
  for (const auto& [heading, proof] : proofs) {
    CASM_ASSERT(proof->method != Proof::Method::Exhaustion);
    const std::string title =
        fmt::format("; {}, by {}\n", printable(heading), methodName(proof->method));
    if (proof->overIntegers) {
      overIntegers += title + proof->overIntegers->obligations;
      continue;
    }
    checks += title;
    for (const Obligation& obligation : obligations(*proof, terms)) {
      const auto formula = [&](Term term) {
        return writer.formula(
            obligation.checker == makeAbstractSolver ? term : ir::withoutCalls(terms, term));
      };
      const std::string premise = formula(obligation.premise);
      checks += fmt::format("; {}\n(push 1)\n(assert {})\n(assert {})\n(check-sat)\n(pop 1)\n",
                            obligation.name, premise, formula(terms.any(obligation.failures)));
    }
  }
  return fmt::format(
      "; A proof by casm-bmc: {}. It is valid if every check-sat answers unsat.\n(set-logic "
      "{})\n{}{}{}(exit)\n",
      methodName(proofs.at(0).second->method),
      overIntegers.empty() ? (writer.hasFunctions() ? "QF_AUFBV" : "QF_ABV") : "ALL", overIntegers,
      writer.takeText(), checks);
}

}  // namespace casm::engine
