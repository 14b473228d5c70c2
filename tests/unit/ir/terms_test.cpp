#include "ir/terms.h"

#include <gtest/gtest.h>

#include <random>

#include "ir/rewriter.h"

namespace casm::ir {
namespace {

/// A term, and the value that it must have when each variable has its sample value.
struct Sample {
  Term term;
  int64_t value;
};

class RandomTerms {
 public:
  explicit RandomTerms(unsigned seed) : random_(seed) {
    for (int i = 0; i < 3; ++i) {
      const int64_t value = i == 0 ? between(0, 1) : between(-9, 9);
      const Interval range =
          i == 0 ? Interval{0, 1} : Interval{value - between(0, 6), value + between(1, 6)};
      const Term variable = terms.newVariable({"v", range, {}});
      values_[variable] = value;
      pool_.push_back({variable, value});
    }
  }

  Sample next() {
    const Sample sample = combine();
    if (terms.range(sample.term).width() < 20) pool_.push_back(sample);
    return sample;
  }

  BigInt evaluate(Term term) {
    TermTable constants;
    Rewriter rewriter(terms, constants,
                      [&](Term variable) { return constants.constant(values_.at(variable)); });
    return constants.value(rewriter(term));
  }

  TermTable terms;

 private:
  int64_t between(int64_t low, int64_t high) {
    return std::uniform_int_distribution(low, high)(random_);
  }

  Sample any() {
    const int64_t number = between(-3, 5);
    return between(0, 4) == 0 ? Sample{terms.constant(number), number}
                              : pool_[random_() % pool_.size()];
  }

  Sample condition() {
    const Sample a = any();
    if (terms.isBoolean(a.term)) return between(0, 1) == 0 ? a : Sample{!a.term, 1 - a.value};
    const Sample b = any();
    return between(0, 1) == 0 ? Sample{terms.less(a.term, b.term), a.value < b.value ? 1 : 0}
                              : Sample{terms.equal(a.term, b.term), a.value == b.value ? 1 : 0};
  }

  Sample combine() {
    const auto [a, x] = any();
    const auto [b, y] = any();
    const auto [c, p] = condition();
    const auto [d, q] = condition();
    switch (between(0, 9)) {
      case 0: return {terms.add(a, b), x + y};
      case 1: return {terms.subtract(a, b), x - y};
      case 2: return {terms.binary(Op::Multiply, a, b), x * y};
      case 3: return y == 0 ? Sample{a, x} : Sample{terms.binary(Op::Divide, a, b), x / y};
      case 4: return y == 0 ? Sample{a, x} : Sample{terms.binary(Op::Remainder, a, b), x % y};
      case 5: return {terms.truncate(Op::Unsigned, a, 3), x & 7};
      case 6: return {terms.narrow(a, {x - between(0, 2), x + between(0, 2)}), x};
      case 7: return {terms.both(c, d), p & q};
      case 8: return {terms.binary(Op::Xor, c, d), p ^ q};
      default: return {terms.ite(c, a, b), p != 0 ? x : y};
    }
  }

  std::mt19937 random_;
  std::unordered_map<Term, int64_t> values_;
  std::vector<Sample> pool_;
};

TEST(Terms, SimplificationKeepsTheValueAndTheIntervalHoldsIt) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    RandomTerms random(seed);
    for (int i = 0; i < 40; ++i) {
      const auto [term, value] = random.next();
      ASSERT_TRUE(random.terms.range(term).contains(value)) << seed << ", " << i;
      ASSERT_TRUE(random.evaluate(term) == value) << seed << ", " << i;
    }
  }
}

TEST(Terms, EqualTermsAreOne) {
  TermTable terms;
  const Term x = terms.newVariable({"x", {0, 9}, {}});
  const Term y = terms.newVariable({"y", {0, 9}, {}});
  EXPECT_EQ(terms.add(x, y), terms.add(y, x));
  EXPECT_EQ(terms.add(terms.add(x, 2), -2), x);
  EXPECT_EQ(terms.less(x, 10), kTrue);
  EXPECT_NE(terms.narrow(x, {0, 3}), terms.narrow(x, {1, 3}));
}

TEST(Terms, ABitwiseOperatorRefusesANegativeOperand) {
  TermTable terms;
  const Term x = terms.newVariable({"x", {-1, 9}, {}});
  EXPECT_THROW(terms.binary(Op::And, x, terms.constant(3)), InternalError);
}

}  // namespace
}  // namespace casm::ir
