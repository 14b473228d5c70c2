// Decides what the unfolding does next, and has a solver refute each of its obligations.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "engine/paths/controls.h"
#include "engine/paths/engines.h"
#include "engine/paths/unfolding.h"
#include "support/scheduler.h"
#include "support/text.h"

namespace casm::engine {
namespace {

using ir::Term;
using paths::Unfolding;
using Handle = Unfolding::Handle;

using Place = std::vector<std::optional<BigInt>>;

/// Why the engine gives up.
struct Obstacle {
  const char* text;
};

class Explorer {
 public:
  Explorer(Job& job, MakeSolver makeSolver, bool merges)
      : job_(job),
        system_(job.problem.system),
        controls_(system_),
        unfolding_(system_, job.options.uses(Reduction::Offsets)),
        terms_(*unfolding_.terms()),
        makeSolver_(makeSolver),
        solver_(makeSolver(terms_, job.options)),
        merges_(merges && job.options.uses(Reduction::Merging)),
        watched_(controls_.states),
        rises_(controls_.states.size()),
        lastFrame_(job.query.bound) {
    std::ranges::copy(paths::findModes(system_, controls_), std::back_inserter(watched_));
  }

  void run() {
    // Asked for by name, it goes on as an unrolling that has no control state.
    if (controls_.states.empty() && job_.options.engine != "paths")
      throw Obstacle{"no variable selects what a step does"};
    const auto start = unfolding_.open().begin();
    unfolding_.constrain(start);
    if (survives(start)) {
      narrowInputs(start);
      advance(start);
    }
    while (!unfolding_.open().empty()) {
      reportProgress();
      advance(next());
    }
    if (lastFrame_ || hasTrace_) return job_.reportSafeFrames(lastFrame_ ? *lastFrame_ + 1 : 0);
    job_.reportProof({.method = Proof::Method::Paths,
                      .system = system_,
                      .impossible = unfolding_.obligations(),
                      .unfolded = unfolding_.terms(),
                      .branches = branches_,
                      .checker = makeSolver_});
  }

 private:
  bool canHold(Term condition) {
    return condition != ir::kFalse && solver_->satisfiable(condition);
  }
  size_t firstFrameOf(const Unfolding::Bundle& bundle) const {
    return terms_.range(bundle.steps).low.toSize();
  }

  /// Closes a bundle that has no run.
  bool survives(Handle bundle) {
    const Term condition = bundle->condition.term();
    const bool hasRun = canHold(condition);
    hasRun ? branches_.push_back(condition) : unfolding_.close(bundle);
    return hasRun;
  }

  /// Puts the replacement for the term if the two are equal in all runs of the bundle.
  bool replaceIfEqual(Handle bundle, Term term, Term replacement) {
    if (canHold(terms_.both(bundle->condition.term(), !terms_.equal(term, replacement))))
      return false;
    unfolding_.close(unfolding_.split(bundle, term, replacement));
    return true;
  }

  /// The assumptions often fix an argument, or keep it small. Then its high bits fold away.
  void narrowInputs(Handle start) {
    std::vector<Term> unknowns;
    for (const Term term : ir::coneOf(terms_, {start->condition.term()})) {
      if ((terms_.is(term, ir::Op::Variable) || terms_.is(term, ir::Op::Select)) &&
          !terms_.node(term).isArray && !terms_.isBoolean(term))
        unknowns.push_back(term);
    }
    std::ranges::sort(unknowns);
    for (const Term unknown : unknowns) {
      const bool hasRun = canHold(start->condition.term());
      CASM_ASSERT(hasRun);
      const BigInt example = *solver_->value(unknown);
      if (replaceIfEqual(start, unknown, terms_.constant(example)) || example.isNegative())
        continue;
      const auto lowBits = [&](size_t width) {
        return terms_.truncate(ir::Op::Unsigned, unknown, width);
      };
      size_t enough = terms_.range(unknown).width();
      for (size_t tooFew = std::max<size_t>(example.bitLength(), 1) - 1; tooFew + 1 < enough;) {
        const size_t width = std::midpoint(tooFew, enough);
        const Term exceeds = !terms_.within(unknown, ir::Interval::ofUnsigned(width));
        (canHold(terms_.both(start->condition.term(), exceeds)) ? tooFew : enough) = width;
      }
      if (enough < terms_.range(unknown).width()) replaceIfEqual(start, unknown, lowBits(enough));
    }
  }

