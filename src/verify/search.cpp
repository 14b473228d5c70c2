#include "verify/search.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/portfolio.h"
#include "engine/queries.h"
#include "interp/explorer.h"
#include "ir/unroller.h"
#include "support/interrupt.h"
#include "support/text.h"
#include "verify/deadlocks.h"
#include "verify/growth.h"
#include "witness/decode.h"

namespace casm::verify {
namespace {

using encode::Encoding;
using encode::Limit;
using engine::Answer;
using interp::Exploration;

/// What an attempt at a proof may spend on a width that may be outgrown only after very many steps.
constexpr uint64_t kShortEffort = 1'000'000;
constexpr uint64_t kLongEffort = 30 * kShortEffort;
constexpr size_t kWidestInProof = 64;
/// What a warning about the assumptions may cost, once the verdict is known.
constexpr uint64_t kEffortOnAssumptions = kShortEffort / 5;

Cause causeOf(const Limit& limit) {
  switch (limit.kind) {
    case Limit::Kind::Width: return Cause::Width;
    case Limit::Kind::Unwinding: return Cause::Unwinding;
    case Limit::Kind::Size: return Cause::TooLarge;
    default: return Cause::Unsupported;
  }
}

class Search {
 public:
  Search(const front::Program& program, const front::Selection& selection,
         const SearchSettings& settings, Statistics& statistics)
      : program_(program),
        selection_(selection),
        settings_(settings),
        statistics_(statistics),
        encoder_{selection, settings.guesses} {
    if (!settings.bound) {
      constexpr size_t kMostCellsInProof = 1024;
      encoder_.guesses.mostBits = kWidestInProof;
      encoder_.mostCells = kMostCellsInProof;
    }
  }

  Finding run() {
    try {
      decide();
    } catch (const Interrupted&) {
      if (finding_.verdict == Verdict::Unknown)
        finding_.reason = withProgress(interruptionReason());
      if (settings_.bound == kDeepestBound && finding_.checkedDepth &&
          stopCause == StopCause::Timeout) {
        const InterruptShield shield;  // the clock is how this search is meant to end
        examineAssumptions(*finding_.checkedDepth + 1);
      }
    }
    if (finding_.verdict == Verdict::Safe) finding_.checkedDepth = settings_.bound;
    if (finding_.verdict == Verdict::Proved) finding_.checkedDepth.reset();
    if (finding_.verdict != Verdict::Unknown) finding_.reason = {};
    return std::move(finding_);
  }

 private:
  bool settled() const { return finding_.verdict != Verdict::Unknown && finding_.shortest; }

  Reason withProgress(Reason reason) const {
    if (!finding_.reason.empty()) reason.text += "; so far: " + finding_.reason.text;
    return reason;
  }

  void noteExceeded(const Limit& limit, size_t step) {
    finding_.reason = {causeOf(limit),
                       fmt::format("{}: in step {}, {}; {}", program_.sources.place(limit.span),
                                   step, limit.problem, limit.remedy)};
  }

  void decide() {
    constexpr uint64_t kMostOutcomes = 1'000'000;
    const engine::Options& options = settings_.engine;
    if (options.engine == "explicit") return interpret(UINT64_MAX, UINT64_MAX, true);
    const bool automatic =
        options.engine == "auto" && options.solver == "cadical" && !settings_.guesses.pinnedBits;
    // A specification that never chooses has one run, and running it is the quickest way to check
    // it.
    constexpr uint64_t kStepsBeforeProof = 1'000;
    if (automatic) interpret(1, settings_.bound ? UINT64_MAX : kStepsBeforeProof, false);
    if (settled() || hopeless_) return;
    try {
      solveAndWiden();
      if (finding_.verdict == Verdict::Safe || finding_.verdict == Verdict::Proved)
        examineAssumptions(settings_.bound ? *settings_.bound + 1 : SIZE_MAX);
    } catch (const encode::TooLarge& refusal) {
      finding_.reason = {Cause::TooLarge,
                         fmt::format("{}: {}; make the step smaller, or give its data ranged types",
                                     program_.sources.place(refusal.span), refusal.problem)};
    }
    // What cannot be encoded may still have few enough states to try them all.
    const uint64_t transitions =
        explosive_ ? kMostOutcomes / 20 : (settings_.bound ? 2 * kMostOutcomes : kMostOutcomes / 4);
    if (automatic && !settled() && !hopeless_ && !settings_.guesses.pinnedUnwinding)
      interpret(kMostOutcomes, transitions, true);
  }

