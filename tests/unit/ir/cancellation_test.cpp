#include "ir/cancellation.h"

#include <gtest/gtest.h>

#include "ir/system.h"

namespace casm::ir {
namespace {

class Cancelling : public testing::Test {
 protected:
  Term integer(const char* name) { return terms.newVariable({name, Interval::everything(), {}}); }
  bool mentions(Term term, Term variable) { return coneOf(terms, {term}).contains(variable); }

  TermTable terms;
  const Term x = integer("x");
  const Term y = integer("y");
  const Term flag = terms.newVariable({"flag", {0, 1}, {}});
};

TEST_F(Cancelling, DropsWhatBothSidesAdd) {
  EXPECT_EQ(equalAfterCancelling(terms, terms.add(x, y), terms.add(x, 3)), terms.equal(y, 3));
  const Term either = terms.ite(flag, terms.add(x, 1), terms.add(x, 2));
  EXPECT_EQ(equalAfterCancelling(terms, either, terms.add(x, 1)), flag);
}

TEST_F(Cancelling, KeepsWhatOnlySomeBranchOrAnotherFactorHas) {
  const Term sometimes = terms.ite(flag, terms.add(x, 1), y);
  EXPECT_TRUE(mentions(equalAfterCancelling(terms, sometimes, terms.add(x, 1)), x));
  EXPECT_TRUE(mentions(equalAfterCancelling(terms, terms.add(x, x), terms.add(x, 1)), x));
  const Term share = terms.binary(Op::Divide, x, terms.constant(1000));
  EXPECT_TRUE(mentions(equalAfterCancelling(terms, terms.add(x, share), x), x));
}

TEST_F(Cancelling, SubstitutionMakesTwoReadsOne) {
  const Term table = terms.newVariable({"table", Interval::everything(), Interval::everything()});
  const Term next = terms.add(terms.select(table, y), 1);
  EXPECT_EQ(substitute(terms, next, y, x), terms.add(terms.select(table, x), 1));
  EXPECT_EQ(substitute(terms, next, x, y), next);
}

}  // namespace
}  // namespace casm::ir