  /// The values of the controls and the modes, as far as they are constant.
  Place placeOf(const std::vector<Term>& states) const {
    Place place;
    place.reserve(watched_.size());
    for (const size_t control : watched_)
      place.push_back(terms_.isConstant(states[control])
                          ? std::optional(terms_.value(states[control]))
                          : std::nullopt);
    return place;
  }

  /// Paths meet further on in a program, so the one at the lowest address goes first. The program
  /// counter is the control that has gone up most often. A horizon keeps a loop from going on for
  /// ever while others wait. Without merging the newest goes first, which keeps few open.
  Handle next() {
    constexpr size_t kGrowthOfHorizon = 4;
    const size_t counter = std::ranges::max_element(rises_) - rises_.begin();
    const auto addressOf = [&](Handle bundle) {
      return rises_.empty() ? BigInt(0)
                            : terms_.range(bundle->states[controls_.states[counter]]).low;
    };
    for (;; horizon_ *= kGrowthOfHorizon) {
      std::optional<Handle> first;
      for (auto bundle = unfolding_.open().begin(); bundle != unfolding_.open().end(); ++bundle) {
        if (firstFrameOf(*bundle) < horizon_ &&
            (!first || !merges_ || addressOf(bundle) < addressOf(*first)))
          first = bundle;
      }
      if (first) return *first;
    }
  }

  void advance(Handle bundle) {
    const auto isPastBound = [&](size_t frame) {
      return lastFrame_ ? frame > *lastFrame_ : hasTrace_;
    };
    if (isPastBound(firstFrameOf(*bundle))) return unfolding_.close(bundle);
    if (unfolding_.constrain(bundle) && !survives(bundle)) return;
    resolveFetches(bundle);
    demandProgram(bundle);
    const auto findCases = [this](Term bad) { return casesIn(bad); };
    for (const Term violation : unfolding_.examine(bundle, findCases)) {
      while (!isPastBound(firstFrameOf(*bundle)) && findTrace(bundle, violation)) {
      }
    }
    if (isPastBound(firstFrameOf(*bundle) + 1)) return unfolding_.close(bundle);
    const Place before = placeOf(bundle->states);
    unfolding_.step(bundle);
    ++steps_;
    settle(bundle, before);
  }

  std::optional<paths::Cases> casesIn(Term bad) const {
    std::optional<paths::Cases> cases;
    if (job_.options.uses(Reduction::Products)) cases = paths::findSmallFactor(terms_, bad);
    if (!cases && job_.options.uses(Reduction::Offsets)) cases = paths::findSmallIndex(terms_, bad);
    return cases;
  }

  /// After a trace, only a shorter one is of interest.
  bool findTrace(Handle bundle, Term violation) {
    if (lastFrame_)
      violation =
          terms_.both(violation, terms_.less(bundle->steps, static_cast<int64_t>(*lastFrame_) + 1));
    if (!canHold(violation)) return false;
    solver_->expect(unfolding_.termsForTrace(bundle));
    const bool holdsAgain = canHold(violation);
    CASM_ASSERT(holdsAgain);
    ir::Trace trace = unfolding_.trace(bundle, [this](Term term) {
      return terms_.isConstant(term) ? std::optional(terms_.value(term)) : solver_->value(term);
    });
    hasTrace_ = true;
    lastFrame_ = trace.size() > 1 ? std::optional(trace.size() - 2) : std::nullopt;
    job_.reportTrace({std::move(trace)});
    return true;
  }

  /// Where code and data share a memory, a store may seem to have hit the next instruction.
  void resolveFetches(Handle bundle) {
    for (const Term fetch : controls_.fetches) {
      for (bool isSimpler = true; isSimpler;) {
        const Term word = unfolding_.at(bundle, {fetch})[0];
        const std::optional<Term> hit = paths::findOverwrite(terms_, word);
        isSimpler = hit && bundle->condition.decide(*hit) == *hit &&
                    replaceIfEqual(bundle, *hit, ir::kFalse);
      }
    }
  }

  /// A machine that runs any program has a path for each instruction, and that shows at once.
  void demandProgram(Handle bundle) {
    constexpr size_t kDeepestPipeline = 8;
    if (steps_ > kDeepestPipeline || job_.options.engine == "paths") return;
    const Term instruction = unfolding_.at(bundle, {controls_.instruction})[0];
    if (!terms_.isConstant(instruction) && !paths::findSplit(terms_, instruction))
      throw Obstacle{"the program is arbitrary"};
  }

