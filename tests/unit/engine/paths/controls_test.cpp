#include "engine/paths/controls.h"

#include <gtest/gtest.h>

#include "engine/paths/engines.h"
#include "unit/counter_system.h"

namespace casm::engine::paths {
namespace {

using ir::Op;
using ir::Term;

/// A counter that selects what is added to a word, until a flag halts both.
ir::TransitionSystem sequencer(int64_t addresses, bool jumpsOnInput) {
  ir::TransitionSystem system;
  ir::TermTable& terms = *system.terms;
  const Term pc = terms.newVariable({"pc", {0, 15}, {}});
  const Term sum = terms.newVariable({"sum", {0, 255}, {}});
  const Term halted = terms.newVariable({"halted", {0, 1}, {}});
  Term nextSum = sum;
  for (int64_t address = 0; address < addresses; ++address)
    nextSum = terms.ite(terms.equal(pc, address),
                        terms.truncate(Op::Unsigned, terms.add(sum, address + 1), 8), nextSum);
  Term nextPc = terms.truncate(Op::Unsigned, terms.add(pc, 1), 4);
  if (jumpsOnInput) nextPc = terms.ite(system.newInput({"reset", {0, 1}, {}}), ir::kFalse, nextPc);
  system.states = {{pc, ir::kFalse, terms.ite(halted, pc, nextPc)},
                   {sum, ir::kFalse, terms.ite(halted, sum, nextSum)},
                   {halted, ir::kFalse, terms.either(halted, terms.equal(sum, 21))}};
  return system;
}

TEST(Controls, AreTheProgramCounterWithTheFlagForHaltingAsAMode) {
  const ir::TransitionSystem system = sequencer(8, false);
  const Controls controls(system);
  EXPECT_EQ(controls.states, std::vector<size_t>{0});
  EXPECT_EQ(findModes(system, controls), std::vector<size_t>{2});
  EXPECT_FALSE(controls.selector);
  EXPECT_TRUE(Controls(sequencer(3, false)).states.empty());
}

TEST(Controls, RunAProgramOnlyIfNoInputDrivesThem) {
  EXPECT_TRUE(controlTraitsOf(sequencer(8, false)).runsProgram);
  EXPECT_FALSE(controlTraitsOf(sequencer(8, true)).runsProgram);
  EXPECT_TRUE(controlTraitsOf(sequencer(8, true)).hasFewControls);
  EXPECT_FALSE(controlTraitsOf(test::evenCounterSystem(3)).hasFewControls);
}

TEST(Controls, IncludeTheAddressOfAWordThatIsDecoded) {
  ir::TransitionSystem system;
  ir::TermTable& terms = *system.terms;
  const Term pc = terms.newVariable({"pc", {0, 15}, {}});
  const Term code = system.newInput({"code", {0, 255}, ir::Interval{0, 15}});
  const Term word = terms.select(code, pc);
  Term next = pc;
  for (int64_t opcode = 0; opcode < 6; ++opcode)
    next = terms.ite(terms.equal(word, opcode), terms.constant(2 * opcode), next);
  system.states = {{pc, ir::kFalse, next}};
  EXPECT_EQ(Controls(system).fetches, std::vector{word});
  EXPECT_EQ(Controls(system).states, std::vector<size_t>{0});
}

TEST(Controls, SplitOnConditionsButNotOnWideData) {
  ir::TermTable terms;
  const Term data = terms.newVariable({"data", {0, 65535}, {}});
  const Term small = terms.newVariable({"small", {0, 7}, {}});
  const Term taken = terms.less(data, 9);
  const Term branch = terms.ite(taken, terms.constant(400), terms.constant(4));
  EXPECT_EQ(findSplit(terms, branch), std::pair(taken, ir::kTrue));
  EXPECT_FALSE(findSplit(terms, terms.ite(taken, data, terms.constant(4))));
  EXPECT_EQ(findOverwrite(terms, terms.ite(taken, data, terms.constant(4))), taken);
  EXPECT_FALSE(findOverwrite(terms, terms.ite(taken, terms.constant(4), data)));
  EXPECT_EQ(findSmallFactor(terms, terms.binary(Op::Multiply, data, small)).value().term, small);
  EXPECT_FALSE(findSmallFactor(terms, terms.binary(Op::Multiply, data, data)));
}

}  // namespace
}  // namespace casm::engine::paths
