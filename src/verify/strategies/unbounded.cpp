// The strategy that guesses no widths.
#include <fmt/format.h>

#include <algorithm>

#include "engine/integers/engines.h"
#include "support/interrupt.h"
#include "verify/abstract_choices.h"
#include "verify/attempt.h"
#include "verify/limits.h"
#include "witness/decode.h"
#include "witness/explain.h"

namespace casm::verify {
namespace {

using engine::IntegerEngines;
using engine::SolverFailure;
using Stage = IntegerEngines::Stage;

/// Where bits do well, z3 should not be in their way.
constexpr double kShareIfBitsWillDo = 0.04;
constexpr double kWorkPerSecond = 1e6;
constexpr double kMostSeconds = 120;

uint64_t effortOf(const SearchSettings& settings) {
  if (settings.glance) return *settings.glance;
  return static_cast<uint64_t>(
      kWorkPerSecond * (settings.bound ? 1 : std::clamp(settings.timeout / 2, 8.0, kMostSeconds)));
}

std::unique_ptr<encode::Encoding> timedEncoding(const Search& search,
                                                const encode::Settings& settings) {
  const Board::Timer timer(search.board, "encode");
  return encode::encode(search.program, settings);
}

/// One encoding with the engines over the integers.
class UnboundedAttempt {
 public:
  UnboundedAttempt(const Search& search, const Search* ofBits, const encode::Settings& settings)
      : search_(search),
        board_(search.board),
        ofBits_(ofBits),
        encoding_(timedEncoding(search, settings)),
        abstractChoices_(*encoding_, search.settings.engine) {}

  /// Returns the limits that a run gets beyond.
  std::vector<encode::Limit> run() {
    std::optional<std::vector<encode::Limit>> limits;
    while (!limits) limits = solve(withLimitsWatched(*encoding_));
    return *limits;
  }

 private:
  using Limits = std::vector<encode::Limit>;

  /// Nothing if the encoding has learnt of another abstract step.
  std::optional<Limits> solve(ir::TransitionSystem system) {
    if (search_.selection.has(front::ViolationKind::Deadlock) &&
        !watchDeadlocksForAllInputs(*encoding_, system)) {
      giveUp(Cause::Unsupported,
             "over the integers, a deadlock cannot be asked for beside a quantifier");
      return Limits();
    }
    board_.reportEncoding(*encoding_);
    const SearchSettings& settings = search_.settings;
    IntegerEngines engines(
        system,
        {settings.bound, effortOf(settings),
         ofBits_ == nullptr && settings.bound && !settings.glance, settings.wantsFacts,
         [this](size_t frames) {
           board_.reportSafeStates({"int-bmc", encoding_}, frames);
         }},
        settings.engine);
    if (ofBits_ != nullptr) reweigh(shareOf(engines));
    for (Stage stage = Stage::Induction;;) {
      engine::Answer answer = engines.run(stage);
      for (const auto& [name, used] : answer.statistics) board_.reportUsage(name, used);
      checkpoint();
      // Without assumptions, each start ends in an error that is not selected, which is a pass.
      if (engines.hasNoInitialState() && !search_.program.assumptions.empty()) {
        board_.reportNoInitialState();
        return Limits();
      }
      if (answer.trace) {
        if (abstractChoices_.dismiss(*answer.trace, system)) return std::nullopt;
        if (std::optional<std::vector<encode::Limit>> limits =
                follow(answer, engines.traceIsDoubtful()))
          return *limits;
        engines.dismissTrace();
        continue;
      }
      if (answer.kind != engine::Answer::Kind::Undecided) {
        if (encoding_->surelyHasFairRun()) board_.reportFairRun();
        board_.reportPass({answer.engine, encoding_},
                          settings.bound ? std::nullopt : std::move(answer.proof));
        return Limits();
      }
      const std::optional<SolverFailure>& trouble = engines.trouble();
      if (stage == Stage::Search || (trouble && trouble->kind() == SolverFailure::Kind::Silent))
        break;
      if (engines.failedInduction()) show(*engines.failedInduction());
      if (stage == Stage::Mining) share(engines);
      stage = stage == Stage::Induction ? Stage::Mining : Stage::Search;
    }
    explainFailure(engines.trouble());
    return Limits();
  }

