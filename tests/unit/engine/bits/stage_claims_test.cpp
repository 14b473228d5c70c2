#include "engine/bits/opaque/stage_claims.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "ir/function.h"

namespace casm::engine {
namespace {

TEST(StageClaims, FollowAResultAndItsArgumentThroughTheStages) {
  using ir::Term;
  ir::TransitionSystem system;
  ir::TermTable& terms = *system.terms;
  const auto word = [&](const char* name) { return terms.newVariable({name, {0, 255}, {}}); };
  const Term parameter = word("parameter");
  const auto square = std::make_shared<const ir::Function>(
      terms, std::vector{parameter},
      terms.truncate(ir::Op::Unsigned, terms.binary(ir::Op::Multiply, parameter, parameter), 8));
  const Term fetched = system.newInput({"fetched", {0, 255}, {}});
  const Term valid = terms.newVariable({"valid", {0, 1}, {}});
  const std::array arguments{word("argument1"), word("argument2")};
  const std::array results{word("result1"), word("result2")};
  const Term retired = word("retired");
  system.states = {{valid, ir::kFalse, system.newInput({"issue", {0, 1}, {}})},
                   {arguments[0], ir::kFalse, fetched},
                   {results[0], ir::kFalse, terms.call(square, {fetched})},
                   {arguments[1], ir::kFalse, arguments[0]},
                   {results[1], ir::kFalse, results[0]},
                   {retired, ir::kFalse, terms.ite(valid, results[1], arguments[1])}};

  const std::vector<StageClaim> claims = guessStageClaims(system);
  const std::vector<Term> strongest = strongestOf(claims);
  for (size_t stage = 0; stage < 2; ++stage) {
    const Term fits = terms.equal(results[stage], terms.call(square, {arguments[stage]}));
    const Term fitsIfValid = terms.either(!valid, fits);
    EXPECT_EQ(std::ranges::count(claims, fitsIfValid, &StageClaim::term), 1) << stage;
    EXPECT_EQ(std::ranges::count(strongest, fits), 1) << stage;
    EXPECT_EQ(std::ranges::count(strongest, fitsIfValid), 0) << stage;
  }
}

}  // namespace
}  // namespace casm::engine
