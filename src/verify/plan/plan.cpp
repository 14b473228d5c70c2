// Weights are relative to the other rows of a track, or to the other tracks. Budgets are work.
#include "verify/plan/plan.h"

#include <algorithm>
#include <cmath>

#include "engine/portfolio/registry.h"
#include "verify/plan/budgets.h"

namespace casm::verify {
namespace {

using budget::kSecond;
using engine::Reduction;
using engine::Row;

constexpr uint64_t kEndless = Scheduler::kNoLimit;
/// For a question whose answer only adds to a verdict that stands.
constexpr uint64_t kSecondOpinion = 3 * kSecond;

/// All engines on bits. The unrolling does best within a bound, and IC3 in a proof.
std::vector<Row> rowsOnBits(bool proving, bool lassos, const engine::Options& options) {
  // Finding the moves takes up to 8 ms where bfs does well, and else is often in vain.
  const double quickStart = options.uses(Reduction::Urgency) ? 0.008 : 0;
  // If the first depths of an induction or the first random runs fail, the next seldom help.
  std::vector<Row> rows{{"bmc", {proving ? 1.0 : 12.0}}, {"induction", {2}, "", 2}};
  // The search for cycles settles most formulas. Within a bound, a lasso beyond it settles nothing.
  if (lassos) rows.push_back({"cycles", {40}});
  if (!lassos || !proving)
    rows.push_back(
        {"bfs", {.weight = lassos ? 2.0 : 4.0, .headStart = quickStart}, lassos ? "cycles" : ""});
  rows.push_back({"circuit", {8}});
  rows.push_back({"ic3", {proving ? 12.0 : 4.0}, "circuit"});
  if (proving && options.threads > 1 && options.uses(Reduction::Ctg))
    rows.push_back({"ic3-ctg", {3}, "circuit"});
  // Where IC3 can work, it finds the same and more.
  if (proving && !lassos && options.uses(Reduction::Rest))
    rows.push_back({"rest", {.weight = 4, .delay = 0.1}, "ic3", 0.5});
  if (proving) rows.push_back({"ic3-slots", {4}, "ic3"});
  rows.push_back({"simulation", {2}, "circuit", 1});
  return rows;
}

/// The engines that split a step by its control state. Where they apply they take a fraction of the
/// time of an unrolling, so they get most of it.
std::vector<Row> rowsByControl(const engine::ControlTraits& traits, bool isAskedFor,
                               const engine::Options& options) {
  std::vector<Row> rows;
  if (options.uses(Reduction::Paths) && (traits.runsProgram || isAskedFor)) {
    // Paths that do not meet, or go on for thousands of steps, are no routine's.
    rows.push_back({"paths", {120}, "", 3});
    // Either is many times as fast on some routines, but most are settled before they start.
    if (options.uses(Reduction::Diagrams))
      rows.push_back({"paths-bdd", {.weight = 40, .delay = 0.02}, "", 3});
    if (options.uses(Reduction::Merging))
      rows.push_back({"paths-apart", {.weight = 20, .delay = 0.05}, "", 3});
  } else if (options.uses(Reduction::Paths) && traits.hasFewControls) {
    // Such as a machine with interrupts, or else a protocol, which the others do better on.
    rows.push_back({"paths", {.weight = 3, .delay = 1}, "", 2});
  }
  if (options.uses(Reduction::Intervals) && (traits.hasSelector || isAskedFor))
    rows.push_back({"intervals", {.weight = 40, .delay = isAskedFor ? 0 : 0.02}});
  return rows;
}

/// With its facts about the stages, a pipeline takes an induction of a few steps. Most need none of
/// their functions for that, and a real run needs all.
std::vector<Row> rowsWithCalls(bool proving) {
  return {{"stages", {1}},
          {"call-bmc", {4}, "stages"},
          {"call-induction", {8}, "stages", 1.5},
          {"open-induction", {.weight = proving ? 6.0 : 2.0, .delay = proving ? 0.2 : 1}, "stages"},
          {"refined-induction", {.weight = 1, .delay = 1}, "stages"},
          {"unfolded-bmc", {12}, "call-bmc"},
          {"refined-bmc", {3}, "call-bmc"}};
}

/// One family, and what has to back it up.
std::vector<Row> keepFamily(std::vector<Row> rows, std::string_view family, bool proving) {
  std::erase_if(rows, [&](const Row& row) {
    const std::string_view own = engine::engineNamed(row.engine).family;
    return own != family && (!own.empty() || (family != "ic3" && family != "simulation"));
  });
  for (Row& row : rows) {
    if (std::ranges::count(rows, row.after, &Row::engine) == 0) row.after = "";
  }
  if (family == "bmc") return rows;
  const auto isOfFamily = [&](const Row& row) {
    return engine::engineNamed(row.engine).family == family;
  };
  const auto first = std::ranges::find_if(rows, isOfFamily);
  const std::string_view lead = first == rows.end() ? "" : first->engine;
  // Only IC3 decides everything by itself, and only without memories.
  rows.insert(
      family == "ic3" ? rows.end() : rows.begin(),
      {"bmc",
       {family == "bfs" || family == "paths" || family == "calls" ? 0.001 : (proving ? 1 : 12)},
       family == "ic3" ? lead : ""});
  if (proving && family != "induction") rows.push_back({"induction", {2}, lead, 2});
  return rows;
}

class Planner {
 public:
  Planner(const Question& question, const Features& features)
      : question_(question),
        features_(features),
        options_(question.settings.engine),
        family_(chosenFamily()),
        isAutomatic_(family_ == "auto" && options_.solver == "cadical" &&
                     !question.settings.guesses.pinnedBits),
        // Over the integers, a run that never repeats a state can break a formula without a lasso.
        asksZ3_(isAutomatic_ && !question.lassos && question.is<asks::Verdict>()) {}