  void giveUp(Cause cause, std::string text) {
    board_.reportObstacle({cause, std::move(text)}, Board::Rank::Exploration);
  }

  double shareOf(IntegerEngines& engines) const {
    if (search_.settings.bound) {
      // Sums of wide inputs make each further step of an unrolling much harder, but not a proof.
      const bool mayBeatBits =
          engines.system().isQuantified() || (engines.hasWideInputs() && engines.seemsToGrow());
      return mayBeatBits ? 1 : kShareIfBitsWillDo;
    }
    if (engines.hasWideInputs()) return 4;
    // Samples can mislead, and a quantifier may only run over a short queue. If values do keep
    // growing, the search on bits lowers its own weight.
    constexpr double kShareIfInDoubt = 0.35;
    if (engines.system().isQuantified() || engines.seemsToGrow()) return kShareIfInDoubt;
    const auto isUnbounded = [&](const ir::State& state) {
      return !engines.system().terms->range(state.current).isFinite();
    };
    return std::ranges::any_of(engines.system().states, isUnbounded) ? 4 * kShareIfBitsWillDo
                                                                     : kShareIfBitsWillDo;
  }

  /// Nothing if the trace shows nothing.
  std::optional<std::vector<encode::Limit>> follow(const engine::Answer& answer, bool doubtful) {
    const Ending ending = endingOf(*encoding_, *answer.trace, doubtful);
    std::vector<encode::Limit> limits;
    for (const encode::Limit* limit : ending.limits) limits.push_back(*limit);
    if (!limits.empty()) return limits;
    doubtfulStep_ = answer.trace->size() - 1;
    if (!ending.violation && !search_.selection.has(front::ViolationKind::Deadlock))
      return std::nullopt;
    try {
      witness::Run run = witness::decode(*encoding_, *answer.trace);
      for (const encode::Limit* limit : abstractChoices_.limitsInTheWay()) {
        if (!run.violation) limits.push_back(*limit);
      }
      if (!limits.empty()) return limits;
      if (doubtful && (run.end != interp::Status::Violated || run.length() != doubtfulStep_))
        return std::nullopt;
      board_.reportViolation({answer.engine, encoding_}, std::move(run), *doubtfulStep_);
      return limits;
    } catch (const interp::LimitExceeded&) {
      return std::nullopt;
    }
  }

  void show(const engine::FailedInduction& failure) {
    using front::ViolationKind;
    const front::Selection& selection = search_.selection;
    if (selection.has(ViolationKind::Temporal) || selection.has(ViolationKind::Deadlock) ||
        std::ranges::count(selection.properties(), ViolationKind::Reach, &front::Property::kind) >
            0)
      return;
    try {
      witness::Run run = witness::decodeFrom(*encoding_, failure.state, failure.inputs);
      if (run.end != interp::Status::Violated || run.length() != 1 || run.imposed.empty()) return;
      run.reasons = witness::explain(search_.program, selection, run);
      board_.reportFailedInduction(std::move(run));
    } catch (const interp::LimitExceeded&) {
      return;
    }
  }

