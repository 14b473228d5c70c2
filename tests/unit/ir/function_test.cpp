#include "ir/function.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "ir/simulator.h"

namespace casm::ir {
namespace {

class Functions : public testing::Test {
 protected:
  Term parameter() { return terms_.newVariable({"parameter", {0, 15}, {}}); }

  /// (a * b + constant) modulo 16.
  std::shared_ptr<const Function> productPlus(int64_t constant) {
    const Term a = parameter();
    const Term b = parameter();
    const Term sum = terms_.add(terms_.binary(Op::Multiply, a, b), constant);
    return std::make_shared<const Function>(terms_, std::vector{a, b},
                                            terms_.truncate(Op::Unsigned, sum, 4));
  }

  /// Whether the square of its argument, by `productPlus(1)`, is below the limit.
  std::shared_ptr<const Function> hasSquareBelow(int64_t limit) {
    const Term a = parameter();
    return std::make_shared<const Function>(
        terms_, std::vector{a}, terms_.less(terms_.call(productPlus(1), {a, a}), limit));
  }

  size_t callsIn(Term term) const {
    return std::ranges::count_if(coneOf(terms_, {term}),
                                 [&](Term part) { return terms_.is(part, Op::Call); });
  }

  void expectValues(Term term, const std::function<int64_t(int64_t, int64_t)>& wanted) {
    Simulator simulator(system_);
    for (int64_t values = 0; values < 256; ++values) {
      simulator.set(x_, {values / 16});
      simulator.set(y_, {values % 16});
      simulator.forget();
      ASSERT_EQ(simulator.at(term).toInt64(), wanted(values / 16, values % 16)) << values;
    }
  }

  TransitionSystem system_;
  TermTable& terms_ = *system_.terms;
  const Term x_ = system_.newInput({"x", {0, 15}, {}});
  const Term y_ = system_.newInput({"y", {0, 15}, {}});
};

TEST_F(Functions, AreOneIfTheyAreWrittenAlike) {
  EXPECT_EQ(terms_.call(productPlus(1), {x_, y_}), terms_.call(productPlus(1), {x_, y_}));
  EXPECT_NE(terms_.call(productPlus(1), {x_, y_}), terms_.call(productPlus(2), {x_, y_}));
  EXPECT_NE(terms_.call(productPlus(1), {x_, y_}), terms_.call(productPlus(1), {y_, x_}));
}

TEST_F(Functions, FoldOnConstantsAndClampTheirArguments) {
  EXPECT_EQ(terms_.call(productPlus(1), {terms_.constant(3), terms_.constant(7)}),
            terms_.constant(6));
  EXPECT_EQ(productPlus(1)->valueAt(std::vector<BigInt>{100, 2}).toInt64(), 15);
}

TEST_F(Functions, HaveTheValueOfTheirBodiesWhetherUnfoldedOrNot) {
  const Term nested = !terms_.call(hasSquareBelow(8), {terms_.call(productPlus(2), {x_, y_})});
  const Term unfolded = withoutCalls(terms_, nested);
  EXPECT_EQ(callsIn(nested), 2);
  EXPECT_EQ(callsIn(unfolded), 0);
  for (const Term term : {nested, unfolded})
    expectValues(term,
                 [](int64_t x, int64_t y) { return ((x * y + 2) * (x * y + 2) + 1) % 16 >= 8; });
}

TEST_F(Functions, StayCallsOnlyIfAnotherCallMayEqualThem) {
  const Term lone = terms_.call(productPlus(2), {x_, y_});
  system_.labels = {lone, terms_.call(hasSquareBelow(8), {x_}),
                    terms_.call(hasSquareBelow(5), {y_})};
  const std::vector<Term> after = withSharedCalls(system_).labels;
  EXPECT_EQ(callsIn(after[0]), 0);
  EXPECT_EQ(after[1], terms_.less(terms_.call(productPlus(1), {x_, x_}), 8));
  EXPECT_EQ(after[2], terms_.less(terms_.call(productPlus(1), {y_, y_}), 5));
  expectValues(after[0], [](int64_t x, int64_t y) { return (x * y + 2) % 16; });
}

TEST_F(Functions, FindAPartnerInTheBodyOfAnother) {
  const Term square = terms_.call(productPlus(1), {y_, y_});
  system_.labels = {square, terms_.call(hasSquareBelow(8), {x_})};
  EXPECT_EQ(withSharedCalls(system_).labels[0], square);
}

}  // namespace
}  // namespace casm::ir