  std::vector<Track> plan() const {
    if (features_.isSettledInPart) {
      if (!asksZ3_ || features_.integersHaveGivenUp) return {};
      return {overIntegers(Track::SecondOpinion, {})};
    }
    if (needsOnlyZ3()) return {overIntegers(Track::Unbounded, {})};
    if (family_ == "explicit") return {{Track::Exploration}};
    // The interpreter replays a lasso, but does not look for one.
    const bool interprets =
        isAutomatic_ && !question_.selection.has(front::ViolationKind::Temporal);
    std::vector<Track> tracks;
    if (interprets && !features_.chooses) {
      // Within 1,000 steps, a run that does not stop has usually come round.
      tracks.push_back({Track::OnlyRun, {}, {}, question_.bound ? kEndless : 1'000});
    } else {
      tracks = onBits();
    }
    // The interpreter is slow, but some questions are small and yet hard to encode.
    if (interprets && features_.chooses && !question_.settings.guesses.pinnedUnwinding)
      tracks.push_back(
          {Track::Exploration, {0.03, sideBudget()}, {}, question_.bound ? 2'000'000U : 250'000U});
    // z3 takes longer to start than most small questions take to answer.
    if (asksZ3_)
      tracks.push_back(overIntegers(
          Track::Unbounded, {.weight = shareOfZ3(), .delay = question_.bound ? 0.15 : 0.004}));
    return tracks;
  }

 private:
  std::string chosenFamily() const {
    if (const auto* facts = std::get_if<asks::Facts>(&question_.kind)) return facts->family;
    if (question_.is<asks::AbstractStep>()) return "auto";
    if (!question_.selection.has(front::ViolationKind::Temporal)) return options_.engine;
    // Neither the interpreter nor the search for cycles has a certificate for a formula.
    if (options_.engine != "explicit" && options_.engine != "bfs") return options_.engine;
    return question_.settings.needsCertificate ? "auto" : "bfs";
  }

  bool needsOnlyZ3() const {
    return !question_.lassos &&
           (family_ == "integers" || (isAutomatic_ && features_.needsQuantifier));
  }

  /// What each engine gets for a question that can do without an answer.
  uint64_t sideBudget() const {
    if (question_.is<asks::Glance>()) return kSecond * 3 / 100;
    if (question_.is<asks::Facts>()) return kSecondOpinion;
    // Without a fair run, a proof of a formula does not count.
    const bool isNeeded =
        question_.is<asks::Verdict>() || (question_.is<asks::FairRun>() && !question_.bound);
    return isNeeded ? kEndless : kSecond * 3 / 10;
  }

  bool abstractsCalls() const {
    if (question_.lassos || !options_.uses(Reduction::Calls) || options_.solver != "cadical")
      return false;
    // With its instructions fixed, little of a decoder is left to abstract.
    return family_ == "calls" ||
           (family_ == "auto" && question_.is<asks::Verdict>() && features_.sharesWideDeriveds &&
            (question_.program.refinement || !features_.of[Track::Narrow].control.runsProgram));
  }

  std::vector<Track> onBits() const {
    const Features::OfEncoding& narrow = features_.of[Track::Narrow];
    std::vector<Track> tracks{widening(Track::Narrow)};
    // A memory suits an unrolling, but keeps the other engines out. One of moderate size gets both.
    if (isAutomatic_ && narrow.largestMemory &&
        *narrow.largestMemory <= int64_t{budget::kMostCells})
      tracks.push_back(widening(Track::Cells));
    // A guess is only an obstacle to an induction, and an unrolling touches little of a window
    // of 32.
    const uint64_t wideBudget = std::min(question_.bound ? kEndless : kSecond, sideBudget());
    if (!question_.lassos && family_ != "bfs" && family_ != "simulation" &&
        (question_.bound ? narrow.largestWindow > 32 : narrow.guessesSizes))
      tracks.push_back(withEngines(
          Track::Wide, question_.bound ? 1 : (features_.hasFacts ? 0.05 : 0.15), wideBudget));
    if (features_.hasFacts) tracks.push_back(withEngines(Track::Informed, 0.2, wideBudget));
    if (abstractsCalls()) {
      // Two levels that compute alike are where it wins. Else it is a long shot.
      Track& opaque = tracks.emplace_back(withEngines(Track::Opaque, 0.2, sideBudget()));
      if (question_.program.refinement || family_ == "calls") opaque.allowance.weight = 6;
      if (family_ == "auto") opaque.allowance.delay = question_.program.refinement ? 0.02 : 0.3;
    }
    return tracks;
  }

  Track widening(Track::Kind kind) const {
    const Features::OfEncoding& own = features_.of[kind];
    // Each width that is outgrown makes it less likely that any will do for a proof.
    const size_t doubts = question_.bound || !own.guessesSizes ? 0 : own.widthsOutgrown;
    Track track = withEngines(kind, std::max(std::pow(3.0, -static_cast<double>(doubts)), 0.1),
                              budgetOnGuesses(own));
    // A proof on a finite part is not the last word, so it first looks for a violation, as `check`
    // does.
    for (Row& row : track.rows) {
      if (row.engine == "bmc" && own.cutsIntegers && !features_.bound)
        row.allowance.headStart = 0.02;
    }
    Outlook& outlook = track.outlook;
    outlook.mayEnd = outlook.mayHurry && (question_.bound || !own.seemsEndless) &&
                     !own.cutsIntegers && !own.ignoresLimits;
    outlook.isDecisive = outlook.mayEnd && doubts == 0;
    return track;
  }

  uint64_t budgetOnGuesses(const Features::OfEncoding& own) const {
    // Only a violation can settle the question, and that gets a short try.
    if (own.isExplosive) return kSecond / 10;
    if (!question_.is<asks::Verdict>()) return sideBudget();
    // To find a shortest fair loop is NP-hard even in a graph that is at hand.
    if (question_.lassos && features_.hasViolation) return kSecond / 3;
    if (features_.bound || (!own.guessesSizes && !own.ignoresLimits)) return kEndless;
    // A proof on guessed sizes cannot succeed if a value grows without end, however slowly.
    return own.seemsEndless && !own.ignoresLimits ? kSecond : 60 * kSecond;
  }

  Track withEngines(Track::Kind kind, double share, uint64_t effort) const {
    const bool proving = !features_.bound;
    // Once there is a lasso, what is left is to find a shorter one.
    Track track{
        kind, {share}, rowsOnBits(proving, question_.lassos && !features_.hasViolation, options_)};
    track.outlook = {!proving, options_.uses(Reduction::Urgency)};
    if (kind == Track::Narrow && !question_.lassos)
      std::ranges::copy(rowsByControl(features_.of[kind].control, family_ == "paths", options_),
                        std::back_inserter(track.rows));
    // The engines over the integers leave lassos to these.
    const bool usesAll = family_ == "auto" || family_ == "integers";
    if (!usesAll || options_.solver != "cadical")
      track.rows = keepFamily(std::move(track.rows), usesAll ? "bmc" : family_, proving);
    if (kind == Track::Opaque) track.rows = rowsWithCalls(proving);
    // The states and the random runs are the same for any width.
    if (kind == Track::Wide || kind == Track::Informed)
      std::erase_if(track.rows, [](const Row& row) {
        return row.engine == "bfs" || row.engine == "simulation";
      });
    for (Row& row : track.rows) {
      row.allowance.effort = effort;
      // Beyond 300,000 terms, a circuit costs more than it is likely to save a bounded check.
      if (usesAll && !proving && features_.of[kind].terms >= 300'000 && row.engine != "bmc")
        row.omission = "one step has too many terms";
    }
    // To bfs, each state that a loop may start in is a copy of the system.
    if (question_.lassos && (features_.hasViolation || !question_.is<asks::Verdict>()))
      track.mostStates = 200'000;
    return track;
  }

  double shareOfZ3() const {
    // Where bits do well, z3 should not be in their way.
    constexpr double kAside = 0.04;
    // z3 gets a decoder as arithmetic on its fields.
    if (features_.of[Track::Narrow].control.runsProgram &&
        !features_.of[Track::Narrow].guessesSizes && !features_.of[Track::Narrow].cutsIntegers)
      return 4 * kAside;
    if (!features_.integers) return 0.3;
    const engine::IntegerTraits& traits = *features_.integers;
    // Sums of wide inputs make each further step of an unrolling much harder, but not a proof.
    if (question_.bound)
      return traits.isQuantified || (traits.hasWideInputs && traits.seemsToGrow) ? 1 : kAside;
    // With arbitrary Integers, the bits cannot have the last word at all.
    if (traits.hasWideInputs) return features_.of[Track::Narrow].cutsIntegers ? 10 : 4;
    // Samples can mislead, and a quantifier may only run over a short queue.
    if (traits.isQuantified || traits.seemsToGrow) return 0.6;
    return traits.hasUnboundedState ? 4 * kAside : kAside;
  }

  /// The cheap ways come first, each on the z3 of the last, and then the rest side by side.
  Track overIntegers(Track::Kind kind, const Allowance& allowance) const {
    const Settings& settings = question_.settings;
    const bool isAlone = kind == Track::SecondOpinion || needsOnlyZ3();
    // Half of the time that the user will wait, since two stages may each take that long.
    const double seconds =
        question_.bound ? 1 : std::clamp(settings.timeout / 2, 8.0, budget::kMostForZ3);
    const uint64_t effort = kind == Track::SecondOpinion
                                ? kSecondOpinion
                                : std::min(static_cast<uint64_t>(seconds * kSecond), sideBudget());
    if (kind == Track::SecondOpinion && features_.bound)
      return {
          kind, allowance, {{"int-bmc", {1, effort}}, {"int-bmc-exact", {1, effort}, "int-bmc"}}};
    // Nobody else will get to the bound. z3 may never get through the bits of wide words, though.
    const bool mustFinish = isAlone && question_.bound && question_.is<asks::Verdict>();
    const char* unwanted = options_.uses(Reduction::Mining) ? nullptr : "mining is disabled";
    Track track{
        kind,
        allowance,
        {{"int-induction", {1, effort / 2}},
         {"facts", {4, effort}, "int-induction", 0, unwanted},
         {"int-bmc",
          {mustFinish ? 10.0 : 1.0, mustFinish ? kEndless : 2 * effort},
          "int-induction"},
         {"int-bmc-exact", {mustFinish ? 10.0 : 1.0, mustFinish ? 20 * effort : effort}, "int-bmc"},
         {"lemmas", {4, effort}, "facts"},
         {"more-facts", {3, effort}, "facts", 0, unwanted},
         {"spacer", {2, effort}, "facts"},
         // Facts that hold over several steps read badly.
         {"int-k-induction", {0.5, effort}, settings.wantsFacts ? "lemmas" : "facts"}}};
    // A certificate has to stand alone, and so have the facts that are printed. Most proofs over
    // the integers come within a tenth of a second.
    if (!isAlone && options_.uses(Reduction::Facts) && !settings.needsCertificate &&
        !settings.wantsFacts)
      track.rows.push_back({"fact-check", {.weight = 2, .effort = effort, .delay = 0.1}, "facts"});
    return track;
  }

  const Question& question_;
  const Features& features_;
  const engine::Options& options_;
  const std::string family_;
  const bool isAutomatic_;  ///< The options leave the choice of means to the checker.
  const bool asksZ3_;
};

}  // namespace

std::vector<Track> makePlan(const Question& question, const Features& features) {
  return Planner(question, features).plan();
}

engine::Answer solveAside(const ir::TransitionSystem& system, std::optional<size_t> bound,
                          uint64_t effort, engine::Options options) {
  options.solver = "cadical";
  engine::Steering steering{rowsOnBits(!bound, false, options)};
  for (Row& row : steering.rows) row.allowance.effort = effort;
  steering.policy = std::bind_front(claimOf, Outlook{bound.has_value()});
  return engine::Portfolio(system, {bound}, options, std::move(steering)).run();
}

std::vector<std::pair<std::string, std::string>> engineChoices() {
  std::vector<std::pair<std::string, std::string>> choices{{"auto", "all of these, side by side"}};
  for (const engine::Engine& engine : engine::registry()) {
    if (!engine.family.empty() && engine.family != choices.back().first)
      choices.emplace_back(engine.family, engine.summary);
  }
  choices.emplace_back("explicit", "breadth-first search in the interpreter");
  return choices;
}

}  // namespace casm::verify
