#include "verify/board.h"

#include <fmt/core.h>

#include "front/refinement.h"
#include "verify/usage.h"

namespace casm::verify {

namespace {

/// The ways in which an encoding may show more violations than there are. Nothing if the run is
/// confirmed, or if none of them explains why it is not.
std::optional<Reason> whyOnlySuspected(const Question& question, const Board::Source& source,
                                       const witness::Run& run, size_t step) {
  if (run.end == interp::Status::Violated) return std::nullopt;
  const front::Program& program = question.program;
  const auto at = [&](front::Span span, const std::string& text) {
    return Reason{Cause::Unsupported, fmt::format("{}: there may be a violation in step {}, but {}",
                                                  program.sources.place(span), step, text)};
  };
  // A run has only the locations that it reads, and a solver may pick the others to suit a step.
  if (const front::Definition* table =
          program.refinement && !run.violation ? program.refinement->arbitraryTable : nullptr)
    return at(table->span, fmt::format("the interpreter cannot try every abstract step on '{}'; "
                                       "let the abstract rules choose from at most 1024 values",
                                       table->fullName));
  if (run.misleadingQuantifier != nullptr)
    return at((*run.misleadingQuantifier)[0].span,
              "one instance of this quantifier does not show it; use a smaller range");
  if (question.selection.has(front::ViolationKind::Deadlock) &&
      run.end == interp::Status::Running && source.encoding &&
      (!source.encoding->finiteParts.empty() || source.encoding->settings.guesses.unbounded))
    return at(program.programFunction->span,
              "the state that was taken for a deadlock has a step after all; give the choices and "
              "inputs ranged types");
  return std::nullopt;
}

}  // namespace

Board::Board(const Question& question, Statistics& statistics, std::function<void()> onSettled)
    : question_(question), statistics_(statistics), onSettled_(std::move(onSettled)) {}

std::optional<size_t> Board::bound() const {
  const std::lock_guard lock(mutex_);
  return finding_.run ? std::max<size_t>(finding_.run->length(), 1) - 1 : question_.settings.bound;
}

bool Board::hasViolation() const {
  const std::lock_guard lock(mutex_);
  return finding_.run.has_value();
}

void Board::reportFairRun() {
  const std::lock_guard lock(mutex_);
  finding_.hasFairRun = true;
}

void Board::reportFailedInduction(witness::Run run) {
  if (question_.settings.onFailedInduction) question_.settings.onFailedInduction(run);
  const std::lock_guard lock(mutex_);
  finding_.failedInduction = std::move(run);
}

void Board::reportSafeStates(const Source& source, size_t states) {
  if (const auto& bound = question_.settings.bound) states = std::min(states, *bound + 1);
  if (states <= safeStates_) return;
  const std::lock_guard lock(mutex_);
  if (settled_ || states <= safeStates_) return;
  safeStates_ = states;
  finding_.encoding = source.encoding;
  finding_.checkedDepth = states - 1;
  if (question_.settings.onDepth) question_.settings.onDepth(states - 1);
  if (finding_.run) settle(source);
}

void Board::reportPass(const Source& source, std::optional<engine::Proof> proof,
                       std::optional<size_t> cutAfter) {
  const std::lock_guard lock(mutex_);
  if (finding_.run)
    throw InternalError(source.engine +
                        " has ruled out a violation that the interpreter has confirmed");
  if (std::exchange(settled_, true)) return;
  finding_.encoding = source.encoding;
  finding_.verdict = question_.settings.bound ? Verdict::Safe : Verdict::Proved;
  finding_.checkedDepth = question_.settings.bound;
  finding_.proof = std::move(proof);
  finding_.engine = source.engine;
  finding_.finiteParts =
      source.encoding ? source.encoding->finiteParts : std::vector<std::string>();
  finding_.cutsIntegers = source.encoding && source.encoding->cutsIntegers;
  if (source.encoding && source.encoding->settings.cone && question_.settings.bound) {
    for (const front::Definition* function : source.encoding->settings.cone->inDoubt)
      finding_.finiteParts.push_back(
          fmt::format("only loops in which '{}' ({}) repeats were looked for", function->fullName,
                      question_.program.sources.place(function->span)));
  }
  finding_.cutAfter = cutAfter;
  onSettled_();
}

void Board::reportViolation(const Source& source, witness::Run run, size_t step) {
  if (std::optional<Reason> reason = whyOnlySuspected(question_, source, run, step))
    return reportObstacle(std::move(*reason), Rank::Encoding);
  if (run.end != interp::Status::Violated || run.length() != step) {
    throw InternalError(fmt::format(
        "{} found a violation in step {}, but the interpreter {}", source.engine, step,
        run.violation ? fmt::format("says in step {}: {}", run.length(), run.violation->message)
                      : "finds none" + (run.loopFlaw.empty() ? "" : ": " + run.loopFlaw)));
  }
  const std::lock_guard lock(mutex_);
  if (passes(finding_.verdict))
    throw InternalError(finding_.engine +
                        " has ruled out a violation that the interpreter has confirmed");
  if (finding_.run && finding_.run->length() <= step) return;
  finding_.verdict = Verdict::Violated;
  finding_.run = std::move(run);
  finding_.engine = source.engine;
  settle(source);
}

void Board::settle(const Source& source) {
  const size_t step = finding_.run->length();
  if (step < safeStates_)
    throw InternalError(fmt::format("the strategies disagree about state {}, the last of them {}",
                                    step, source.engine));
  finding_.shortest = step == safeStates_;
  if (finding_.shortest && !std::exchange(settled_, true)) onSettled_();
}

void Board::reportNoInitialState() {
  reportObstacle({Cause::NoInitialState,
                  "no initial state meets the assumptions, so nothing was checked; weaken them"},
                 Rank::Final);
  const std::lock_guard lock(mutex_);
  finding_.checkedDepth.reset();
}

void Board::reportObstacle(Reason reason, Rank rank) {
  const std::lock_guard lock(mutex_);
  if (settled_ || rank < rank_) return;
  rank_ = rank;
  finding_.reason = std::move(reason);
  settled_ = rank == Rank::Final;
  if (settled_) onSettled_();
}

void Board::reportUsage(const std::string& phase, const engine::EngineStatistics& used) {
  const std::lock_guard lock(mutex_);
  addUsage(statistics_[phase], used);
}

void Board::reportEncoding(const encode::Encoding& encoding) {
  const std::lock_guard lock(mutex_);
  if (settled_) return;
  finding_.finiteParts = encoding.finiteParts;
  finding_.cutsIntegers = encoding.cutsIntegers;
}

}  // namespace casm::verify
