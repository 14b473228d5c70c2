#include "differential/trial.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <memory>
#include <set>
#include <utility>

#include "differential/arbitrary/comparison.h"
#include "differential/generator.h"
#include "differential/long_runs.h"
#include "differential/machines/comparison.h"
#include "differential/mutants/comparison.h"
#include "differential/refinement/comparison.h"
#include "differential/reports/comparison.h"
#include "differential/setup.h"
#include "differential/temporal/comparison.h"
#include "differential/unbounded/comparison.h"
#include "interp/explorer.h"
#include "support/files.h"
#include "support/interrupt.h"
#include "support/process.h"
#include "support/text.h"
#include "verify/counting.h"
#include "verify/search/search.h"
#include "witness/explain.h"
#include "witness/render/renderings.h"
#include "witness/shrink.h"

namespace casm::test {
namespace {

using front::ViolationKind;
using interp::Exploration;
using verify::Verdict;

constexpr size_t kDeepestProof = 30;
constexpr size_t kLongestRun = 150;
constexpr uint64_t kOracleTransitions = 15'000;
/// By mode. The few trials that take longer would use up most of the time of a long test.
constexpr std::array kSecondsPerTrial{
    0.6 * CASM_SLOWDOWN, 1.0 * CASM_SLOWDOWN, 1.5, 5.0, 0.3 * CASM_SLOWDOWN, 1.0 * CASM_SLOWDOWN,
    0.6 * CASM_SLOWDOWN, 1.0 * CASM_SLOWDOWN};

/// A random invariant is nearly always false at once or never. These are made from states that
/// random runs reach, so that the verdict hangs on the values being computed exactly.
std::string aimedProperty(const Specimen& specimen, size_t bound, Dice& dice, bool goal) {
  std::string probe = specimen.text + fmt::format("invariant begun = {}\n", specimen.begun);
  for (const std::string& observation : specimen.observations)
    probe += fmt::format("invariant o = {0} = {0}\n", observation);
  const std::unique_ptr<front::Program> program = load(probe);
  const front::Selection none;
  std::set<std::string> states;
  std::string deepest = "true";
  for (size_t run = 0, depth = 0; run < (specimen.delay > 12 ? 10 : 30) && states.size() < 40;
       ++run) {
    interp::RandomOracle oracle(run, true);
    interp::Machine machine(*program, none, oracle);
    size_t steps = 0;  // since the prelude
    for (auto status = machine.start();
         status == interp::Status::Running && steps <= bound && machine.steps() < kLongestRun;
         status = machine.step()) {
      const size_t first = program->invariants.size() - specimen.observations.size();
      if (!machine.evaluator().evaluateProperty(*program->invariants[first - 1]).isTrue()) continue;
      ++steps;
      std::vector<std::string> equations;
      for (size_t i = 0; i < specimen.observations.size(); ++i) {
        const front::Term& read = (*program->invariants[first + i]->term)[0];
        equations.push_back(
            specimen.observations[i] + " = " +
            interp::show(machine.evaluator().evaluateAlone(read, 0), *read.type, *program));
      }
      const std::string state = "(" + join(equations, " and ") + ")";
      if (state.find("inf") != std::string::npos) continue;  // there is no literal for it
      if (states.insert(state).second && steps >= depth)
        std::tie(deepest, depth) = std::pair(state, steps);
    }
  }
  if (goal) return fmt::format("//@ reach aimed: {} and {};\n", specimen.begun, deepest);
  return "invariant aimed = not " + specimen.begun + " or " +
         (states.empty() || dice.percent(50) ? "not " + deepest
                                             : join({states.begin(), states.end()}, "\n or ")) +
         "\n";
}

void expectSameViolation(const std::optional<interp::Violation>& found,
                         const interp::Violation& wanted, const std::string& where) {
  const auto kindOf = [](const interp::Violation& violation) {
    if (violation.kind == ViolationKind::Contract) return ViolationKind::Assertion;
    return violation.kind == ViolationKind::Reach ? ViolationKind::Invariant : violation.kind;
  };
  if (!found || kindOf(*found) != kindOf(wanted) || found->step != wanted.step) {
    throw Disagreement{fmt::format("{} does not repeat '{}' in step {}: {}", where, wanted.message,
                                   wanted.step, found ? found->message : "no violation")};
  }
}

/// False if casmi crashes, which says nothing about the witness.
bool runInCasmi(const std::string& casmi, const std::string& text,
                const interp::Violation& wanted) {
  static const std::map<ViolationKind, std::string> kMessages = {
      {ViolationKind::Invariant, "{4e01}"},        {ViolationKind::Reach, "{4e01}"},
      {ViolationKind::Assertion, "{5a00}"},        {ViolationKind::Contract, "{5a00}"},
      {ViolationKind::Conflict, "Conflict while"}, {ViolationKind::Range, "out of type range"},
      {ViolationKind::Undefined, "defined"}};
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("casm-bmc-trial-{}.casm", getpid());
  writeFile(path, text);
  ChildProcess child({casmi, path});
  while (child.exchange(100)) pollInterrupt();
  std::filesystem::remove(path);
  if (child.received().find(kMessages.at(wanted.kind)) != std::string::npos) return true;
  if (WIFSIGNALED(child.reap())) return false;
  throw Disagreement{fmt::format("casmi does not repeat '{}': {}\n{}", wanted.message,
                                 child.received().substr(0, 600), text)};
}

/// The witness must survive JSON, and its emitted specification must fail in the same way.
void checkWitness(const front::Program& program, const front::Selection& selection,
                  witness::Run run, const TrialOptions& options, Tally& tally) {
  const interp::Violation wanted = *run.violation;
  run = witness::shrink(program, selection, std::move(run), 1);
  run.reasons = witness::explain(program, selection, run);
  expectSameViolation(expectReplay(program, selection, run), wanted, "the replay");

  const witness::EmittedCasm emitted = witness::toCasm(program, selection, run);
  const auto mentions = [&](std::string_view what) {
    return join(emitted.warnings).find(what) != std::string::npos;
  };
  // An error in a property that is not selected would end the emitted run early.
  const bool complete =
      selection.has(ViolationKind::Conflict) && selection.has(ViolationKind::Range);
  if (mentions("deadlock") || mentions("apart") || mentions("indexed by") ||
      (!complete && selection.properties()[0].definition == nullptr))
    return;
  const std::unique_ptr<front::Program> standalone = load(emitted.text);
  const front::Selection everything = front::Selection::everything(*standalone);
  const Exploration only = interp::explore(*standalone, everything, {wanted.step + 1, 1});
  expectSameViolation(
      only.end == Exploration::End::Violated ? std::optional(only.violation) : std::nullopt, wanted,
      "the emitted specification\n" + emitted.text);
  if (options.casmi.empty() || !emitted.warnings.empty()) return;
  ++tally[runInCasmi(options.casmi, emitted.text, wanted) ? "repeated in casmi" : "casmi crashed"];
}

front::Selection drawSelection(const front::Program& program, size_t form, Dice& dice) {
  if (form <= 2) return front::Selection(front::findProperties(program, "aimed"));
  if (form == 3) return front::Selection({{ViolationKind::Deadlock}});
  if (form == 4)
    return front::Selection(
        {{dice.among<ViolationKind>({ViolationKind::Range, ViolationKind::Undefined,
                                     ViolationKind::Conflict, ViolationKind::Contract})}});
  return front::Selection::everything(program);
}

bool isExcused(verify::Cause cause, const Specimen& specimen, const verify::Settings& settings,
               bool vacuous, size_t largestBytes) {
  switch (cause) {
    case verify::Cause::NoInitialState: return vacuous;
    case verify::Cause::TooLarge: return true;
    case verify::Cause::Unsupported: return specimen.mayBeUnsupported;
    case verify::Cause::Solver:
      return settings.engine.engine == "integers" && (!settings.bound || specimen.mayBeUnsupported);
    case verify::Cause::Width:
      return specimen.mayBeUnsupported || !settings.bound ||
             8 * largestBytes > settings.guesses.mostBits;
    default: return false;
  }
}

std::string depthClass(size_t step) {
  constexpr std::array<size_t, 7> kLast = {0, 2, 5, 10, 20, kDeepStep, 99};
  const auto* last = std::lower_bound(kLast.begin(), kLast.end() - 1, step);
  return fmt::format("violated in step {:02} to {:02}", last == kLast.begin() ? 0 : *(last - 1) + 1,
                     *last);
}

void compareCounts(const front::Program& program, verify::Settings settings, Tally& tally) {
  const verify::StateCount encoded = verify::countStates(program, settings);
  if (encoded.engine != "bfs") return;
  settings.engine.engine = "explicit";
  const verify::StateCount interpreted = verify::countStates(program, settings);
  if (!interpreted.reason.empty()) return;
  if (encoded.states != interpreted.states || encoded.depth != interpreted.depth) {
    throw Disagreement{
        fmt::format("the interpreter counts {} states to depth {}, bfs {} to depth {}",
                    interpreted.states, interpreted.depth, encoded.states, encoded.depth)};
  }
  ++tally[kCounted];
}

/// What the interpreter knows of the answer.
struct Expectation {
  Exploration all;  ///< From trying every run, as far as that gets.
  /// The earliest that is known. If `all` has given up, a random run has met it.
  std::optional<interp::Violation> violation{};
  size_t largestBytes = 0;
};

Expectation consultInterpreter(const front::Program& program, const front::Selection& selection,
                               size_t depth, uint64_t transitions) {
  constexpr size_t kRandomRuns = 12;
  Expectation known;
  interp::ExplorationLimits limits{depth, transitions, transitions};
  limits.onState = [&](const interp::Evaluator::Snapshot& state, size_t /*depth*/) {
    for (const auto& [cell, value] : state.cells)
      known.largestBytes = std::max(known.largestBytes, value.heapBytes());
  };
  known.all = interp::explore(program, selection, limits);
  if (known.all.end == Exploration::End::Violated) known.violation = known.all.violation;
  if (known.all.end != Exploration::End::GaveUp || known.all.limit) return known;
  const LongRuns runs = runAtRandom(program, selection, kRandomRuns, depth);
  known.violation = runs.violation;
  known.largestBytes = std::max(known.largestBytes, runs.largestBytes);
  return known;
}

/// False if the checker has no answer, and is excused for that.
bool expectAgreement(const verify::Finding& found, const Expectation& known, bool vacuous,
                     const Specimen& specimen, const verify::Settings& settings, Tally& tally) {
  if (interruptPending()) {
    ++tally[fmt::format("timed out: {} {}", settings.bound ? "check" : "prove",
                        settings.engine.engine)];
    return false;
  }
  if (found.verdict == Verdict::Unknown &&
      isExcused(found.reason.cause, specimen, settings, vacuous, known.largestBytes)) {
    ++tally[fmt::format("unknown: {}", causeName(found.reason.cause))];
    return false;
  }
  const Verdict expected =
      known.violation ? Verdict::Violated : (settings.bound ? Verdict::Safe : Verdict::Proved);
  const size_t most = known.violation ? known.violation->step : 0;
  const size_t least = known.all.end == Exploration::End::Violated
                           ? most
                           : (known.all.safeDepth ? *known.all.safeDepth + 1 : 0);
  const size_t step = found.run ? found.run->length() : 0;
  const bool rightStep = !found.run || (step >= least && step <= most) ||
                         (!found.shortest && specimen.mayBeUnsupported);
  if (found.verdict == expected && rightStep && !vacuous) return true;
  throw Disagreement{
      fmt::format("the search says {} {} {}, the checker {} {} {} by {}", verdictName(expected),
                  most, known.violation ? front::kindName(known.violation->kind) : "",
                  verdictName(found.verdict), step, found.reason.text, found.engine)};
}

Specimen drawSpecimen(Dice& dice, const TrialOptions& options, verify::Settings& settings) {
  const size_t family = dice.below(100);
  if (family < 38) return generate(dice);
  if (family < 45) return generateRecursion(dice);
  if (family < 85) return generateBookkeeper(dice);
  // Little else has the symmetries and the distances that this engine makes use of.
  if (options.engine.empty() && dice.percent(35)) {
    settings.engine.engine = "bfs";
    settings.engine.statesBeforeDistances = 0;
    if (!settings.bound && dice.percent(70)) settings.bound = 3;
  }
  return generateProtocol(dice);
}

void compare(Dice& dice, const TrialOptions& options, Tally& tally, std::string& description) {
  verify::Settings settings = drawSettings(dice, options);
  size_t form = dice.below(8);
  const Specimen specimen = drawSpecimen(dice, options, settings);
  description = specimen.text;
  if (specimen.observations.empty()) {
    if (form <= 3) form = 5;  // there is nothing to aim at, so any violation counts
  } else {
    description += aimedProperty(specimen, settings.bound.value_or(kDeepestProof), dice, form == 2);
  }
  if (settings.bound) *settings.bound += specimen.delay;
  // On its own, IC3 takes minutes to follow a wide value through many steps.
  if (options.engine.empty() && settings.engine.engine == "ic3" &&
      specimen.delay * (specimen.preludeBits + 5) > 100)
    settings.engine.engine = "auto";
  const size_t depth =
      settings.bound.value_or(specimen.delay + (specimen.onlyKeepsBooks ? 0 : kDeepestProof));
  const std::unique_ptr<front::Program> program = load(description);
  const front::Selection selection = specimen.aimsAtConflict
                                         ? front::Selection({{ViolationKind::Conflict}})
                                         : drawSelection(*program, form, dice);
  const Expectation known = consultInterpreter(
      *program, selection, depth, kOracleTransitions / (specimen.onlyKeepsBooks ? 20 : 1));
  const Exploration& truth = known.all;
  const bool violated = known.violation.has_value();
  if (!violated && truth.end != Exploration::End::Exhausted) {
    if (!truth.safeDepth) return void(++tally["too large for the oracle"]);
    settings.bound = truth.safeDepth;
  }
  const std::string property =
      selection.properties().size() == 1 ? selection.properties()[0].name() : "";
  description += describe(settings, property);

  const bool vacuous = !violated && !truth.hasInitialState && !program->assumptions.empty();
  verify::Finding found = verify::search({*program, selection, settings});
  if (!expectAgreement(found, known, vacuous, specimen, settings, tally)) return;
  if (violated) checkWitness(*program, selection, *found.run, options, tally);
  if (turnToEncoder(found, settings)) {
    description += describe(settings, property);
    found = verify::search({*program, selection, settings});
    if (!expectAgreement(found, known, vacuous, specimen, settings, tally)) return;
    ++tally[kAskedAgain];
  }
  ++tally[violated ? fmt::format("violated: {}", front::kindName(found.run->violation->kind))
                   : verdictName(found.verdict)];
  if (violated) {
    const size_t step = found.run->length();
    ++tally[depthClass(step)];
    ++tally[step >= 3 ? kFailedLate : kFailedEarly];
    if (step > kDeepStep) ++tally[kFailedDeep];
    if (truth.end != Exploration::End::Violated) ++tally[kBeyondSearch];
  }
  expectAuditToAgree(found, tally);
  if (verify::phasesOf(found.statistics)["bfs"].size.find("orbits") != std::string::npos)
    ++tally[kWithOrbits];
  if (verify::phasesOf(found.statistics)["bfs"].size.find("distances") != std::string::npos)
    ++tally[kWithDistances];
  if (verify::phasesOf(found.statistics)["bfs"].size.find("taken over") != std::string::npos)
    ++tally[kWithHandover];
  if (!violated && !specimen.onlyKeepsBooks && dice.percent(40))
    compareCounts(*program, settings, tally);
  ++tally["compared"];
}

std::optional<std::string> disagreement(Dice& dice, const TrialOptions& options, Tally& tally) {
  std::string description;
  std::optional<std::string> problem;
  try {
    StopToken token;
    const StopToken::Scope scope(&token);
    const Watchdog watchdog(token, kSecondsPerTrial.at(static_cast<size_t>(options.mode)), 0);
    constexpr std::array kByMode{compare,           compareTemporal, compareUnbounded,
                                 compareRefinement, compareMutant,   compareReports,
                                 compareArbitrary,  compareMachine};
    kByMode.at(static_cast<size_t>(options.mode))(dice, options, tally, description);
  } catch (const Disagreement& found) {
    problem = found.what;
  } catch (const interp::LimitExceeded&) {
    ++tally["too large for the oracle"];
  } catch (const Interrupted&) {
    ++tally["timed out"];
  } catch (const std::exception& error) {
    problem = error.what();
  }

  return problem ? std::optional(*problem + "\n" + description) : std::nullopt;
}

}  // namespace

std::optional<std::string> runTrial(uint64_t seed, const TrialOptions& options, Tally& tally) {
  constexpr double kShrinkSeconds = 10;
  Dice dice(seed);
  std::optional<std::string> smallest = disagreement(dice, options, tally);
  std::vector<uint32_t> tape = dice.tape();
  const Stopwatch watch;
  const auto keepsFailing = [&](std::vector<uint32_t> candidate) {
    Dice replay(candidate);
    Tally ignored;
    std::optional<std::string> found =
        candidate == tape ? std::nullopt : disagreement(replay, options, ignored);
    if (!found || found->size() > smallest->size() || found->substr(0, 8) != smallest->substr(0, 8))
      return false;
    tape = std::move(candidate);
    smallest = std::move(found);
    return true;
  };
  for (size_t length = 64; smallest && length > 0; length /= 2) {
    for (size_t end = tape.size(); end >= length && watch.seconds() < kShrinkSeconds;
         end -= std::max<size_t>(length / 2, 1)) {
      end = std::min(end, tape.size());
      if (end < length) break;
      std::vector<uint32_t> zeroed = tape;
      std::vector<uint32_t> shorter = tape;
      const auto stop = static_cast<ptrdiff_t>(end);
      std::fill(zeroed.begin() + stop - static_cast<ptrdiff_t>(length), zeroed.begin() + stop, 0);
      shorter.erase(shorter.begin() + stop - static_cast<ptrdiff_t>(length),
                    shorter.begin() + stop);
      if (!keepsFailing(std::move(shorter))) keepsFailing(std::move(zeroed));
    }
  }
  return smallest;
}

}  // namespace casm::test
