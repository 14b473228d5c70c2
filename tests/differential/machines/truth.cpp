#include "differential/machines/truth.h"

#include "differential/setup.h"
#include "interp/explorer.h"
#include "support/interrupt.h"
#include "verify/search/search.h"

namespace casm::test {
namespace {

Truth interpret(const front::Program& program, const front::Selection& selection, size_t depth) {
  using enum interp::Exploration::End;
  constexpr uint64_t kTransitions = 4'000;
  const interp::Exploration all =
      interp::explore(program, selection, {depth, kTransitions, kTransitions});
  if (all.end == Violated) return {all.violation.step, all.violation.step};
  if (all.end == Exhausted) return {.safeStates = Truth::kAllStates};
  return {.safeStates = all.safeDepth ? *all.safeDepth + 1 : 0};
}

Truth unroll(const front::Program& program, const front::Selection& selection, size_t depth) {
  verify::Settings settings{.bound = depth, .audit = std::nullopt};
  settings.engine.engine = "bmc";
  for (const engine::ReductionInfo& info : engine::reductions())
    settings.engine.disabled.insert(info.reduction);
  const verify::Finding found = verify::search({program, selection, settings});
  pollInterrupt();
  if (found.run) return {found.run->length(), found.run->length()};
  if (found.verdict != verify::Verdict::Safe)
    throw Disagreement{"the plain unrolling has no answer: " + found.reason.text};
  return {.safeStates = depth + 1};
}

}  // namespace

Truth findTruth(const Design& design, const front::Program& program,
                const front::Selection& selection, Tally& tally) {
  constexpr size_t kDepthToUnroll = 6;
  if (design.hasManyRuns) {
    ++tally[design.isCorrect ? "truth by construction" : "truth by unrolling"];
    return design.isCorrect ? Truth{.safeStates = Truth::kAllStates}
                            : unroll(program, selection, design.depth);
  }
  const Truth truth = interpret(program, selection, 2 * design.depth);
  if (design.isCorrect && truth.violation) throw Disagreement{"the generator has made a fault"};
  const bool isEnough = truth.isComplete() || truth.safeStates > kDepthToUnroll;
  ++tally[isEnough ? "truth by the interpreter" : "truth by unrolling"];
  return isEnough ? truth : unroll(program, selection, kDepthToUnroll);
}

}  // namespace casm::test