  void noteSafeFrames(size_t frames) {
    if (frames == 0 || (finding_.checkedDepth && *finding_.checkedDepth >= frames - 1)) return;
    finding_.checkedDepth = frames - 1;
    if (settings_.onDepth) settings_.onDepth(frames - 1);
  }

  void noInitialState() {
    finding_.verdict = Verdict::Unknown;
    finding_.checkedDepth.reset();
    finding_.reason = {
        Cause::NoInitialState,
        "no initial state meets the assumptions, so nothing was checked; weaken them"};
    hopeless_ = true;
  }

  void interpret(uint64_t branching, uint64_t transitions, bool mayProve) {
    const Stopwatch watch;
    const Exploration found =
        interp::explore(program_, selection_,
                        {settings_.bound.value_or(SIZE_MAX), branching, transitions,
                         [this](size_t depth) { noteSafeFrames(depth + 1); }});
    statistics_["interpreter"].seconds += watch.seconds();
    statistics_["interpreter"].size = counted(found.states, "state");
    if (found.end == Exploration::End::GaveUp) {
      if (found.limit && (branching == 1 || finding_.reason.empty())) {
        finding_.reason = {
            Cause::InterpreterLimit,
            fmt::format("{}: in step {}, {}", program_.sources.place(found.limit->span),
                        found.safeDepth ? *found.safeDepth + 1 : 0, found.limit->message)};
        hopeless_ = true;
      }
      if (finding_.reason.empty() && mayProve)
        finding_.reason = {
            Cause::TooManyStates,
            "there are too many states or choices to try each; use another --engine"};
    } else if (found.end == Exploration::End::Violated) {
      const InterruptShield shield;
      interp::ScriptedOracle oracle(found.answers);
      accept(witness::record(program_, selection_, oracle, found.violation.step),
             found.violation.step, "interpreter");
    } else if (!found.hasInitialState && !program_.assumptions.empty()) {
      noInitialState();
    } else if (settings_.bound || (mayProve && !settings_.needsCertificate)) {
      finding_.verdict = settings_.bound ? Verdict::Safe : Verdict::Proved;
      finding_.engine = "interpreter";
      finding_.finiteParts.clear();
      finding_.cutAfter = found.cutAfter;
    }
  }

  void accept(witness::Run run, size_t step, const std::string& engine) {
    if (run.end != interp::Status::Violated || run.length() != step) {
      throw InternalError(fmt::format(
          "{} found a violation in step {}, but the interpreter {}", engine, step,
          run.violation ? fmt::format("says in step {}: {}", run.length(), run.violation->message)
                        : "finds none"));
    }
    finding_.verdict = Verdict::Violated;
    finding_.shortest = step == (finding_.checkedDepth ? *finding_.checkedDepth + 1 : 0);
    finding_.run = std::move(run);
    finding_.engine = engine;
  }

  void encodeWith(const encode::Settings& settings) {
    const Stopwatch watch;
    encoding_ = encode::encode(program_, settings);
    deadlocks_.emplace(*encoding_, settings_.engine);
    finding_.finiteParts = encoding_->finiteParts;
    statistics_["encode"].seconds += watch.seconds();
    statistics_["encode"].size =
        fmt::format("{} variables, {} terms, {}", encoding_->system.states.size(),
                    encoding_->system.terms->size(), counted(encoding_->rounds, "round"));
  }

  struct Attempt {
    Answer::Kind kind;
    std::vector<const Limit*> exceeded{};
    size_t step = 0;
  };

