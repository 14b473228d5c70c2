#include "engine/core/proof.h"

#include <gtest/gtest.h>

namespace casm::engine {
namespace {

using ir::Op;
using ir::Term;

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

TEST(ProofCheck, TakesNoLemmaOnTrust) {
  const auto holdsWith = [](int64_t forbidden, const auto& lemmaOf) {
    Proof proof = evenCounter(forbidden);
    proof.method = Proof::Method::Induction;
    proof.depth = 1;
    proof.lemmas = {lemmaOf(*proof.system.terms, proof.system.states[0].current)};
    return holds(proof);
  };
  const auto isEven = [](ir::TermTable& terms, Term x) { return !terms.bit(x, 0); };
  const auto isOdd = [](ir::TermTable& terms, Term x) { return terms.bit(x, 0); };
  const auto isZero = [](ir::TermTable& terms, Term x) { return terms.equal(x, 0); };
  EXPECT_TRUE(holdsWith(5, isEven));
  EXPECT_FALSE(holdsWith(4, isOdd)) << "false at the start";
  EXPECT_FALSE(holdsWith(4, isZero)) << "not inductive";
  EXPECT_FALSE(holdsWith(4, isEven)) << "too weak";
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
