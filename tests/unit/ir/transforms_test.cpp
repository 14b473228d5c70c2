#include "ir/transforms.h"

#include <gtest/gtest.h>

#include "ir/unroller.h"

namespace casm::ir {
namespace {

/// By frame: the number of the first bad signal that is true, or -1.
std::vector<int> badsAlong(const TransitionSystem& system, Term input,
                           const std::vector<int>& values) {
  Trace trace(values.size());
  for (size_t frame = 0; frame < values.size(); ++frame) trace[frame].words[input] = values[frame];
  TermTable constants;
  std::vector<int> raised;
  for (Unroller run(system, constants, Unroller::Start::Initial, &trace);
       raised.size() < values.size(); run.advance()) {
    const auto bad =
        std::find_if(system.bads.begin(), system.bads.end(),
                     [&](const Signal& signal) { return run.at(signal.term) == kTrue; });
    raised.push_back(bad == system.bads.end() ? -1 : static_cast<int>(bad - system.bads.begin()));
  }
  return raised;
}

TEST(Cone, KeepsWhatABadSignalDependsOn) {
  TransitionSystem system;
  TermTable& terms = *system.terms;
  const Term near = terms.newVariable({"near", {0, 7}, {}});
  const Term far = terms.newVariable({"far", {0, 7}, {}});
  const Term apart = terms.newVariable({"apart", {0, 7}, {}});
  system.states = {{near, kFalse, far}, {far, kFalse, far}, {apart, kFalse, near}};
  system.bads = {{"three", terms.equal(near, 3)}};

  EXPECT_EQ(coneOfInfluence(system).states.size(), 2);
  EXPECT_EQ(coneOfInfluence(system, {apart}).states.size(), 3);
  system.constraints = {terms.less(apart, 5)};
  EXPECT_EQ(coneOfInfluence(system).states.size(), 3);
}

TEST(PlainResets, KeepTheRuns) {
  TransitionSystem system;
  TermTable& terms = *system.terms;
  const Term input = system.newInput({"i", {0, 2}, {}});
  const Term x = terms.newVariable({"x", {0, 7}, {}});
  system.states = {{x, terms.add(input, 4), input}};
  system.bads = {{"five", terms.equal(x, 5)}, {"two", terms.equal(x, 2)}};
  const TransitionSystem plain = withPlainResets(system);
  EXPECT_TRUE(terms.isConstant(plain.states[0].initial));
  EXPECT_EQ(badsAlong(plain, input, {1, 2, 0}), (std::vector{0, -1, 1}));
}

TEST(MemorySlots, HoldWhatWasWrittenAndSayWhenTheyAreFull) {
  TransitionSystem system;
  TermTable& terms = *system.terms;
  const Term index = system.newInput({"i", {0, 999}, {}});
  const Term seen = terms.newVariable({"seen", {0, 1}, Interval{0, 999}});
  system.states = {{seen, terms.fill(kFalse), terms.store(seen, index, kTrue)}};
  system.bads = {{"again", terms.select(seen, index)}};
  const TransitionSystem slots = withoutMemories(system, 2);
  EXPECT_FALSE(slots.hasMemories());
  EXPECT_EQ(badsAlong(slots, index, {7, 900, 7}), badsAlong(system, index, {7, 900, 7}));
  EXPECT_EQ(badsAlong(slots, index, {7, 900, 8, 8}), (std::vector{-1, -1, -1, 1}));
}

TEST(MemorySlots, AReadStaysInTheRangeOfItsMemory) {
  TransitionSystem system;
  TermTable& terms = *system.terms;
  const Term index = system.newInput({"index", {0, 999}, {}});
  const Term table = terms.newVariable({"table", {5, 7}, Interval{0, 999}});
  const Term copy = terms.newVariable({"copy", {5, 7}, {}});
  system.states = {
      {table, terms.fill(terms.constant(5)), terms.store(table, index, terms.constant(7))},
      {copy, terms.constant(5), terms.select(table, terms.constant(3))}};
  for (const State& state : withoutMemories(system, 2).states)
    EXPECT_TRUE(terms.range(state.current).contains(terms.range(state.next)));
}

}  // namespace
}  // namespace casm::ir
