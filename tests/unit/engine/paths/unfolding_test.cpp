#include "engine/paths/unfolding.h"

#include <gtest/gtest.h>

#include "engine/core/proof.h"
#include "unit/counter_system.h"

namespace casm::engine::paths {
namespace {

using ir::Term;

TEST(PathCondition, JoinsIntoADisjunctionAndTellsTheOtherPartFromItsOwn) {
  ir::TermTable terms;
  const auto flag = [&] { return terms.newVariable({"flag", {0, 1}, {}}); };
  const Term shared = flag();
  const Term a = flag();
  const Term b = flag();
  using Conjuncts = std::vector<Term>;
  for (const auto& [own, theirs] : {std::pair<Conjuncts, Conjuncts>{{a}, {!a}},
                                    {{a, b}, {!a, b}},
                                    {{a, b}, {!b}},
                                    {{!b}, {a, b}}}) {
    std::array<PathCondition, 2> parts;
    for (PathCondition& part : parts) part.add(terms, shared);
    for (const Term conjunct : own) parts[0].add(terms, conjunct);
    for (const Term conjunct : theirs) parts[1].add(terms, conjunct);
    PathCondition joined = parts[0];
    const Term isOther = joined.join(terms, parts[1]);
    const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, {});
    EXPECT_FALSE(solver->satisfiable(
        !terms.equal(joined.term(), terms.either(parts[0].term(), parts[1].term()))));
    EXPECT_FALSE(solver->satisfiable(terms.both(parts[0].term(), isOther)));
    EXPECT_FALSE(solver->satisfiable(terms.both(parts[1].term(), !isOther)));
    EXPECT_EQ(joined.decide(!shared), ir::kFalse);
    EXPECT_EQ(joined.decide(own[0]), own[0]) << "only one of the two knew that";
  }
}

/// The counter may go up by 2 in each step, and 4 is forbidden.
class UnfoldedCounter : public testing::Test {
 protected:
  using Handle = Unfolding::Handle;

  /// The bundle keeps the runs that go up. Returns the others.
  Handle stepAndSplit(Handle bundle) {
    const Term go = unfolding_.at(bundle, system_.inputs)[0];
    unfolding_.examine(bundle);
    unfolding_.step(bundle);
    return unfolding_.split(bundle, go, ir::kTrue);
  }
  bool hasFlaw() const {
    return findFlaw({.method = Proof::Method::Paths,
                     .system = system_,
                     .impossible = unfolding_.obligations(),
                     .unfolded = unfolding_.terms()},
                    {})
        .has_value();
  }

