#include <gtest/gtest.h>

#include <optional>
#include <random>

#include "engine/circuit/blaster.h"
#include "engine/proof.h"

namespace casm::engine {
namespace {

using ir::Op;
using ir::Term;

std::optional<int64_t> reference(Op op, int64_t a, int64_t b) {
  switch (op) {
    case Op::And: return a & b;
    case Op::Xor: return a ^ b;
    case Op::Equal: return a == b;
    case Op::Less: return a < b;
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return b == 0 ? std::nullopt : std::optional(a / b);
    default: return b == 0 ? std::nullopt : std::optional(a % b);
  }
}

Word constantWord(int64_t value, size_t width) {
  Word bits;
  for (size_t i = 0; i < width; ++i) bits.push_back(kOff ^ ((value >> i & 1) != 0));
  return bits;
}

TEST(Blaster, ComputesExactlyOnAnyRanges) {
  std::mt19937 random(1);
  const auto between = [&](int64_t low, int64_t high) {
    return std::uniform_int_distribution<int64_t>(low, high)(random);
  };
  for (int round = 0; round < 2000; ++round) {
    ir::TermTable terms;
    Aig aig;
    Blaster blaster(terms, aig);
    const auto operand = [&](int64_t value) {
      const ir::Interval range{value - between(0, 1) * between(0, 20), value + between(0, 3)};
      const Term term = terms.newVariable({"v", range, {}});
      if (!terms.isConstant(term)) blaster.define(term, constantWord(value, range.width()));
      return term;
    };
    const int64_t a = between(-17, 17);
    const int64_t b = between(-9, 9);
    const Term left = operand(a);
    const Term right = operand(b);
    for (const Op op : {Op::And, Op::Xor, Op::Equal, Op::Less, Op::Add, Op::Subtract, Op::Multiply,
                        Op::Divide, Op::Remainder}) {
      const std::optional<int64_t> expected = reference(op, a, b);
      const bool bitwise = op == Op::And || op == Op::Xor;
      const bool signedOperand = terms.range(left).isSigned() || terms.range(right).isSigned();
      if (!expected || (bitwise && signedOperand)) continue;
      const Term result = terms.binary(op, left, right);
      const BigInt value =
          decodeWord(blaster.word(result), terms.range(result), [](Lit bit) { return bit == kOn; });
      ASSERT_TRUE(value == *expected && terms.range(result).contains(value))
          << a << " and " << b << " under operator " << static_cast<int>(op);
    }
  }
}

/// A counter that runs through 0, 2, 4, 6 and must never be `forbidden`.
Proof evenCounter(int64_t forbidden) {
  Proof proof;
  ir::TermTable& terms = *proof.system.terms;
  const Term x = terms.newVariable({"x", {0, 7}, {}});
  proof.system.states.push_back({x, ir::kFalse, terms.truncate(Op::Unsigned, terms.add(x, 2), 3)});
  proof.system.bads.push_back({"forbidden", terms.equal(x, forbidden)});
  return proof;
}

bool holds(const Proof& proof) { return !findFlaw(proof, {}); }

bool holdsWithBit(int64_t forbidden, uint32_t bit, bool value) {
  Proof proof = evenCounter(forbidden);
  proof.invariant.conjuncts = {proof.invariant.bit({0, bit}) ^ !value};
  return holds(proof);
}

TEST(ProofCheck, RejectsEachKindOfSpoiledInvariant) {
  EXPECT_TRUE(holdsWithBit(5, 0, false));
  EXPECT_FALSE(holdsWithBit(4, 0, true)) << "false at the start";
  EXPECT_FALSE(holdsWithBit(5, 2, false)) << "not inductive";
  EXPECT_FALSE(holdsWithBit(4, 0, false)) << "too weak";
}

TEST(ProofCheck, RejectsAValueThatLeavesItsRangeUnnoticed) {
  Proof proof = evenCounter(5);
  proof.invariant.conjuncts = {!proof.invariant.bit({0, 0})};
  ir::TermTable& terms = *proof.system.terms;
  ir::State& counter = proof.system.states[0];
  const Term wraps = counter.escapes = !terms.less(counter.current, 6);
  EXPECT_NE(findFlaw(proof, {}).value_or("").find("range"), std::string::npos);
  EXPECT_NE(toCertificate({{"all", &proof}}).find("within its range"), std::string::npos);

  const Term wrapped = terms.newVariable({"wrapped", {0, 1}, {}});
  proof.system.states.push_back({wrapped, ir::kFalse, wraps});
  proof.system.constraints.push_back(!wrapped);
  EXPECT_TRUE(holds(proof)) << "now the run ends there";

  proof.system.states[0].escapesInitially = ir::kTrue;
  EXPECT_FALSE(holds(proof));
}

TEST(ProofCheck, FindsOneSpoiledLemmaAmongManyOnAnyThread) {
  constexpr uint32_t kBits = 900;
  const auto flawWith = [](uint32_t flipping) {
    Proof proof;
    for (uint32_t i = 0; i < kBits; ++i) {
      const Term bit = proof.system.terms->newVariable({"bit", {0, 1}, {}});
      proof.system.states.push_back({bit, ir::kFalse, i == flipping ? !bit : bit});
      proof.invariant.conjuncts.push_back(!proof.invariant.bit({i, 0}));
    }
    Options options;
    options.threads = 3;
    return findFlaw(proof, options).value_or("");
  };
  EXPECT_EQ(flawWith(kBits), "");
  for (const uint32_t flipping : {0U, kBits / 2, kBits - 1})
    EXPECT_EQ(flawWith(flipping), "every step keeps the invariant");
}

TEST(ProofCheck, TellsOnlyOfFramesThatAreSafe) {
  Proof proof = evenCounter(4);
  proof.method = Proof::Method::Standstill;
  proof.depth = 5;
  size_t safe = 0;
  EXPECT_TRUE(findFlaw(proof, {}, [&](size_t frames) { safe = frames; }));
  EXPECT_EQ(safe, 2U);
}

TEST(ProofCheck, RejectsASpoiledInduction) {
  const auto holdsAt = [](int64_t forbidden, Proof::Method method, size_t depth) {
    Proof proof = evenCounter(forbidden);
    proof.method = method;
    proof.depth = depth;
    return holds(proof);
  };
  EXPECT_TRUE(holdsAt(5, Proof::Method::Induction, 4));
  EXPECT_FALSE(holdsAt(5, Proof::Method::Induction, 3)) << "the step fails";
  EXPECT_FALSE(holdsAt(4, Proof::Method::Induction, 4)) << "the base fails";
  EXPECT_FALSE(holdsAt(6, Proof::Method::Standstill, 2)) << "it keeps moving";
}

}  // namespace
}  // namespace casm::engine
