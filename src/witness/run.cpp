#include "witness/run.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "encode/cone.h"
#include "interp/explorer.h"
#include "witness/explain_formula.h"
#include "witness/loop_judge.h"
#include "witness/script.h"
#include "witness/state_pair.h"
#include "witness/stuck_state.h"

namespace casm::witness {
namespace {

using front::Definition;
using interp::Status;
using interp::Universe;

class Recorder final : public interp::Oracle, public MoveNamer {
 public:
  Recorder(const front::Program& program, interp::Oracle& source, Run& run)
      : MoveNamer(program), source_(source), run_(run) {}

  Value choose(size_t step, const interp::Actor& actor, const front::Variable& variable,
               const Universe& universe) override {
    Value value = source_.choose(step, actor, variable, universe);
    run_.steps[step].choices.push_back(
        {&variable, actor, value, universe.simplest(), 0, universe.positionOf(value)});
    if (const auto skipped = skipped_.extract({&variable, actor.property}))
      run_.steps[step].choices.back().skipped = skipped.mapped();
    if (actor.agent.defined()) chose(variable, value);
    return value;
  }
  Value schedule(size_t step, const Universe& agents) override {
    return source_.schedule(step, agents);
  }
  bool picksInstance(size_t step, const interp::Actor& actor, const front::Variable& first,
                     bool tooWide) override {
    const bool picks = source_.picksInstance(step, actor, first, tooWide);
    if (!picks) ++skipped_[{&first, actor.property}];
    return picks;
  }
  std::optional<Value> input(size_t state, const Definition& function,
                             std::span<const Value> arguments, const Universe& universe) override {
    std::optional<Value> value = source_.input(state, function, arguments, universe);
    auto& list = function.access == front::Access::In ? run_.steps[state].inputs : run_.symbolic;
    if (value)
      list.push_back(
          {&function, {arguments.begin(), arguments.end()}, *value, universe.simplest()});
    return value;
  }

  void printed(std::string_view text) override {
    constexpr size_t kMostOutput = 1U << 16U;
    if (run_.steps.back().output.size() < kMostOutput) run_.steps.back().output += text;
  }
  void fired(const front::Rule& rule) override {
    MoveNamer::fired(rule);
    if (fired_.insert(&rule).second) run_.steps.back().fired.push_back(rule.span);
  }

  void choseFairly(const front::Rule& rule, const Value& agent, const Universe& universe,
                   const std::vector<Value>& taken) override {
    if (loopJudge) loopJudge->noteChoice(rule, agent, universe, taken);
  }

  /// Completes the record of the step that the machine has just taken.
  void finishStep(interp::Machine& machine) {
    Step& step = run_.steps.back();
    step.agents = machine.movedAgents();
    const bool failed = (run_.end == Status::Violated || run_.end == Status::Failed) &&
                        machine.violation().property == nullptr;
    step.moves = takeMoves(failed);
    // The explanation of a conflict has its two updates.
    if (failed && machine.steps() > 0 && machine.violation().clashes.empty())
      noteAttempted(machine.evaluator().pendingUpdates());
    for (const interp::Update& update : machine.updates()) {
      const Definition& function = *update.cell->function;
      std::optional<Value> before = update.hidden;
      if (!before && machine.steps() > 0) before = machine.evaluator().table(function).fallback;
      step.updates.push_back(
          {&function, update.cell->arguments, update.value, before, update.span, update.agent});
    }
    if (const interp::RefinementJudge* judge = machine.refinementJudge())
      step.abstract = judge->changesIn(machine.steps());
    fired_.clear();
    skipped_.clear();
    if (loopJudge) loopJudge->noteStep();
  }

  std::optional<LoopJudge> loopJudge;  ///< From the first state of a loop on.

