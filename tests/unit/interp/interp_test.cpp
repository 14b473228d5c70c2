#include <gtest/gtest.h>

#include <utility>

#include "interp/explorer.h"
#include "interp/machine.h"

namespace casm::interp {
namespace {

/// The kind of the violation in which the rule's first step ends, "limit", or else the value of x.
std::string outcomeOf(const std::string& rule, const std::string& type = "Integer") {
  const front::Loaded loaded =
      load({"t.casm", "CASM init R function x : -> " + type +
                          " function y : -> Integer = { 5 } function r : -> Integer'[0..3] "
                          "derived loop(n : Integer) -> Integer = loop(n + 1) rule R = " +
                          rule});
  if (loaded.diagnostics.hasErrors()) return loaded.diagnostics.all()[0].message;
  const front::Program& program = *loaded.program;
  const front::Selection selection = front::Selection::everything(program);
  RandomOracle oracle(0, false);
  Machine machine(program, selection, oracle);
  try {
    machine.start();
    if (machine.step() == Status::Violated) return std::string(kindName(machine.violation().kind));
  } catch (const LimitExceeded&) {
    return "limit";
  }
  for (const Update& update : machine.updates()) {
    const front::Definition& function = *update.cell->function;
    if (function.name == "x") return show(update.value, *function.result, program);
  }
  return "no update";
}

using Table = std::vector<std::pair<std::string, std::string>>;

void expectValues(const std::string& type, const Table& table) {
  for (const auto& [term, value] : table) EXPECT_EQ(outcomeOf("x := " + term, type), value) << term;
}

TEST(Terms, Integers) {
  expectValues("Integer", {{"2 ^ 3 ^ 2", "64"},
                           {"-2 ^ 2", "4"},
                           {"-7 / 2", "-3"},
                           {"-7 % 2", "-1"},
                           {"1 / 0", "undef"},
                           {"0 ^ 0", "undef"},
                           {"1 ^ x", "1"},
                           {"2 ^ 64 + 1", "18446744073709551617"},
                           {"0xff as Integer", "-1"},
                           {"|[3..1]|", "3"},
                           {"[4, 5].at(2)", "5"},
                           {"[4, 5].at(3)", "undef"},
                           {"(a : 1, b : 2).b", "2"},
                           {"choose v in [3..1] do v", "undef"}});
}

TEST(Terms, KleeneLogic) {
  expectValues("Boolean", {{"x and false", "false"},
                           {"x and true", "undef"},
                           {"x or true", "true"},
                           {"false implies x", "true"},
                           {"x xor true", "undef"},
                           {"x = undef", "true"},
                           {"r <= r", "true"},
                           {"r < 1", "undef"},
                           {"exists v in Boolean with v or x", "true"},
                           {"false and (if x then true else true)", "undefined"}});
}

TEST(Terms, WordsAndFractions) {
  expectValues("Binary'8", {{"0xff + 0x02", "0x01"},
                            {"shl(0x81, 1)", "0x02"},
                            {"ashr(0x80, 1)", "0xc0"},
                            {"128 as Binary'8", "undef"}});
  expectValues("Boolean", {{"0r1/3 + 0r1/6 = 0r1/2", "true"}, {"0.1 + 0.2 = 0.3", "false"}});
}

TEST(Rules, UpdatesAndErrors) {
  for (const auto& [rule, outcome] :
       Table{{"{ y := 1  x := y }", "5"},
             {"{| y := 1  x := y |}", "1"},
             {"{ x := 1  x := 1 }", "1"},
             {"{| { x := 1  x := 2 }  x := 3 |}", "conflict"},
             {"{| x := 0  while x < y do x := x + 2 |}", "6"},
             {"while true do skip", "no update"},
             {"local t : -> Integer = { 2 } in {| t := t * y  x := t |}", "10"},
             {"case x of { default : x := 1  undef : x := 2 }", "2"},
             {"forall v in [1..2] with v > 1 do x := v", "2"},
             {"r := y", "range"},
             {"assert(x > 0)", "assertion"}})
    EXPECT_EQ(outcomeOf(rule), outcome) << rule;
}

TEST(Limits, EndWhatWouldNeverEnd) {
  for (const char* rule : {"x := 2 ^ 99999999999", "forall v in [1..10 ^ 12] do x := 1",
                           "x := loop(0)", "iterate x := 1"})
    EXPECT_EQ(outcomeOf(rule), "limit") << rule;
}

}  // namespace
}  // namespace casm::interp