  /// With `watchLimits` false, the runs that exceed a limit are left out, so only a violation
  /// counts.
  Attempt attempt(bool watchLimits, std::optional<size_t> bound, uint64_t effort) {
    engine::Query query{bound, 0, effort};
    if (watchLimits) query.onSafeFrames = [this](size_t frames) { noteSafeFrames(frames); };
    while (true) {
      ir::TransitionSystem system = watchLimits ? withLimitsWatched(*encoding_) : encoding_->system;
      for (size_t i = 0; !watchLimits && i < encoding_->limits.size(); ++i)
        system.constraints.push_back(!encoding_->limits[i].signal);
      deadlocks_->watch(system);
      Answer answer = engine::solve(system, query, settings_.engine);
      for (const auto& [name, used] : answer.statistics)
        statistics_[name] = {statistics_[name].seconds + used.seconds, used.size};
      if (!answer.trace) {
        if (answer.kind == Answer::Kind::Undecided) pollInterrupt();
        if (watchLimits && answer.kind != Answer::Kind::Undecided) conclude(answer);
        return {answer.kind};
      }
      const Ending ending = endingOf(*encoding_, *answer.trace);
      const size_t step = answer.trace->size() - 1;
      if (!ending.limits.empty()) return {Answer::Kind::Violated, ending.limits, step};
      if (ending.violation || deadlocks_->confirm(*answer.trace)) {
        const InterruptShield shield;
        accept(witness::decode(*encoding_, *answer.trace), step,
               answer.engine.empty() ? "an engine" : answer.engine);
        return {Answer::Kind::Violated, {}, step};
      }
      query.safeFrames = answer.safeFrames;
    }
  }

  void conclude(Answer& answer) {
    finding_.verdict = settings_.bound ? Verdict::Safe : Verdict::Proved;
    finding_.proof = std::move(answer.proof);
    finding_.engine = answer.engine;
  }

  uint64_t briefEffort() const { return explosive_ ? kShortEffort / 10 : kShortEffort; }

  void noteGrowth(const Attempt& result) {
    for (const Limit* limit : result.exceeded) growth_.note(*limit, result.step);
    const auto period =
        growth_.doublingPeriod(encoder_.guesses.mostBits, settings_.bound.value_or(SIZE_MAX));
    explosive_ = period && settings_.bound;
    if (explosive_)
      finding_.reason.text += fmt::format(" (a value doubles in size every {})",
                                          *period == 1 ? "step" : counted(*period, "step"));
  }

  bool guessesWidths() const {
    const auto& limits = encoding_->limits;
    return std::any_of(limits.begin(), limits.end(), [](const Limit& limit) {
      return limit.kind == Limit::Kind::Width && limit.widens();
    });
  }

  void solveAndWiden() {
    for (size_t widenings = 0;; ++widenings) {
      encodeWith(encoder_);
      if (!program_.assumptions.empty() &&
          !engine::hasInitialState(encoding_->system, settings_.engine))
        return noInitialState();
      const bool brief = explosive_ || (!settings_.bound && guessesWidths());
      const Attempt result = attempt(true, settings_.bound, brief ? briefEffort() : UINT64_MAX);
      if (result.kind == Answer::Kind::Undecided && explosive_) return;
      if (result.kind == Answer::Kind::Undecided) return proveDespiteGrowth(widenings);
      if (result.exceeded.empty()) return findShortest();
      // The last widening has only made a product or a String too large to encode.
      if (explosive_ && result.exceeded[0]->kind == Limit::Kind::Size) return;
      noteExceeded(*result.exceeded[0], result.step);
      bool widened = true;
      for (const Limit* limit : result.exceeded) {
        if (encoder_.guesses.widen(*limit)) continue;
        noteExceeded(*limit, result.step);
        widened = false;
      }
      noteGrowth(result);
      if (!widened) return searchWithinLimits();
    }
  }

  /// A violation on a run that stays within the limits is real, though a shorter one may not stay
  /// within them.
  void searchWithinLimits() {
    if (attempt(false, settings_.bound, explosive_ ? briefEffort() : UINT64_MAX).kind !=
        Answer::Kind::Proved)
      return;
    std::vector<std::string> bounds;
    for (const Limit& limit : encoding_->limits) {
      if (!limit.bound.empty()) bounds.push_back(limit.bound);
    }
    if (settings_.bound || bounds.size() != encoding_->limits.size()) return;
    finding_.reason.text = fmt::format(
        "{}: the properties are proved for as long as {}, but a run may get beyond that; "
        "if it need not, say so with a bound such as --assume '{} < 1000000', or with a ranged "
        "type",
        program_.sources.place(encoding_->limits[0].span), join(bounds, " and "),
        encoding_->limits[0].example);
  }

