#include "differential/machines/solo.h"

#include <fmt/core.h>

#include "differential/setup.h"
#include "engine/portfolio/registry.h"
#include "support/interrupt.h"
#include "verify/cegar/first_guesses.h"
#include "verify/plan/budgets.h"
#include "verify/search/attempt.h"
#include "witness/decode.h"

namespace casm::test {
namespace {

using engine::Answer;

bool needsCalls(std::string_view name) { return engine::engineNamed(name).family == "calls"; }

std::vector<engine::Row> rowsFor(std::string_view name, bool canProve) {
  const Allowance allowance{1, verify::budget::kSecond / (canProve ? 3 : 10)};
  if (name == "rest") return {{name, allowance}, {"bmc", allowance}};
  if (!needsCalls(name)) return {{name, allowance}};
  std::vector<engine::Row> rows{{"stages", {1, verify::budget::kSecond}},
                                {name, allowance, "stages"}};
  // An induction waits for its base.
  if (name.ends_with("induction"))
    rows.push_back({name == "call-induction" ? "call-bmc" : "refined-bmc", allowance, "stages"});
  return rows;
}

void expectTrue(std::string_view name, const Answer& answer, const Truth& truth) {
  const size_t step = answer.found ? answer.found->trace.size() - 1 : 0;
  const bool misses = truth.violation && (answer.proof || answer.safeFrames > *truth.violation);
  const bool invents = answer.found && step < truth.safeStates;
  const bool isLate = answer.kind == Answer::Kind::Violated && step != truth.violation;
  if (!misses && !invents && !isLate) return;
  throw Disagreement{fmt::format(
      "by itself, {} has {} safe frames, {} and {}, but the oracle has {}", name, answer.safeFrames,
      answer.proof ? "a proof" : "no proof",
      answer.found ? fmt::format("a trace to step {}", step) : "no trace",
      truth.violation ? fmt::format("a violation in step {}", *truth.violation) : "no violation")};
}

}  // namespace

std::string answeredBy(std::string_view engine) { return fmt::format("answered by {}", engine); }

void expectTruthFromSolo(std::string_view name, const verify::Question& question, size_t mostCells,
                         const Truth& truth, Tally& tally) {
  encode::Settings settings = verify::encoderSettings(question);
  settings.guesses.widenAllTo(16);
  settings.keepsCalls = needsCalls(name);
  settings.mostCells =
      settings.keepsCalls ? std::min(mostCells, verify::budget::kMostCellsBesideCalls) : mostCells;
  const std::unique_ptr<encode::Encoding> encoding = encode::encode(question.program, settings);
  if (!encoding->limits.empty()) return void(++tally["no solo, since a size is guessed"]);
  // Under a bound, the base of an induction would answer before its step.
  const bool canProve = name.ends_with("induction") && truth.safeStates == Truth::kAllStates;
  const Answer answer =
      engine::Portfolio(encoding->system, {canProve ? std::nullopt : question.bound},
                        question.settings.engine, {rowsFor(name, canProve)})
          .run();
  pollInterrupt();
  expectTrue(name, answer, truth);
  if (answer.kind == Answer::Kind::Violated) {
    const witness::Run run = witness::decode(*encoding, answer.found->trace, std::nullopt);
    if (!run.violation || run.length() != truth.violation)
      throw Disagreement{fmt::format("the trace of {} by itself does not replay", name)};
    expectReplay(question.program, question.selection, run);
  }
  ++tally[answer.kind == Answer::Kind::Undecided ? fmt::format("left open by {}", name)
                                                 : answeredBy(answer.engine)];
}

}  // namespace casm::test
