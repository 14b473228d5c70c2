#include "ir/arithmetic.h"

#include <gtest/gtest.h>

#include "ir/linear.h"
#include "ir/rewriter.h"

namespace casm::ir {
namespace {

bool mentions(const TermTable& terms, Term root, Op op) {
  std::vector<bool> seen(terms.size());
  bool found = false;
  postOrder(
      terms, root, [&](Term term) -> bool { return seen[term.index()]; },
      [&](Term term) {
        seen[term.index()] = true;
        found = found || terms.is(term, op);
      });
  return found;
}

TEST(LinearForm, AmountsCancel) {
  TermTable terms;
  const Term a = terms.newVariable({"a", {0, 99}, {}});
  const Term b = terms.newVariable({"b", {0, 99}, {}});
  const Term x = terms.newVariable({"x", {0, 99}, {}});
  LinearForm form;
  form.add(terms,
           terms.add(terms.narrow(terms.subtract(a, x), {0, 99}), terms.add(terms.add(b, 4), x)),
           3);
  form.add(terms, terms.binary(Op::Multiply, b, terms.constant(3)), -1);
  EXPECT_EQ(form.parts, (std::map<Term, BigInt>{{a, 3}}));
  EXPECT_EQ(form.constant, 12);
}

TEST(Tables, GiveTheSameValuesWithoutDividing) {
  TransitionSystem system;
  TermTable& terms = *system.terms;
  const Term head = terms.newVariable({"head", {-3, 18}, {}});
  const auto distance = [&](int to) {
    return terms.binary(Op::Remainder, terms.subtract(terms.constant(to), head), terms.constant(7));
  };
  system.states = {{head, kFalse, terms.narrow(distance(30), {-3, 18})}};
  system.bads = {{"nearer", terms.less(distance(5), distance(9))}};
  const TransitionSystem tabled = withTables(system);
  EXPECT_FALSE(mentions(terms, tabled.bads[0].term, Op::Remainder));
  EXPECT_FALSE(mentions(terms, tabled.states[0].next, Op::Remainder));
  for (int value = -3; value <= 18; ++value) {
    Rewriter at(terms, terms, [&](Term) { return terms.constant(value); });
    EXPECT_EQ(at(tabled.bads[0].term), at(system.bads[0].term));
    EXPECT_EQ(at(tabled.states[0].next), at(system.states[0].next));
  }
}

TEST(RunningSums, ChangeOnlyByWhatDoesNotCancel) {
  TransitionSystem system;
  TermTable& terms = *system.terms;
  const Interval range{0, 1000};
  const Term a = terms.newVariable({"a", range, {}});
  const Term b = terms.newVariable({"b", range, {}});
  const Term action = system.newInput({"action", {0, 2}, {}});
  const Term amount = system.newInput({"amount", {0, 9}, {}});
  const Term taken =
      terms.ite(terms.equal(action, 0), a, terms.narrow(terms.subtract(a, amount), range));
  const Term given =
      terms.ite(terms.equal(action, 1), terms.narrow(terms.add(b, amount), range), b);
  system.states = {{a, terms.constant(500), taken}, {b, terms.constant(7), given}};
  system.bads = {{"lost", terms.less(terms.add(a, b), 400)}};
  const TransitionSystem summed = withRunningSums(system);
  ASSERT_EQ(summed.states.size(), 3);
  const State& sum = summed.states[2];
  EXPECT_EQ(terms.value(sum.initial), 507);
  EXPECT_EQ(summed.bads[0].term, terms.less(sum.current, 400));
  for (const auto& [chosen, expected] : {std::pair(0, 507), std::pair(1, 507), std::pair(2, 502)}) {
    const std::map<Term, int> values{{action, chosen}, {amount, 5}, {sum.current, 507}};
    Rewriter at(terms, terms, [&](Term variable) { return terms.constant(values.at(variable)); });
    EXPECT_EQ(terms.value(at(sum.next)), expected);
  }

  system.states[1].next = b;
  EXPECT_EQ(withRunningSums(system).states.size(), 2);
}

}  // namespace
}  // namespace casm::ir
