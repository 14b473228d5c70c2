#include "differential/machines/comparison.h"

#include <fmt/core.h>

#include <algorithm>

#include "differential/machines/aim.h"
#include "differential/machines/solo.h"
#include "differential/setup.h"
#include "support/interrupt.h"
#include "verify/search/search.h"

namespace casm::test {
namespace {

constexpr const char* kFailedAfterTen = "violations beyond step 10";

Design drawDesign(Dice& dice) {
  const size_t kind = dice.below(100);
  Design design = kind < 62   ? generateProcessor(dice)
                  : kind < 86 ? generatePipeline(dice)
                              : generateSelector(dice);
  if (!design.observations.empty()) design.text += aimAt(design, dice);
  return design;
}

std::vector<std::string_view> drawSoloists(Design::Kind kind, bool needsProof, Dice& dice) {
  if (kind == Design::Kind::Selector) return {"intervals"};
  std::vector<std::string_view> engines;
  if (kind == Design::Kind::Pipeline) {
    engines = {dice.among<std::string_view>({"call-induction", "call-induction", "call-induction",
                                             "open-induction", "refined-induction"})};
    if (!needsProof) engines.emplace_back(dice.percent(50) ? "refined-bmc" : "unfolded-bmc");
  } else {
    engines = {"paths", dice.percent(50) ? "paths-bdd" : "paths-apart"};
    if (dice.percent(needsProof ? 40 : 10)) engines.emplace_back("rest");
  }
  return engines;
}

verify::Settings drawQuestion(const Design& design, const Truth& truth, const TrialOptions& options,
                              Dice& dice) {
  verify::Settings settings = drawSettings(dice, options);
  settings.engine.solver = "cadical";
  const bool isPipeline = design.kind == Design::Kind::Pipeline;
  if (options.engine.empty())
    settings.engine.engine = dice.percent(35) ? "auto" : (isPipeline ? "calls" : "paths");
  // A table leaves a time slot too few comparisons to be taken for a selector.
  if (design.kind == Design::Kind::Selector && dice.percent(60))
    settings.engine.disabled.insert(engine::Reduction::Tables);
  // Without these, an unrolling is all that is left of the family, and it proves little.
  const bool canProve = settings.engine.engine == "auto" ||
                        (isPipeline ? settings.engine.uses(engine::Reduction::Calls) &&
                                          settings.engine.uses(engine::Reduction::Stages)
                                    : settings.engine.uses(design.kind == Design::Kind::Selector
                                                               ? engine::Reduction::Intervals
                                                               : engine::Reduction::Paths));
  if (truth.isComplete() && (truth.violation || canProve) && dice.percent(60)) {
    settings.bound.reset();
  } else if (truth.violation) {
    // Just short of the violation, at it, or beyond.
    settings.bound = std::max<size_t>(*truth.violation + dice.below(4), 1) - 1;
  } else {
    settings.bound = std::min(truth.safeStates - 1, 2 + dice.below(design.depth - 2));
  }
  return settings;
}

}  // namespace

void compareMachine(Dice& dice, const TrialOptions& options, Tally& tally,
                    std::string& description) {
  const Design design = drawDesign(dice);
  const bool refines = !design.abstract.empty();
  description = design.text + (refines ? "// refines\n" + design.abstract : "");
  const std::unique_ptr<front::Program> program =
      refines ? accepted(loadRefinement(design.text, design.abstract)) : load(design.text);
  const std::string property = refines ? "refinement" : "aimed";
  const front::Selection selection(front::findProperties(*program, property));
  const Truth truth = findTruth(design, *program, selection, tally);
  const verify::Settings settings = drawQuestion(design, truth, options, dice);
  description += describe(settings, property);
  const verify::Question question{*program, selection, settings};

  // With few cells, even a small table is an array.
  const size_t mostCells = design.kind != Design::Kind::Selector && dice.percent(60) ? 4 : 256;
  const bool needsProof = !settings.bound && !truth.violation;
  for (const std::string_view engine : drawSoloists(design.kind, needsProof, dice))
    expectTruthFromSolo(engine, question, mostCells, truth, tally);

  const verify::Finding found = verify::search(question);
  if (truth.violation && found.checkedDepth >= truth.violation)
    throw Disagreement{
        fmt::format("the oracle fails in step {}, the checker passes it", *truth.violation)};
  if (interruptPending())
    return void(++tally[fmt::format("timed out: {} {}", settings.bound ? "check" : "prove",
                                    settings.engine.engine)]);
  const std::optional<size_t> step = truth.within(settings.bound);
  expectVerdict("the oracle says", step, settings, found, true);
  if (step) {
    expectReplay(*program, selection, *found.run);
    ++tally[*step >= 3 ? kFailedLate : kFailedEarly];
    if (*step > 10) ++tally[kFailedAfterTen];
  }
  ++tally[verdictName(found.verdict)];
  expectAuditToAgree(found, tally);
  ++tally["compared"];
}

bool coversHardwareEngines(const Tally& tally) {
  std::vector<std::string> wanted{verdictName(verify::Verdict::Proved),
                                  verdictName(verify::Verdict::Safe), kFailedAfterTen};
  for (const char* engine : {"paths", "paths-bdd", "paths-apart", "intervals", "call-induction",
                             "unfolded-bmc", "refined-bmc"})
    wanted.push_back(answeredBy(engine));
  return std::ranges::all_of(wanted, [&](const std::string& outcome) {
    return tally.contains(outcome) && tally.at(outcome) > 0;
  });
}

}  // namespace casm::test
