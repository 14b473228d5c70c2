#pragma once

#include <memory>
#include <vector>

#include "verify/abstract_choices.h"
#include "verify/deadlocks.h"
#include "verify/strategy.h"

namespace casm::verify {

/// A trace that is not a shortest one may have steps without updates, at which the interpreter
/// stops, and may go on after a violation or a limit.
ir::Trace replayable(const encode::Encoding& encoding, ir::Trace trace);

/// Those that `--disable` names.
std::set<encode::Shortcut> omittedShortcuts(const engine::Options& options);

/// The first guesses for a question.
encode::Settings encoderSettings(const Question& question);
/// The settings without guessed widths, in which an arbitrary Integer is any.
encode::Settings unbounded(encode::Settings settings);

/// One encoding with its engines. Whatever they show of the specification goes to the board.
class Attempt {
 public:
  /// Throws TooLarge.
  Attempt(const Search& search, const encode::Settings& settings);

  const encode::Encoding& encoding() const { return *encoding_; }
  /// False if none of them says anything here.
  bool assume(const KnownFacts& facts);

  struct Outcome {
    engine::Answer::Kind kind = engine::Answer::Kind::Undecided;
    /// The limits that a run gets beyond, and the step in which it does.
    std::vector<const encode::Limit*> exceeded{};
    size_t step = 0;
    std::optional<witness::Run> run{};  ///< Only if it leaves a window.
  };
  /// Each engine gets `effort`. A run beyond a limit for which `willWiden` holds need not be a
  /// shortest one. `isDecisive` is as in a query.
  Outcome solve(uint64_t effort, const std::function<bool(const encode::Limit&)>& willWiden = {},
                bool isDecisive = false);
  /// Leaves out the runs that get beyond a limit. A violation is still real, but a pass is none.
  Outcome solveWithinLimits(uint64_t effort);

 private:
  void outlastBound(size_t bound);
  /// Nothing if the interpreter cannot tell what becomes of it, which is then on the board.
  std::optional<witness::Run> follow(const ir::Trace& trace, std::optional<size_t> loop = {});
  Outcome reportLasso(const Board::Source& source, ir::Trace trace, size_t loop);
  Outcome ask(ir::TransitionSystem system, engine::Query query, bool faithful);

  const Search& search_;
  std::shared_ptr<encode::Encoding> encoding_;
  std::optional<Deadlocks> deadlocks_;
  std::optional<AbstractChoices> abstractChoices_;
  std::vector<ir::Term> facts_;
  /// No run gets beyond a limit within the bound of the question.
  bool outlastsBound_ = false;
};

}  // namespace casm::verify
