#include "encode/encoder.h"

#include <gtest/gtest.h>

#include "encode/path.h"
#include "encode/scalars.h"

#include "unit/program.h"

namespace casm::encode {
namespace {

/// The functions among a, b and c whose width has a limit signal.
std::string watchedUnder(const std::string& rule) {
  const auto program = test::programOf(
      "CASM init R [in] function i : -> Boolean function a : -> Integer = { 0 } function b : -> "
      "Integer = { 0 } "
      "function c : -> Integer = { 0 } rule R = " +
      rule);
  const auto encoding = encode(*program, {front::Selection::everything(*program)});

  std::string names;
  for (const front::Definition* function : program->functions) {
    for (const Limit& limit : encoding->limits)
      names += limit.site == function ? function->name : "";
  }
  return names;
}

TEST(Watching, AWidthIsWatchedIfItsValueReachesATest) {
  EXPECT_EQ(watchedUnder("{ a := a + 1  b := b + a }"), "");
  EXPECT_EQ(watchedUnder("{ a := a + 1  b := b + 1  c := a / 1000  assert(c = 0) }"), "a");
  EXPECT_EQ(watchedUnder("{ a := a + 1  println(a as String) }"), "");
}

TEST(Watching, ParallelIncrementsTestOnlyTheirAmounts) {
  EXPECT_EQ(watchedUnder("{ a := a + 1  if i then a := a + 2 }"), "");
  EXPECT_EQ(watchedUnder("{ b := b + 1  a := a + 1  a := a + b }"), "b");
  EXPECT_EQ(watchedUnder("{ a := a + 1  a := a + 1 + a / 1000 }"), "a");
  EXPECT_EQ(watchedUnder("{ a := a + 1  if i then a := a + a }"), "a");
  EXPECT_EQ(watchedUnder("{ a := a + 1  if i then a := 1000 }"), "a");
}

TEST(Path, WhatABranchLearnsEndsWithIt) {
  TermTable terms;
  Path path(terms);
  const Term x = terms.newVariable({"x", {0, 100}, {}});
  const Term sum = terms.add(x, 5);
  {
    const Path::Scope branch(path, terms.both(terms.less(x, 10), !terms.equal(x, 0)));
    EXPECT_TRUE((Interval{5, 14}.contains(path.bounds(sum))));
    EXPECT_EQ(path.decide(terms.less(sum, 15)), kTrue);
  }
  EXPECT_TRUE(path.bounds(sum) == (Interval{5, 105}));
  EXPECT_EQ(path.guard(), kTrue);
}

TEST(Shape, SaysWhenAValueEscapes) {
  TermTable terms;
  const front::Type integer{.kind = front::TypeKind::Integer};
  const Shape shape{true, Interval{0, 3}, {}, {}};
  const auto escapes = [&](const Symbolic& value) {
    return shape.pack(terms, value, integer).back().escapes;
  };
  EXPECT_EQ(escapes(Symbolic::of(terms.constant(3))), kFalse);
  EXPECT_EQ(escapes(Symbolic::of(terms.constant(4))), kTrue);
  EXPECT_EQ(escapes({kFalse, terms.constant(4)}), kFalse);
}

TEST(Scalars, CodesKeepTextAndOrder) {
  EXPECT_EQ(stringFromCode(stringCode("größe")), "größe");
  TermTable terms;
  EXPECT_EQ(stringFromCode(terms.value(digitsOf(terms, terms.constant(-255), 16))), "-ff");
  EXPECT_TRUE(decimalCode(-2.5) < decimalCode(-0.1) && decimalCode(-0.1) < decimalCode(1e-300));
  EXPECT_EQ(decimalFromCode(decimalCode(-2.5)), -2.5);
}

}  // namespace
}  // namespace casm::encode