 private:
  void noteAttempted(const std::vector<interp::Update>& pending) {
    std::vector<Assignment>& attempted = run_.steps.back().attempted;
    std::map<const interp::Cell*, size_t> positions;
    for (const interp::Update& update : pending) {
      if (update.cell->function->local) continue;
      const auto [entry, added] = positions.emplace(update.cell, attempted.size());
      if (added) attempted.emplace_back();
      attempted[entry->second] = {update.cell->function, update.cell->arguments,
                                  update.value,          {},
                                  update.span,           update.agent};
    }
  }

  interp::Oracle& source_;
  Run& run_;
  std::set<const front::Rule*> fired_;
  std::map<std::pair<const front::Variable*, const Definition*>, size_t> skipped_;
};

/// The steps that are not taken may read [symbolic] locations that the run has not; they are added.
bool confirmDeadlock(const front::Program& program, interp::Oracle& source, Run& run) {
  std::set<std::pair<const Definition*, std::vector<Value>>> added;
  ScriptOracle again(
      program, run,
      [&](size_t state, const Definition& function, std::span<const Value> arguments,
          const Universe& universe) {
        std::optional<Value> value = source.input(state, function, arguments, universe);
        if (value && function.access != front::Access::In &&
            added.emplace(&function, std::vector(arguments.begin(), arguments.end())).second)
          run.symbolic.push_back(
              {&function, {arguments.begin(), arguments.end()}, *value, universe.simplest()});
        return value;
      });
  return interp::endsInDeadlock(program, again, run.length(), [&](const interp::Evaluator& state) {
    run.restsOnSolver = true;
    return someStepMoves(program, state);
  });
}

/// Null stands for the formula `false`.
void violateFormula(const front::Program& program, const interp::Trail* trail, Run& run) {
  interp::Violation violation{
      .kind = front::ViolationKind::Temporal, .step = run.length(), .loop = run.loop};
  run.end = Status::Violated;
  if (trail != nullptr) {
    const Definition& formula = *(violation.property = trail->definition);
    violation.span = formula.span;
    violation.message = fmt::format("the property '{}' is false", program.displayName(formula));
    if (run.loop && *run.loop + 1 == run.length()) {
      violation.message += fmt::format(" if step {} repeats for ever", run.length());
    } else if (run.loop) {
      violation.message +=
          fmt::format(" if the steps {} to {} repeat for ever", *run.loop + 1, run.length());
    }
    run.reasons = explainFormula(program, *trail, {run.length(), run.loop});
  }
  run.violation = std::move(violation);
}

/// Ends the run in the first state that refutes a property whatever follows, if there is one.
void judgePrefixes(const front::Program& program, const interp::Machine& machine, Run& run) {
  for (const interp::Trail& trail : machine.trails()) {
    const std::optional<size_t> state = trail.definition->kind == front::DefinitionKind::Formula
                                            ? firstRefutation(trail)
                                            : std::nullopt;
    if (!state || (run.end == Status::Violated && *state >= run.length())) continue;
    run.steps.resize(*state + 1);
    violateFormula(program, &trail, run);
  }
}

/// That the functions which need not repeat cannot end the run is the word of the encoder. This
/// puts it to the test.
std::optional<std::string> findLaterEnd(const front::Program& program,
                                        const front::Selection& selection, const Run& lasso) {
  constexpr size_t kRounds = 3;
  const Run script = unrolled(lasso, kRounds);
  ScriptOracle oracle(program, script);
  interp::Machine machine(program, selection, oracle);
  Status status = machine.start();
  while (status == Status::Running && machine.steps() < script.length()) status = machine.step();
  if (status == Status::Running) return std::nullopt;
  return fmt::format("going round the loop again ends the run in step {}", machine.steps());
}

void judgeLasso(const front::Program& program, const front::Selection& selection,
                const interp::Machine& machine, Recorder& recorder, size_t loop, Run& run) {
  run.loop = loop;
  std::optional<std::string> flaw = recorder.loopJudge->findFlaw(run, recorder);
  if (!flaw) flaw = findLaterEnd(program, selection, run);
  const interp::Trail* broken = nullptr;
  for (const interp::Trail& trail : machine.trails()) {
    if (trail.definition->kind != front::DefinitionKind::Formula || broken != nullptr) continue;
    if (truthsOf(trail.formula, trail, {run.length(), loop})[0] == interp::Truth::False)
      broken = &trail;
  }
  const bool anyFairRun =
      selection.properties() == std::vector{front::Property{front::ViolationKind::Temporal}};
  if (!flaw && broken == nullptr && !anyFairRun) flaw = "the property holds on this loop";
  if (flaw) {
    run.loop.reset();
    run.loopFlaw = std::move(*flaw);
    return;
  }
  violateFormula(program, broken, run);
  for (Reason& reason : recorder.loopJudge->describeWaiting())
    run.reasons.push_back(std::move(reason));
}

}  // namespace

bool Assignment::sameLocation(const Definition& of, std::span<const Value> at) const {
  return function == &of && std::equal(at.begin(), at.end(), arguments.begin());
}

std::optional<Loop> loopOf(const front::Program& program, const front::Selection& selection,
                           const Run& run) {
  if (!run.loop) return std::nullopt;
  if (!run.repeating.empty()) return Loop{*run.loop, run.repeating};
  encode::Settings settings{selection};
  settings.lassos = true;
  return Loop{*run.loop, encode::findCone(program, settings).repeating};
}

Run record(const front::Program& program, const front::Selection& selection, interp::Oracle& oracle,
           size_t steps, const std::optional<Loop>& loop, std::vector<interp::Imposed> imposed) {
  CASM_ASSERT(!loop || loop->start < steps);
  const bool temporal = selection.has(front::ViolationKind::Temporal);
  Run run;
  Recorder recorder(program, oracle, run);
  interp::Machine machine(program, selection, recorder);
  machine.evaluator().observer = &recorder;
  machine.judgeRefinement(
      [&](const interp::StatePair& pair) { return someAbstractStepFits(program, pair); });
  run.steps.emplace_back();
  run.imposed = std::move(imposed);
  if (loop) run.repeating = loop->repeating;
  run.end = machine.start(run.imposed);
  recorder.finishStep(machine);
  run.defaults.resize(program.definitions.size());
  for (const Definition* function : program.functions)
    run.defaults[function->id] = machine.evaluator().table(*function).fallback.value_or(Value());
  while (run.end == Status::Running && machine.steps() < steps) {
    if (temporal && loop && machine.steps() == loop->start)
      recorder.loopJudge.emplace(program, machine);
    run.steps.emplace_back();
    run.end = machine.step();
    recorder.finishStep(machine);
    run.steps.resize(machine.steps() + 1);
  }
  if (run.end == Status::Violated || run.end == Status::Failed) run.violation = machine.violation();
  run.misleadingQuantifier = machine.misleadingQuantifier();
  judgePrefixes(program, machine, run);
  if (run.end == Status::Running && recorder.loopJudge)
    judgeLasso(program, selection, machine, recorder, loop->start, run);
  if (run.end == Status::Running && machine.liveAgents().empty()) run.end = Status::Finished;
  if (run.end == Status::Running && selection.has(front::ViolationKind::Deadlock) &&
      confirmDeadlock(program, oracle, run)) {
    run.end = Status::Violated;
    run.violation = interp::deadlockViolation(program, run.length());
  }
  return run;
}

Run unrolled(Run lasso, size_t rounds) {
  CASM_ASSERT(lasso.loop.has_value());
  const size_t first = *lasso.loop;
  const size_t last = lasso.length();
  // The two ends are one state, of which each may have read other inputs.
  std::vector<Assignment>& inputs = lasso.steps[last].inputs;
  for (const Assignment& input : lasso.steps[first].inputs) {
    if (std::ranges::none_of(inputs, [&](const Assignment& other) {
          return other.sameLocation(*input.function, input.arguments);
        }))
      inputs.push_back(input);
  }
  for (size_t i = 0; i < rounds * (last - first); ++i) {
    Step again = lasso.steps[first + 1 + i];
    lasso.steps.push_back(std::move(again));
  }
  return lasso;
}

}  // namespace casm::witness
