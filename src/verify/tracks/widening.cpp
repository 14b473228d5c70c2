// The tracks that guess sizes for an encoding.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "support/text.h"
#include "verify/cegar/first_guesses.h"
#include "verify/cegar/growth.h"
#include "verify/cegar/limits.h"
#include "verify/cegar/sampling.h"
#include "verify/plan/budgets.h"
#include "verify/search/attempt.h"
#include "verify/tracks/tracks.h"

namespace casm::verify {
namespace {

using encode::Limit;
using Kind = engine::Answer::Kind;

bool isGuessOfSize(const Limit& limit) { return causeOf(limit) == Cause::Width && limit.widens(); }

/// Counterexample-guided abstraction refinement (CEGAR) of the guesses. A run to a limit signal is
/// the spurious counterexample, and a wider guess the refinement.
class WidthCegar {
 public:
  WidthCegar(Search& search, Track::Kind kind)
      : search_(search),
        question_(search.question),
        board_(search.board),
        kind_(kind),
        settings_(encoderSettings(question_)) {
    if (kind == Track::Cells) settings_.mostCells = budget::kMostCells;
  }

  void run() try {
    auto& earlier = search_.legacy.get<std::optional<encode::Guesses>>();
    if (kind_ == Track::Narrow && earlier) {
      settings_.guesses = *earlier;
    } else if (question_.settings.engine.uses(engine::Reduction::Windows)) {
      const Search::Timer timer(search_, kind_, "sampling");
      sampleWindows(question_.program, question_.bound, settings_.guesses);
    }
    for (bool goesOn = true; goesOn;) {
      Attempt attempt(search_, kind_, settings_);
      settings_.cone = attempt.encoding().settings.cone;
      if (kind_ == Track::Narrow) earlier = settings_.guesses;
      describe(attempt.encoding());
      goesOn = continueAfter(attempt);
    }
  } catch (const encode::TooLarge& refusal) {
    board_.reportObstacle(reasonOf(question_.program, refusal), Board::Rank::Encoding);
  }

 private:
  void report(Cause cause, front::Span span, const std::string& text) {
    board_.reportObstacle({cause, question_.program.sources.place(span) + ": " + text},
                          Board::Rank::Encoding);
  }

  void tellPlan() {
    search_.learn(kind_, [this](Features& features) { features.of[kind_] = features_; });
  }

  void describe(const encode::Encoding& encoding) {
    features_.guessesSizes = std::ranges::any_of(encoding.limits, isGuessOfSize);
    features_.control = engine::controlTraitsOf(encoding.system);
    features_.cutsIntegers = encoding.cutsIntegers;
    features_.seemsEndless = growth_.seemsEndless();
    features_.ignoresLimits = false;
    // What has once called for another track keeps it.
    for (const Limit& limit : encoding.limits) {
      if (limit.kind == Limit::Kind::Window)
        features_.largestWindow = std::max(features_.largestWindow, limit.size);
    }
    std::optional<BigInt> largest;
    for (const front::Definition* function : question_.program.functions) {
      const encode::FunctionLayout& layout = encoding.layout[*function];
      if (layout.memory && encoding.system.hasMemories())
        largest = std::max(largest.value_or(0), encode::volume(layout.window));
    }
    if (largest)
      features_.largestMemory = std::min(*largest, features_.largestMemory.value_or(*largest));
    tellPlan();
  }

  /// Solves, and widens the guesses. False if there is no point in another encoding.
  bool continueAfter(Attempt& attempt) {
    const auto willWiden = [&](const Limit& limit) {
      return limit.size <= budget::kCheapToWiden && encode::Guesses(settings_.guesses).widen(limit);
    };
    const encode::Encoding& encoding = attempt.encoding();
    const std::optional<size_t> bound = board_.bound();
    const bool hadViolation = board_.hasViolation();
    const bool wantsVerdict = question_.is<asks::Verdict>();
    const Attempt::Outcome outcome = attempt.solve({}, willWiden);
    // A violation that may not be a shortest one leaves a bounded question.
    const auto shortened = [&] {
      const bool first =
          question_.lassos ? !hadViolation && board_.hasViolation() : !bound && board_.bound();
      return first && wantsVerdict && !shouldStop();
    };
    if (outcome.kind == Kind::Undecided && (!wantsVerdict || (question_.lassos && hadViolation)))
      return false;
    if (outcome.exceeded.empty()) {
      if (outcome.kind == Kind::Undecided && !features_.isExplosive && !encoding.limits.empty()) {
        const Limit& first = encoding.limits[0];
        report(causeOf(first), first.span,
               fmt::format("it is not settled whether {}; {}", first.problem, first.remedy));
        if (!shortened()) searchWithinLimits(attempt);
      }
      return shortened();
    }
    // The last widening has only made a product or a String too large to encode.
    if (features_.isExplosive && outcome.exceeded[0]->kind == Limit::Kind::Size) return false;
    if (widen(encoding.settings, outcome)) return true;
    searchWithinLimits(attempt);
    return shortened();
  }

