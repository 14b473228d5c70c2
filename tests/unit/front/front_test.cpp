#include <gtest/gtest.h>

#include <map>

#include "interp/explorer.h"
#include "support/files.h"
#include "unit/front/abnf.h"

namespace casm {
namespace {

using ::testing::IsSubstring;

/// One line "LINE:COLUMN message hint" for each error.
std::string errorsOf(const front::Loaded& loaded) {
  std::string text;
  for (const front::Diagnostic& diagnostic : loaded.diagnostics.all()) {
    if (diagnostic.severity != front::Severity::Error) continue;
    const front::Position position = loaded.program->sources.position(diagnostic.span);
    text += std::to_string(position.line) + ":" + std::to_string(position.column) + " " +
            diagnostic.message + " " + diagnostic.hint + "\n";
  }
  return text;
}

std::string errorsIn(const std::string& text) { return errorsOf(interp::load({"t.casm", text})); }

std::string repeated(const std::string& text, size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

TEST(Grammar, TheParserAcceptsEverySentence) {
  test::Abnf grammar(readFile(CASM_SOURCE_DIR "/docs/grammar.abnf"));
  for (unsigned seed = 0; seed < 1000; ++seed) {
    std::mt19937 random(seed);
    const std::string sentence = grammar.derive("specification", random);
    front::Sources sources;
    front::Diagnostics diagnostics;
    front::parseModule(sources, sources.add("t.casm", sentence), diagnostics);
    for (const front::Diagnostic& diagnostic : diagnostics.all()) {
      ASSERT_EQ(diagnostic.message, "this number is outside the range of Decimal")
          << "seed " << seed << "\n"
          << sources.excerpt(diagnostic.span);
    }
  }
  EXPECT_EQ(grammar.unused(), std::vector<std::string>{});
}

TEST(Errors, TheParserRecovers) {
  const std::string errors = errorsIn("CASM\nrule A = x := \nrule B = if then skip\nrule C = {");
  for (const char* place : {"3:1 ", "3:13 ", "4:11 "})
    EXPECT_PRED_FORMAT2(IsSubstring, place, errors);
}

TEST(Errors, ANearNameIsSuggested) {
  const std::string errors = errorsIn("CASM function größe : -> Integer\nrule R = größe := gröse");
  EXPECT_PRED_FORMAT2(IsSubstring, "2:19 ", errors);
  EXPECT_PRED_FORMAT2(IsSubstring, "did you mean 'größe'", errors);
}

TEST(Errors, StaticRules) {
  const std::string head =
      "CASM function x : -> Integer [in] function i : -> Integer [out] function o : -> Integer "
      "[static] function s : -> Integer rule Other = skip\n";
  EXPECT_EQ(errorsIn(head + "rule R = o := i + s + x"), "");
  for (const char* line :
       {"rule R = i := 1", "rule R = s := 1", "rule R = x := o", "rule R = x := true",
        "rule R = x(1) := 1", "rule R = if x then skip", "rule R = if not x < 1 then skip",
        "rule R = let a = 1 in let a = 2 in skip", "rule R = let a = 1, b = a in skip",
        "rule R = forall n in Integer do skip", "rule Other = skip", "invariant v = 1",
        "function d : -> Integer defined { x }", "[pure] derived d -> Integer = x", "using A = A",
        "import nowhere", "[fast] rule R = skip"})
    EXPECT_EQ(errorsIn(head + line).substr(0, 2), "2:") << line;
}

TEST(Errors, HabitsFromOtherLanguagesGetAHint) {
  for (const auto& [rule, hint] :
       std::map<std::string, std::string>{{"x += 1", "x := x + 1"},
                                          {"x := x mod 2", "'%'"},
                                          {"a[1] := 2", "write 'a( 1 )'"},
                                          {"for i in [1..2] do skip", "forall"},
                                          {"if x <> 1 then skip", "!="}})
    EXPECT_PRED_FORMAT2(IsSubstring, hint, errorsIn("CASM rule R = " + rule));
}

TEST(Errors, OtherDialectsAreNamed) {
  EXPECT_PRED_FORMAT2(IsSubstring, "CoreASM", errorsIn("CoreASM Demo\nuse Standard\n"));
  EXPECT_PRED_FORMAT2(IsSubstring, "'initially",
                      errorsIn("CASM function x : -> Integer initially { 1 }"));
}

TEST(Limits, AreRefusedWithoutOverflowingTheStack) {
  for (const std::string& term :
       {repeated("(", 100'000), repeated("not ", 100'000), repeated("-", 100'000),
        "1" + repeated(" + 1", 200'000), std::string("1 as Binary'99999999")})
    EXPECT_PRED_FORMAT2(IsSubstring, "1:", errorsIn("CASM derived d -> Integer = " + term));
  EXPECT_PRED_FORMAT2(IsSubstring, "limit", errorsIn("CASM rule R = " + repeated("{ ", 100'000)));
}

TEST(Encodings, GiveTheSameProgram) {
  const std::u16string wide = u"\ufeffCASM\r\n// é\r\nfunction größe : -> Integer\r\n";
  std::string little;
  std::string big;
  for (const char16_t unit : wide) {
    little += {static_cast<char>(unit), static_cast<char>(unit >> 8)};
    big += {static_cast<char>(unit >> 8), static_cast<char>(unit)};
  }
  for (const std::string& bytes : std::vector<std::string>{
           little, big, little.substr(2), "\ufeffCASM\n\nfunction größe : -> Integer",
           "CASM\r// \xe9\rfunction\tgröße\u00a0: -> Integer"}) {
    const front::Loaded loaded = interp::load({"t.casm", bytes});
    ASSERT_EQ(errorsOf(loaded), "");
    const front::Definition& function = *loaded.program->functions.at(0);
    EXPECT_EQ(function.name, "größe");
    EXPECT_EQ(loaded.program->sources.line(function.span), 3U);
  }
}

}  // namespace
}  // namespace casm