  const ir::TransitionSystem system_ = test::evenCounterSystem(4);
  Unfolding unfolding_{system_, true};
  ir::TermTable& terms_ = *unfolding_.terms();
  const Handle first_ = unfolding_.open().begin();
};

TEST_F(UnfoldedCounter, SplitsIntoConstantStates) {
  const Handle rest = stepAndSplit(first_);
  EXPECT_EQ(first_->states[0], terms_.constant(2));
  EXPECT_EQ(rest->states[0], terms_.constant(0));
  EXPECT_EQ(terms_.both(first_->condition.term(), rest->condition.term()), ir::kFalse);
}

TEST_F(UnfoldedCounter, MergesRunsOfDifferentLengthsAndGivesTheTraceOfEach) {
  const Handle late = stepAndSplit(first_);
  stepAndSplit(late);
  unfolding_.merge(first_, late);
  EXPECT_EQ(unfolding_.open().size(), 2);
  EXPECT_EQ(first_->states[0], terms_.constant(2));
  stepAndSplit(first_);
  const std::vector<Term> violations = unfolding_.examine(first_);
  ASSERT_EQ(violations.size(), 1);
  for (const std::vector<int64_t>& goes : {std::vector<int64_t>{1, 1}, {0, 1, 1}}) {
    const std::unique_ptr<WordSolver> solver = makeBitSolver(terms_, {});
    solver->expect(unfolding_.termsForTrace(first_));
    solver->require(terms_.equal(first_->steps, static_cast<int64_t>(goes.size())));
    ASSERT_TRUE(solver->satisfiable(violations[0]));
    const ir::Trace trace = unfolding_.trace(first_, [&](Term term) {
      return terms_.isConstant(term) ? std::optional(terms_.value(term)) : solver->value(term);
    });
    ASSERT_EQ(trace.size(), goes.size() + 1);
    for (size_t frame = 0; frame < goes.size(); ++frame)
      EXPECT_EQ(trace[frame].words.at(system_.inputs[0]).toInt64(), goes[frame]);
  }
}

TEST_F(UnfoldedCounter, KnowsOfRepetitionsButNotOfOneOfTheFirstState) {
  const Handle waited = stepAndSplit(first_);
  EXPECT_EQ(unfolding_.differsFromEarlier(waited, 1), ir::kTrue);
  const Handle waitedTwice = stepAndSplit(waited);
  EXPECT_EQ(unfolding_.differsFromEarlier(waitedTwice, 1), ir::kFalse);
  unfolding_.closeAsRepeated(waitedTwice, 1);
  EXPECT_FALSE(hasFlaw());
  unfolding_.closeAsRepeated(waited, 1);
  EXPECT_TRUE(hasFlaw()) << "that one has moved";
}

TEST_F(UnfoldedCounter, GivesNoProofIfRunsAreDropped) {
  const Handle rest = stepAndSplit(first_);
  EXPECT_FALSE(hasFlaw());
  unfolding_.close(rest);
  EXPECT_TRUE(hasFlaw());
}

TEST_F(UnfoldedCounter, GivesNoProofIfAViolationIsPassedOver) {
  stepAndSplit(first_);
  stepAndSplit(first_);
  EXPECT_FALSE(hasFlaw());
  unfolding_.examine(first_);
  EXPECT_TRUE(hasFlaw());
}

TEST(Unfolding, ExaminesEachValueOfAFactorByItself) {
  ir::TransitionSystem system;
  const Term factor = system.newInput({"factor", {0, 7}, {}});
  const Term other = system.newInput({"other", {0, 7}, {}});
  system.bads = {
      {"six", system.terms->equal(system.terms->binary(ir::Op::Multiply, factor, other), 6)}};
  Unfolding unfolding(system, true);
  const auto bundle = unfolding.open().begin();
  const Term copy = unfolding.at(bundle, {factor})[0];
  const std::unique_ptr<WordSolver> solver = makeBitSolver(*unfolding.terms(), {});
  std::vector<int64_t> divisors;
  for (const Term violation : unfolding.examine(bundle, [&](Term) {
         return Cases{copy, {0, 3}};
       })) {
    if (solver->satisfiable(violation)) divisors.push_back(solver->value(copy)->toInt64());
  }
  EXPECT_EQ(divisors, (std::vector<int64_t>{1, 2, 3, 6})) << "the last is among the rest";
}

TEST(Unfolding, GivesTheInputsOfACaseThatHasRewrittenTheCondition) {
  ir::TransitionSystem system;
  const Term index = system.newInput({"index", {0, 7}, {}});
  const Term key = system.newInput({"key", {0, 7}, {}});
  system.constraints = {system.terms->less(index, key)};
  system.bads = {{"five", system.terms->equal(key, 5)}};
  Unfolding unfolding(system, true);
  const auto bundle = unfolding.open().begin();
  unfolding.constrain(bundle);
  Cases cases{unfolding.at(bundle, {index})[0], {2, 2}};
  const Term violation = unfolding.examine(bundle, [&](Term) { return cases; })[0];
  const ir::TermTable& terms = *unfolding.terms();
  const std::unique_ptr<WordSolver> solver = makeBitSolver(terms, {});
  solver->expect(unfolding.termsForTrace(bundle));
  ASSERT_TRUE(solver->satisfiable(violation));
  const ir::Trace trace = unfolding.trace(bundle, [&](Term term) { return solver->value(term); });
  EXPECT_EQ(trace[0].words.at(key).toInt64(), 5);
}

}  // namespace
}  // namespace casm::engine::paths