  bool widen(const encode::Settings& used, const Attempt::Outcome& outcome) {
    encode::Guesses& guesses = settings_.guesses;
    const Limit* told = outcome.exceeded[0];
    bool widened = true;
    for (const Limit* limit : outcome.exceeded) {
      growth_.note(*limit, outcome.step);
      if (isGuessOfSize(*limit)) grown_[limit->span] = *limit;
      if (widenFor(*limit, outcome.run, guesses)) continue;
      told = limit;
      widened = false;
    }
    const bool isWidth = told->kind == Limit::Kind::Width;
    if (isWidth && told->size >= encode::Guesses::kFirstBits) ++features_.widthsOutgrown;
    if (widened && isWidth && !std::exchange(boundsKnown_, true)) learnBounds(used);
    const auto period =
        question_.bound ? growth_.doublingPeriod(guesses.mostBits, *question_.bound) : std::nullopt;
    features_.isExplosive = period.has_value();
    const std::string pace = period ? fmt::format(" (a value doubles in size every {})",
                                                  period == 1 ? "step" : counted(*period, "step"))
                                    : "";
    report(causeOf(*told), told->span,
           fmt::format("in step {}, {}; {}{}{}", outcome.step, told->problem, told->remedy, pace,
                       othersThan(*told)));
    return widened;
  }

  std::string othersThan(const Limit& told) const {
    constexpr size_t kMostNamed = 8;
    std::vector<std::string> problems;
    std::vector<std::string> options;
    for (const auto& [span, limit] : grown_) {
      if (span == told.span || problems.size() + options.size() == kMostNamed) continue;
      limit.option.empty() ? problems.push_back(limit.problem) : options.push_back(limit.option);
    }
    return (options.empty() ? "" : "; others have grown too, so add " + join(options, " ")) +
           (problems.empty() ? "" : "; these may need a bound too: " + join(problems));
  }

  /// If guards, assumptions or invariants bound a value, one wide encoding shows it, where
  /// doubling would need a run to each width on the way.
  void learnBounds(encode::Settings wide) try {
    if (question_.bound || !question_.settings.engine.uses(engine::Reduction::Bounds)) return;
    wide.guesses = settings_.guesses;
    wide.guesses.widenAllTo(kWidestInProof);
    const std::unique_ptr<encode::Encoding> encoding = encode::encode(question_.program, wide);
    settings_.cone = encoding->settings.cone;
    for (const front::Definition* function : question_.program.functions) {
      if (const auto bits = encoding->layout.bitsIfBounded(*function))
        settings_.guesses.widenTo(function, *bits);
    }
  } catch (const encode::TooLarge&) {
    return;  // doubling may still get there
  }

  void searchWithinLimits(Attempt& attempt) {
    features_.ignoresLimits = true;
    tellPlan();
    if (attempt.solveWithinLimits().kind != Kind::Proved || board_.bound()) return;
    const std::vector<Limit>& limits = attempt.encoding().limits;
    std::vector<std::string> bounds;
    for (const Limit& limit : limits) {
      if (limit.bound.empty()) return;
      bounds.push_back(limit.bound);
    }
    const auto example = std::ranges::find(limits, Limit::Kind::Width, &Limit::kind);
    if (example == limits.end()) return;
    report(Cause::Width, example->span,
           fmt::format("the properties are proved for as long as {}, but a run may get beyond "
                       "that; if it need not, {}",
                       join(bounds, " and "), example->remedy));
  }

  Search& search_;
  const Question& question_;
  Board& board_;
  const Track::Kind kind_;
  encode::Settings settings_;
  Features::OfEncoding features_;
  Growth growth_;
  std::map<front::Span, Limit> grown_;  ///< The last size that each function has outgrown.
  bool boundsKnown_ = false;
};

}  // namespace

void runWidening(Search& search, Track::Kind kind) { WidthCegar(search, kind).run(); }

void runWide(Search& search, Track::Kind kind) try {
  encode::Settings settings = encoderSettings(search.question);
  settings.guesses.widenAllTo(search.question.bound ? kWidestInProof / 4 : kWidestInProof);
  settings.keepsCalls = kind == Track::Opaque;
  if (settings.keepsCalls) settings.mostCells = budget::kMostCellsBesideCalls;
  for (bool widened = true; widened;) {
    Attempt attempt(search, kind, settings);
    if (kind == Track::Informed && !attempt.assume(search.facts)) return;
    const Attempt::Outcome outcome = attempt.solve();
    widened =
        !outcome.exceeded.empty() && std::ranges::all_of(outcome.exceeded, [&](const Limit* limit) {
          return limit->kind == Limit::Kind::Unwinding && settings.guesses.widen(*limit);
        });
  }
} catch (const encode::TooLarge&) {
  return;  // the narrow encoding has the last word
}

}  // namespace casm::verify
