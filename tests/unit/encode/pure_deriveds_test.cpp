#include "encode/pure_deriveds.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "encode/encoder.h"
#include "unit/program.h"

namespace casm::encode {
namespace {

constexpr const char* kLongSum = "(a + b) * (a - b) + (a xor b) * (a and b)";

/// A derived `f` of two parameters, and a rule that may call it.
std::unique_ptr<front::Program> programWithDerived(const std::string& body,
                                                   const std::string& type = "Binary'4",
                                                   const std::string& rule = "x := f(x, y)") {
  return test::programOf("CASM init Step using T = " + type +
                         " [symbolic] function x : -> T [in] function y : -> T"
                         " [static] function table : T -> T defined { 1 as T }"
                         " [static] [symbolic] function unknown : T -> T"
                         " derived f(a : T, b : T) -> T = " +
                         body + " rule Step = " + rule + " invariant small = x != 3 as T");
}

bool qualifies(const std::string& body, const std::string& type = "Binary'4") {
  const auto program = programWithDerived(body, type);
  return isWideAndPure(*program,
                       **std::ranges::find(program->definitions, "f", &front::Definition::name));
}

bool staysACall(const std::string& body, bool keepsCalls = true) {
  const auto program = programWithDerived(body);
  const Settings settings{.selection = front::Selection::everything(*program),
                          .keepsCalls = keepsCalls};
  return encode(*program, settings)->system.terms->hasCalls();
}

TEST(PureDeriveds, AreLongAndHaveWideFiniteParameters) {
  EXPECT_TRUE(qualifies(kLongSum));
  EXPECT_FALSE(qualifies("a + b"));
  EXPECT_FALSE(qualifies(kLongSum, "Binary'3"));
  EXPECT_FALSE(qualifies("(a + b) * (a - b) + (a + b) * (a - b)", "Integer"));
}

TEST(PureDeriveds, ReadNothingButTables) {
  const std::string sum = std::string(kLongSum) + " + ";
  EXPECT_TRUE(qualifies(sum + "table(a)"));
  EXPECT_FALSE(qualifies(sum + "x"));
  EXPECT_FALSE(qualifies(sum + "y"));
  EXPECT_FALSE(qualifies(sum + "unknown(a)"));
  EXPECT_FALSE(qualifies(sum + "(choose c in T do c)"));
}

TEST(PureDeriveds, AreSharedFromTheSecondCallOn) {
  EXPECT_FALSE(sharesWideDeriveds(*programWithDerived(kLongSum)));
  EXPECT_TRUE(sharesWideDeriveds(*programWithDerived(kLongSum, "Binary'4", "x := f(f(x, y), y)")));
}

TEST(PureDeriveds, StayCallsOnRequestUnlessTheyMayFail) {
  EXPECT_TRUE(staysACall(kLongSum));
  EXPECT_FALSE(staysACall(kLongSum, false));
  const std::string mayFail = std::string(kLongSum) + " + ((a as Integer) as Integer'[0..9]) as T";
  EXPECT_TRUE(qualifies(mayFail));
  EXPECT_FALSE(staysACall(mayFail));
}

}  // namespace
}  // namespace casm::encode