  /// Splits a bundle that has made a step until its controls are constants, as far as they can be.
  void settle(Handle stepped, const Place& before) {
    // So many that do not meet are no routine's, and without a memory IC3 does better on them.
    const bool hasRival = merges_ && !system_.hasMemories() && job_.options.engine != "paths";
    const size_t mostOpen = hasRival ? 16 : 2000;
    std::vector<Handle> settled;
    for (std::vector<Handle> pending{stepped}; !pending.empty();) {
      if (unfolding_.open().size() > mostOpen) throw Obstacle{"there are too many paths"};
      checkpoint();
      const Handle bundle = pending.back();
      std::optional<std::pair<Term, Term>> split;
      for (size_t i = watched_.size(); i-- > 0 && !split;)
        split = paths::findSplit(terms_, bundle->states[watched_[i]], bundle->condition);
      pending.pop_back();
      if (!split) {
        if (!closeIfAtRest(bundle, before)) settled.push_back(bundle);
        continue;
      }
      const Handle rest = unfolding_.split(bundle, split->first, split->second);
      const bool hasRest = survives(rest);
      if (hasRest) pending.push_back(rest);
      if (!hasRest || survives(bundle)) pending.push_back(bundle);
    }
    for (const Handle bundle : settled) arrive(bundle, before);
  }

  bool closeIfAtRest(Handle bundle, const Place& before) {
    // An instruction that jumps to itself may take some phases.
    constexpr size_t kLongestIdleLoop = 16;
    size_t distance = 1;
    auto earlier = bundle->earlier;
    for (; earlier && earlier->states != bundle->states && distance < kLongestIdleLoop; ++distance)
      earlier = earlier->before;
    if (!earlier || earlier->states != bundle->states) {
      distance = 1;
      if (placeOf(bundle->states) != before ||
          canHold(terms_.both(bundle->condition.term(), unfolding_.differsFromEarlier(bundle, 1))))
        return false;
    }
    unfolding_.closeAsRepeated(bundle, distance);
    return true;
  }

  void arrive(Handle bundle, const Place& before) {
    const Place place = placeOf(bundle->states);
    const size_t decoded = controls_.states.size();
    if (decoded > 0 && job_.options.engine != "paths" &&
        std::none_of(place.begin(), place.begin() + static_cast<ptrdiff_t>(decoded),
                     [](const auto& value) { return value.has_value(); }))
      throw Obstacle{"the control state depends on data"};
    for (size_t i = 0; i < decoded; ++i) {
      if (place[i] && before[i] && place[i] != before[i])
        rises_[i] += *place[i] > *before[i] ? 1 : -1;
    }
    for (auto other = unfolding_.open().begin(); merges_ && other != unfolding_.open().end();
         ++other) {
      if (other != bundle && placeOf(other->states) == place)
        return unfolding_.merge(other, bundle);
    }
  }

  void reportProgress() {
    size_t safe = lastFrame_ ? *lastFrame_ + 1 : (hasTrace_ ? 0 : SIZE_MAX);
    for (const Unfolding::Bundle& bundle : unfolding_.open())
      safe = std::min(safe, firstFrameOf(bundle));
    job_.reportSafeFrames(safe);
    job_.size = fmt::format("{}, {} open, {}", counted(steps_, "step"), unfolding_.open().size(),
                            solver_->size());
    // A routine has a few paths open, and ends within some thousand steps.
    if (steps_ % 16 == 0 || unfolding_.open().size() >= 8)
      job_.report({Progress::Phase::Searching, unfolding_.open().size() / 8 + steps_ / 1000});
    checkpoint(20 + unfolding_.open().size());
  }

  Job& job_;
  const ir::TransitionSystem& system_;
  const paths::Controls controls_;
  Unfolding unfolding_;
  ir::TermTable& terms_;
  const MakeSolver makeSolver_;
  const std::unique_ptr<WordSolver> solver_;
  const bool merges_;
  std::vector<size_t> watched_;  ///< The controls, and then the modes.
  std::vector<int64_t>
      rises_;  ///< By control: the steps that have raised it, less those that have lowered it.
  std::vector<Term> branches_;
  size_t horizon_ = 256;
  size_t steps_ = 0;
  std::optional<size_t> lastFrame_;  ///< That is of interest. With a trace and none, no frame is.
  bool hasTrace_ = false;
};

void explore(Job& job, MakeSolver makeSolver, bool merges) try {
  Explorer(job, makeSolver, merges).run();
} catch (const Obstacle& obstacle) {
  job.obstacle = obstacle.text;
}

}  // namespace

void runPaths(Job& job) { explore(job, makeBitSolver, true); }
void runPathsOnDiagrams(Job& job) { explore(job, makeDiagramSolver, true); }
void runSeparatePaths(Job& job) { explore(job, makeBitSolver, false); }

}  // namespace casm::engine
