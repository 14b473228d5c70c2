#include "verify/search/search.h"

#include <fmt/core.h>

#include "encode/pure_deriveds.h"
#include "support/text.h"
#include "verify/tracks/tracks.h"

namespace casm::verify {
namespace {

std::string howToAskForLess(const Question& question, const Finding& finding) {
  if (!question.bound) return "prove a smaller instance, or let 'check -k N' answer for N steps";
  if (!finding.checkedDepth || question.selection.hasGoal()) return "check a smaller instance";
  return fmt::format("lower -k to {} or less, or try 'prove', which may need no deep search",
                     *finding.checkedDepth);
}

void noteInterruption(const Question& question, Finding& finding) {
  const Reason before =
      std::exchange(finding.reason, interruptionReason(howToAskForLess(question, finding)));
  finding.reason.notes = describeEngines(finding.statistics);
  // That the interpreter has given up is among those.
  if (!before.empty() && before.cause != Cause::TooManyStates)
    finding.reason.notes.insert(finding.reason.notes.begin(), "so far: " + before.text);
  // The clock is how the deepest search is meant to end.
  if (question.bound == kDeepestBound && stopCause() == StopCause::Timeout &&
      finding.checkedDepth && !finding.run)
    finding.verdict = Verdict::Safe;
}

/// Says what has gone wrong with an external solver, if that may have cost the finding something.
void nameSolverTrouble(const Question& question, Finding& finding) {
  for (const std::string& trouble : question.settings.engine.trouble->take()) {
    if (finding.verdict == Verdict::Unknown) {
      if (finding.reason.text.find(trouble) == std::string::npos)
        finding.reason.text += "; " + trouble;
    } else if (!question.bound && finding.cutsIntegers) {
      finding.finiteParts.push_back("larger Integers are left open: " + trouble);
    }
  }
}

std::string describe(const Question& question) {
  constexpr std::array kPurposes = {"", "a glance at ", "a fair run for ", "a step for ",
                                    "facts for "};
  constexpr size_t kLongest = 60;
  std::vector<std::string> names;
  for (const front::Property& property : question.selection.properties())
    names.push_back(property.name());
  return kPurposes[question.kind.index()] +
         (names.empty() ? "the start" : abbreviate(join(names), kLongest));
}

void runTrack(Search& search, Track::Kind kind) {
  if (kind <= Track::Exploration) return runInterpreter(search, kind);
  if (kind <= Track::Cells) return runWidening(search, kind);
  kind <= Track::Opaque ? runWide(search, kind) : runUnbounded(search, kind);
}

}  // namespace

Search::Search(const Question& question)
    : question(question),
      board(question,
            [this] {
              const std::lock_guard lock(mutex_);
              followPlan();
            }),
      legacy(question.legacy != nullptr ? *question.legacy : ownLegacy_),
      scheduler_(question.settings.engine.threads),
      features_{question.selection.untriableQuantifier(question.program) != nullptr,
                encode::sharesWideDeriveds(question.program)} {}

std::vector<Track> Search::followPlan() {
  features_.bound = board.bound();
  features_.hasViolation = board.hasViolation();
  features_.isSettledInPart = board.state() == Board::State::SettledInPart;
  std::vector<Track> plan =
      board.state() == Board::State::Settled ? std::vector<Track>() : makePlan(question, features_);
  for (const auto& [kind, task] : tasks_) {
    if (std::ranges::count(plan, kind, &Track::kind) == 0) scheduler_.cancel(*task);
  }
  for (Track& track : plan) {
    track.allowance.recurses = true;  // as the encoder and the interpreter do
    Scheduler::Task*& task = tasks_[track.kind];
    if (task == nullptr)
      task = &scheduler_.add(track.allowance, [this, kind = track.kind] { runTrack(*this, kind); });
    scheduler_.reweigh(*task, shares_[track.kind] = track.allowance.weight);
  }
  return plan;
}

Track Search::learn(Track::Kind kind, const std::function<void(Features&)>& change) {
  const std::lock_guard lock(mutex_);
  change(features_);
  for (Track& track : followPlan()) {
    if (track.kind == kind) return std::move(track);
  }
  throw Cancelled{};
}

void Search::reportWork(Track::Kind kind, engine::Usage usage) {
  board.reportWork({std::move(usage), "", Track::kNames[kind]});
}

Finding Search::run() {
  followPlan();
  Finding& finding = board.finding();
  try {
    scheduler_.run();
    if (finding.verdict == Verdict::Unknown && finding.reason.empty()) pollInterrupt();
  } catch (const Interrupted&) {
    noteInterruption(question, finding);
  }
  if (finding.verdict != Verdict::Unknown) {
    finding.reason = {};
    finding.failedInduction.reset();
  } else if (finding.reason.empty()) {
    finding.reason = {Cause::Timeout, "the search was cut short"};
  }
  nameSolverTrouble(question, finding);
  const std::string name = describe(question);
  for (Work& work : finding.statistics) {
    work.search = name;
    work.share = shares_[std::ranges::find(Track::kNames, work.track) - Track::kNames.begin()];
    work.hasAnswered = finding.verdict != Verdict::Unknown && work.name == finding.engine &&
                       work.track == finding.track;
  }
  return std::move(finding);
}

Finding search(const Question& question) { return Search(question).run(); }

}  // namespace casm::verify
