#include <gtest/gtest.h>

#include <random>

#include "ir/arithmetic.h"
#include "ir/simulator.h"

namespace casm::ir {
namespace {

class Offsets : public testing::Test {
 protected:
  static constexpr size_t kBits = 5;

  Term wrapped(Term term, size_t bits = kBits) { return terms_.truncate(Op::Unsigned, term, bits); }
  Term at(int64_t offset) { return wrapped(terms_.add(base_, offset)); }
  Term lineOf(Term address, int64_t shift) {
    return terms_.binary(Op::ShiftRight, address, terms_.constant(shift));
  }
  Term folded(Term term) { return withOffsetsFolded(terms_, term); }

  Term drawAddress(std::mt19937& random) {
    Term sum = base_;
    for (size_t steps = random() % 4; steps > 0; --steps) {
      const Term amount =
          random() % 5 == 0 ? index_ : terms_.constant(static_cast<int64_t>(random() % 40));
      if (random() % 12 == 0) sum = terms_.binary(Op::Multiply, sum, terms_.constant(3));
      sum = random() % 2 == 0 ? terms_.add(sum, amount) : terms_.subtract(sum, amount);
      sum = terms_.truncate(random() % 10 == 0 ? Op::Signed : Op::Unsigned, sum,
                            random() % 5 == 0 ? 3 + random() % 5 : kBits);
    }
    return sum;
  }

  bool areAlwaysEqual(Term a, Term b) {
    Simulator simulator(system_);
    for (int64_t values = 0; values < 128; ++values) {
      simulator.set(base_, {values / 4});
      simulator.set(index_, {values % 4});
      simulator.forget();
      if (simulator.at(a) != simulator.at(b)) return false;
    }
    return true;
  }

  TransitionSystem system_;
  TermTable& terms_ = *system_.terms;
  const Term base_ = system_.newInput({"base", Interval::ofUnsigned(kBits), {}});
  const Term index_ = system_.newInput({"index", {0, 3}, {}});
};

TEST_F(Offsets, DecideAddressesAtAConstantDistance) {
  EXPECT_EQ(folded(wrapped(terms_.add(at(3), 29))), base_);
  EXPECT_EQ(folded(terms_.equal(at(3), at(4))), kFalse);
  EXPECT_EQ(folded(!terms_.equal(at(3), at(4))), kTrue);
  EXPECT_EQ(folded(terms_.equal(at(3), wrapped(terms_.add(at(30), 5)))), kTrue);
}

TEST_F(Offsets, DecideLinesOnlyAFullLineApartInEitherDirection) {
  for (int64_t distance = 1; distance < 32; ++distance) {
    const Term same = terms_.equal(lineOf(at(1), 2), lineOf(at(1 + distance), 2));
    EXPECT_EQ(folded(same), distance >= 4 && distance <= 28 ? kFalse : same) << distance;
  }
}

TEST_F(Offsets, CancelTheBaseAndLeaveTheIndex) {
  const Term indexed = wrapped(terms_.add(at(30), index_));
  EXPECT_EQ(folded(terms_.equal(indexed, at(1))), terms_.equal(index_, terms_.constant(3)));
  EXPECT_EQ(folded(terms_.equal(at(31), indexed)), terms_.equal(index_, kTrue));
  EXPECT_EQ(folded(terms_.equal(indexed, at(2))), kFalse);
}

TEST_F(Offsets, MakeOneSumOfASumInOneBranch) {
  const Term isLow = terms_.less(index_, 2);
  const Term sum = wrapped(terms_.add(base_, index_));
  for (const Term grows : {isLow, !isLow}) {
    const Term selection = terms_.ite(grows, sum, base_);
    EXPECT_EQ(folded(selection), wrapped(terms_.add(base_, terms_.ite(grows, index_, kFalse))));
    EXPECT_TRUE(areAlwaysEqual(selection, folded(selection)));
  }
  const Term shorter = terms_.ite(isLow, wrapped(terms_.add(base_, index_), 3), base_);
  EXPECT_EQ(folded(shorter), shorter);
}

TEST_F(Offsets, KeepTheValueOfRandomSumsAndComparisons) {
  std::mt19937 random(1);
  size_t changed = 0;
  for (size_t round = 0; round < 1500; ++round) {
    const Term a = drawAddress(random);
    const Term b = drawAddress(random);
    const auto shift = static_cast<int64_t>(random() % 4);
    Term lineA = lineOf(a, shift);
    Term lineB = lineOf(b, random() % 8 == 0 ? shift + 1 : shift);
    if (random() % 3 == 0) {
      const size_t bits = 1 + random() % 4;
      lineA = wrapped(lineA, bits);
      lineB = wrapped(lineB, random() % 4 == 0 ? bits + 1 : bits);
    }
    for (const Term term : {a, terms_.equal(lineA, lineB), !terms_.equal(a, b)}) {
      const Term simpler = folded(term);
      if (simpler == term) continue;
      ++changed;
      ASSERT_TRUE(areAlwaysEqual(term, simpler)) << "round " << round;
    }
  }
  EXPECT_GT(changed, 500);
}

}  // namespace
}  // namespace casm::ir
