#include <gtest/gtest.h>

#include <random>

#include "engine/solvers/word_solver.h"
#include "ir/function.h"
#include "ir/simulator.h"

namespace casm::engine {
namespace {

/// Words of 8 bits, which is where the solvers begin to compare them by their origins.
class SolversOfCalls : public testing::Test {
 protected:
  using Term = ir::Term;
  using Op = ir::Op;

  Term word() { return system_.newInput({"word", {0, 255}, {}}); }
  Term wrapped(Op op, Term a, Term b) {
    return terms_.truncate(Op::Unsigned, terms_.binary(op, a, b), 8);
  }
  std::shared_ptr<const ir::Function> functionOf(Op op) {
    const Term a = word();
    const Term b = word();
    return std::make_shared<const ir::Function>(terms_, std::vector{a, b}, wrapped(op, a, b));
  }
  bool canHold(MakeSolver make, Term condition) {
    return make(terms_, options_)->satisfiable(condition);
  }

  Term drawCondition() {
    std::vector<Term> words = unknowns_;
    words.push_back(terms_.constant(static_cast<int64_t>(random_() % 4)));
    const auto pick = [&] { return words[random_() % words.size()]; };
    const auto compare = [&] {
      const Term a = pick();
      const Term b = pick();
      return (random_() % 5 == 0 ? terms_.less(a, b) : terms_.equal(a, b))
          .negatedIf(random_() % 3 == 0);
    };
    for (size_t i = 0; i < 4; ++i) {
      const size_t form = random_() % 6;
      const Term a = pick();
      const Term b = pick();
      words.push_back(form < 4    ? terms_.call(functions_[form % 2], {a, b})
                      : form == 4 ? terms_.ite(compare(), a, b)
                                  : wrapped(Op::Add, a, b));
    }
    std::vector<Term> conjuncts(3 + random_() % 3);
    for (Term& conjunct : conjuncts) conjunct = compare();
    return terms_.all(conjuncts);
  }

  bool modelMeets(WordSolver& solver, Term condition) {
    ir::Simulator simulator(system_);
    for (const Term unknown : unknowns_)
      simulator.set(unknown, {solver.value(unknown).value_or(0)});
    return simulator.holds(condition);
  }

  /// A few questions go to one solver, since what it learns from one must not spoil the next.
  void expectExact(MakeSolver make) {
    size_t satisfiable = 0;
    std::unique_ptr<WordSolver> solver;
    for (size_t round = 0; round < 150; ++round) {
      if (round % 3 == 0) solver = make(terms_, options_);
      const Term condition = drawCondition();
      const bool truth = canHold(makeBitSolver, ir::withoutCalls(terms_, condition));
      ASSERT_EQ(solver->satisfiable(condition), truth) << "round " << round;
      ASSERT_TRUE(!truth || modelMeets(*solver, condition)) << "round " << round;
      satisfiable += truth ? 1 : 0;
    }
    EXPECT_GT(satisfiable, 25);
    EXPECT_LT(satisfiable, 125);
  }

  const Options options_{};
  std::mt19937 random_{1};
  ir::TransitionSystem system_;
  ir::TermTable& terms_ = *system_.terms;
  const std::vector<Term> unknowns_{word(), word(), word()};
  const std::array<std::shared_ptr<const ir::Function>, 2> functions_{functionOf(Op::Subtract),
                                                                      functionOf(Op::Xor)};
};

TEST_F(SolversOfCalls, UnfoldingIsExact) { expectExact(makeBitSolver); }
TEST_F(SolversOfCalls, RefiningIsExact) { expectExact(makeRefiningSolver); }
TEST_F(SolversOfCalls, DiagramsAreExact) { expectExact(makeDiagramSolver); }

TEST_F(SolversOfCalls, AbstractionNeverRefutesWhatCanHold) {
  size_t spurious = 0;
  size_t refuted = 0;
  for (size_t round = 0; round < 300; ++round) {
    const Term condition = drawCondition();
    const bool truth = canHold(makeBitSolver, condition);
    for (const MakeSolver make : {makeAbstractSolver, makeUninterpretedSolver}) {
      const bool seemsSo = canHold(make, condition);
      ASSERT_TRUE(seemsSo || !truth) << "round " << round;
      spurious += seemsSo && !truth ? 1 : 0;
      refuted += !seemsSo && condition != ir::kFalse ? 1 : 0;
    }
  }
  EXPECT_GT(spurious, 0);
  EXPECT_GT(refuted, 0);
}

TEST_F(SolversOfCalls, RefuteACongruenceWithoutLookingInside) {
  const auto product = functionOf(Op::Multiply);
  const Term x = word();
  const Term y = word();
  const Term z = word();
  const Term link = word();
  const Term differ = !terms_.equal(terms_.call(product, {x, y}), terms_.call(product, {z, y}));
  const Term congruence = terms_.all({terms_.equal(x, link), terms_.equal(link, z), differ});
  const Term swapped =
      !terms_.equal(terms_.call(functions_[1], {x, y}), terms_.call(functions_[1], {y, x}));
  for (const MakeSolver make : {makeAbstractSolver, makeUninterpretedSolver}) {
    EXPECT_FALSE(canHold(make, congruence));
    EXPECT_TRUE(canHold(make, differ));
    EXPECT_TRUE(canHold(make, swapped)) << "only the gates show that it commutes";
  }
  EXPECT_FALSE(canHold(makeRefiningSolver, swapped));
}

TEST_F(SolversOfCalls, KeepToWhatIsRequiredAndToTheRanges) {
  const Term small = system_.newInput({"small", {3, 5}, {}});
  for (const MakeSolver make : {makeDiagramSolver, makeRefiningSolver}) {
    const std::unique_ptr<WordSolver> solver = make(terms_, options_);
    solver->require(!terms_.equal(small, 3));
    ASSERT_TRUE(solver->satisfiable(!terms_.equal(small, 5)));
    EXPECT_EQ(solver->value(small), BigInt(4));
    solver->require(!terms_.equal(small, 4));
    EXPECT_FALSE(solver->satisfiable(!terms_.equal(small, 5)));
  }
}

}  // namespace
}  // namespace casm::engine
