#include "engine/bits/engines.h"

#include <gtest/gtest.h>

#include "unit/counter_system.h"

namespace casm::engine {
namespace {

/// Keeps what one engine says.
class Recorder final : public Job {
 public:
  using Job::Job;

  size_t safeFrames() const override { return known; }
  void reportSafeFrames(size_t frames) override { known = std::max(known, frames); }
  void reportTrace(Counterexample found) override { length = found.trace.size(); }
  void acceptProof(Proof proof) override {
    method = proof.method;
    depth = proof.depth;
  }
  void report(const Progress& progress) override { phase = progress.phase; }

  size_t known = 0;
  size_t length = 0;
  size_t depth = 0;
  std::optional<Proof::Method> method;
  Progress::Phase phase = Progress::Phase::Preparing;
};

TEST(EnginesOnBits, FindAShortestTrace) {
  const Query query;
  const Options options;
  for (const auto run : {runBmc, runIc3, runIc3WithCtg, runSimulation}) {
    Problem problem(test::evenCounterSystem(6), query, options);
    Recorder job(problem, query, options);
    prepareCircuit(job);
    run(job);
    EXPECT_EQ(job.length, 4);
    EXPECT_EQ(job.known, run == runSimulation ? 0 : 3);
  }
}

TEST(EnginesOnBits, SayWhenTheyConclude) {
  const Query query;
  const Options options;
  for (const auto run : {runIc3, runInduction}) {
    Problem problem(test::evenCounterSystem(7), query, options);
    Recorder job(problem, query, options);
    job.known = 16;
    prepareCircuit(job);
    run(job);
    EXPECT_EQ(job.method, run == runIc3 ? Proof::Method::Invariant : Proof::Method::Induction);
    EXPECT_EQ(job.phase, Progress::Phase::Concluding);
  }
}

TEST(EnginesOnBits, RestOnlyOnceAMemoryHasStoppedChanging) {
  // Nothing but the memory moves: each step lowers one cell, from at most 5 to 0.
  ir::TransitionSystem system;
  ir::TermTable& terms = *system.terms;
  const ir::Variable cells{"cells", {0, 5}, ir::Interval{0, 1023}};
  const ir::Term memory = terms.newVariable(cells);
  const ir::Term address = terms.newVariable({"address", {0, 1023}, {}});
  const ir::Term cell = terms.select(memory, address);
  const ir::Term lower = terms.ite(terms.equal(cell, 0), cell, terms.add(cell, -1));
  system.states = {
      {memory, system.newInput(cells), terms.store(memory, address, terms.narrow(lower, {0, 5}))},
      {address, system.newInput(terms.variable(address)), address}};
  system.bads = {{"odd", terms.equal(terms.binary(ir::Op::Multiply, cell, cell), 7)}};
  const Query query;
  const Options options;
  Problem problem(system, query, options);
  Recorder job(problem, query, options);
  job.known = 16;
  runRest(job);
  EXPECT_EQ(job.method, Proof::Method::Standstill);
  EXPECT_GE(job.depth, 7);
  EXPECT_TRUE(findFlaw({Proof::Method::Standstill, system, 6}, options)) << "5 steps may move";
  EXPECT_FALSE(findFlaw({Proof::Method::Standstill, system, 7}, options));
}

}  // namespace
}  // namespace casm::engine