  void share(IntegerEngines& engines) {
    constexpr double kShareOfInformed = 0.2;
    const SearchSettings& settings = search_.settings;
    // A certificate has to stand alone. And a violation for other instances would end the facts.
    if (ofBits_ == nullptr || !settings.engine.uses(engine::Reduction::Facts) ||
        settings.needsCertificate || settings.wantsFacts || !encoding_->limits.empty() ||
        engines.system().isQuantified() || encoding_->refinement)
      return;
    KnownFacts known{nullptr, std::make_shared<const ir::TermTable>(*engines.system().terms),
                     engines.checkedFacts()};
    if (known.facts.empty()) return;
    // Decoding adds terms, so the other thread gets an encoding of its own, which has the same
    // ones.
    known.encoding = encode::encode(search_.program, encoding_->settings);
    ofBits_->start(makeGenerous(encoderSettings(*ofBits_), std::move(known)), kShareOfInformed);
  }

  void explainFailure(const std::optional<SolverFailure>& trouble) {
    const front::Term* endless = search_.selection.untriableQuantifier(search_.program);
    if (doubtfulStep_ && endless != nullptr) {
      giveUp(Cause::Unsupported,
             fmt::format(
                 "{}: there may be a violation in step {}, but to confirm it the interpreter would "
                 "have to try every Integer here; use a range, whose ends may be any terms",
                 search_.program.sources.place((*endless)[0].span), *doubtfulStep_));
    } else if (doubtfulStep_) {
      giveUp(Cause::Solver, fmt::format("z3 suspects a violation in step {} that the interpreter "
                                        "does not confirm; add invariants that rule it out",
                                        *doubtfulStep_));
    } else if (trouble) {
      giveUp(trouble->kind() == SolverFailure::Kind::OutOfMemory ? Cause::Memory : Cause::Solver,
             trouble->what());
    } else {
      const double seconds = static_cast<double>(effortOf(search_.settings)) / kWorkPerSecond;
      const bool mayGetMore = !search_.settings.bound && seconds < kMostSeconds;
      giveUp(Cause::Solver,
             "z3 has found neither a violation nor an inductive invariant; add invariants "
             "that help" +
                 (mayGetMore
                      ? fmt::format(", or give it more time with --timeout {}", 2 * kMostSeconds)
                      : ""));
    }
  }

  const Search& search_;
  Board& board_;
  const Search* ofBits_;
  std::shared_ptr<encode::Encoding> encoding_;
  AbstractChoices abstractChoices_;
  std::optional<size_t> doubtfulStep_;
};

class Unbounded final : public Strategy {
 public:
  explicit Unbounded(const Search* ofBits) : ofBits_(ofBits) {}

 private:
  void run(const Search& search) override {
    const auto giveUp = [&](Cause cause, front::Span span, const std::string& text) {
      search.board.reportObstacle({cause, search.program.sources.place(span) + ": " + text},
                                  Board::Rank::Exploration);
    };
    if (!engine::Z3::isInstalled()) {
      search.board.reportUsage("integers", {0, "", "z3 is not on PATH"});
      return search.board.reportObstacle(
          {Cause::Solver, "unbounded Integers need z3, which is not on PATH; install it"},
          Board::Rank::Exploration);
    }
    encode::Settings settings = unbounded(encoderSettings(search));
    // Under a bound, the verdict must not depend on which strategy is first.
    if (search.settings.bound && !search.settings.wholeIntegers)
      settings.guesses.arbitrariness = encode::Arbitrariness::PastConstants;
    try {
      for (bool widened = true; std::exchange(widened, false);) {
        for (const encode::Limit& limit : UnboundedAttempt(search, ofBits_, settings).run()) {
          constexpr size_t kMostUnwinding = 64;
          widened = limit.size <= kMostUnwinding && settings.guesses.widen(limit);
          if (!widened)
            return giveUp(causeOf(limit), limit.span, limit.problem + "; " + limit.remedy);
        }
      }
    } catch (const encode::TooLarge& refusal) {
      search.board.reportObstacle(reasonOf(search.program, refusal), Board::Rank::Exploration);
    }
  }

  const Search* ofBits_;
};

}  // namespace

std::shared_ptr<Strategy> makeUnbounded(const Search* ofBits) {
  return std::make_shared<Unbounded>(ofBits);
}

}  // namespace casm::verify
