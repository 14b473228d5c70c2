#include "verify/audit/audit.h"

#include <gtest/gtest.h>

#include "unit/program.h"

namespace casm::verify {
namespace {

/// Claims a pass for the encoding of a specification, after `spoil` has planted a fault in it.
class Audited : public testing::Test {
 protected:
  Audit audit(const std::string& text,
              const std::function<void(ir::TransitionSystem&)>& spoil = {}) {
    program_ = test::programOf("CASM init Step\n" + text);
    encode::Settings settings{front::Selection::everything(*program_)};
    settings.lassos = !program_->formulas.empty();
    if (settings.lassos)
      settings.selection =
          front::Selection({{front::ViolationKind::Temporal, program_->formulas[0]}});
    const std::shared_ptr<encode::Encoding> encoding = encode::encode(*program_, settings);
    if (spoil) spoil(encoding->system);
    Finding pass;
    pass.verdict = bound_ ? Verdict::Safe : Verdict::Proved;
    pass.checkedDepth = bound_;
    pass.encoding = encoding;
    return auditPass(pass, 0);
  }

  std::string refusal(const std::string& text,
                      const std::function<void(ir::TransitionSystem&)>& spoil = {}) {
    try {
      audit(text, spoil);
    } catch (const InternalError& error) {
      return error.what();
    }
    return "";
  }

  static void dropBads(ir::TransitionSystem& system) { system.bads.clear(); }

  std::unique_ptr<front::Program> program_;
  std::optional<size_t> bound_;
};

constexpr const char* kDial = R"(function dial : -> Integer'[0..99] = { 0 }
rule Step = choose turn in [1..2] do dial := (dial + turn) % 100
)";

TEST_F(Audited, AFaithfulEncodingPassesAfterSomeHundredSteps) {
  EXPECT_GE(audit(kDial).steps, 200);
  bound_ = 3;
  const Audit bounded = audit(kDial);
  EXPECT_GE(bounded.steps, 200);
  EXPECT_LE(bounded.steps, 3 * bounded.runs);
}

TEST_F(Audited, AStateThatDiffersLateIsNamed) {
  const auto stickAt90 = [](ir::TransitionSystem& system) {
    ir::State& dial = system.states[0];
    dial.next = system.terms->ite(system.terms->less(dial.current, 90), dial.next, dial.current);
  };
  EXPECT_NE(refusal(kDial, stickAt90).find("'dial' is"), std::string::npos);
  bound_ = 20;
  EXPECT_EQ(refusal(kDial, stickAt90), "");
}

TEST_F(Audited, SoIsALocationOfAMemory) {
  const std::string text = R"(function cells : Integer'[0..99999] -> Boolean defined { false }
rule Step = choose at in [0..99999] do cells(at) := true)";
  EXPECT_EQ(refusal(text), "");
  const auto forget = [](ir::TransitionSystem& system) {
    for (ir::State& state : system.states) state.next = state.current;
  };
  EXPECT_NE(refusal(text, forget).find("'cells("), std::string::npos);
}

TEST_F(Audited, AChoiceThatTheEncodingRulesOutIsNoticed) {
  const auto onlySmallTurns = [](ir::TransitionSystem& system) {
    system.constraints.push_back(system.terms->equal(system.inputs[0], 1));
  };
  EXPECT_NE(refusal(kDial, onlySmallTurns).find("has ended a run"), std::string::npos);
}

TEST_F(Audited, AViolationThatTheEncodingMissesIsNamed) {
  EXPECT_NE(
      refusal(std::string(kDial) + "invariant low = dial < 80", dropBads).find("'low' is false"),
      std::string::npos);
}

TEST_F(Audited, ALimitThatAnEngineHasRuledOutIsNamed) {
  EXPECT_NE(
      refusal("function n : -> Integer = { 0 } rule Step = n := n + 1 invariant odd = n * n != 2")
          .find("'n'"),
      std::string::npos);
}

TEST_F(Audited, SoIsALasso) {
  const std::string lamp = R"(function lit : -> Boolean = { false }
rule Step = choose on in Boolean do lit := on
)";
  EXPECT_NE(refusal(lamp + "//@ property stays: eventually(always(lit));").find("for ever"),
            std::string::npos);
  EXPECT_EQ(
      refusal(
          lamp +
          "//@ property stays: eventually(always(lit));\n//@ fairness eventually(always(lit));"),
      "");
}

}  // namespace
}  // namespace casm::verify