  /// No run was found to outgrow a width, but neither was it proved that none does.
  void proveDespiteGrowth(size_t widenings) {
    encode::Settings wide = encoder_;
    wide.guesses.widenAllTo(kWidestInProof);
    try {
      encodeWith(wide);
      attempt(true, std::nullopt, kShortEffort);
    } catch (const encode::TooLarge&) {
      encoding_.reset();
    }
    if (finding_.verdict != Verdict::Unknown) return findShortest();
    encodeWith(encoder_);
    finding_.reason = {causeOf(encoding_->limits[0]),
                       fmt::format("{}: it is not settled whether {}; {}",
                                   program_.sources.place(encoding_->limits[0].span),
                                   encoding_->limits[0].problem, encoding_->limits[0].remedy)};
    searchWithinLimits();
    // A value that has outgrown two widths is not likely to stop.
    if (finding_.verdict == Verdict::Unknown && widenings < 2)
      attempt(true, std::nullopt, kLongEffort);
    findShortest();
  }

  /// A proof attempt may give up with a violation in hand that it has not shown to be a shortest.
  void findShortest() {
    if (finding_.verdict != Verdict::Violated || finding_.shortest || settings_.bound) return;
    SearchSettings bounded = settings_;
    bounded.bound = finding_.run->length() - 1;
    bounded.examinesAssumptions = false;
    Finding shorter = search(program_, selection_, bounded, statistics_);
    if (shorter.verdict == Verdict::Violated) {
      finding_ = std::move(shorter);
    } else if (shorter.verdict == Verdict::Safe) {
      finding_.shortest = true;
      finding_.checkedDepth = bounded.bound;
    }
  }

  void examineAssumptions(size_t frames) {
    if (program_.assumptions.empty() || !settings_.examinesAssumptions || !encoding_) return;
    const auto [kind, reached] =
        engine::longestRun(encoding_->system, encoding_->stops, encoding_->moves, frames,
                           kEffortOnAssumptions, settings_.engine);
    const size_t last = std::max<size_t>(reached, 1) - 1;
    if (kind == engine::RunLength::Kind::CutOff) finding_.cutAfter = last;
    if (kind == engine::RunLength::Kind::Open) finding_.uncutUpTo = last;
  }

  const front::Program& program_;
  const front::Selection& selection_;
  const SearchSettings& settings_;
  Statistics& statistics_;
  encode::Settings encoder_;
  std::unique_ptr<Encoding> encoding_;
  std::optional<Deadlocks> deadlocks_;
  Finding finding_;
  Growth growth_;
  bool hopeless_ = false;
  /// No width will do, so only a violation can settle the question, and that gets a short try.
  bool explosive_ = false;
};

}  // namespace

Finding search(const front::Program& program, const front::Selection& selection,
               const SearchSettings& settings, Statistics& statistics) {
  return Search(program, selection, settings, statistics).run();
}

Ending endingOf(const Encoding& encoding, const ir::Trace& trace) {
  const InterruptShield shield;
  ir::TermTable constants;
  ir::Unroller run(encoding.system, constants, ir::Unroller::Start::Initial, &trace);
  while (run.frame() + 1 < trace.size()) run.advance();
  CASM_ASSERT(run.constraint() == ir::kTrue);
  Ending ending{{}, run.bad() == ir::kTrue};
  for (const Limit& limit : encoding.limits) {
    if (run.at(limit.signal) == ir::kTrue) ending.limits.push_back(&limit);
  }
  return ending;
}

ir::TransitionSystem withLimitsWatched(const Encoding& encoding) {
  ir::TransitionSystem system = encoding.system;
  for (const Limit& limit : encoding.limits)
    system.bads.push_back({"limit: " + limit.problem, limit.signal});
  return system;
}

}  // namespace casm::verify
