#include "witness/run.h"

#include <algorithm>
#include <set>

#include "interp/explorer.h"
#include "witness/script.h"

namespace casm::witness {
namespace {

using front::Definition;
using interp::Status;
using interp::Universe;

class Recorder final : public interp::Oracle, public interp::Observer {
 public:
  Recorder(interp::Oracle& source, Run& run) : source_(source), run_(run) {}

  Value choose(size_t step, const interp::Actor& actor, const front::Variable& variable,
               const Universe& universe) override {
    Value value = source_.choose(step, actor, variable, universe);
    run_.steps[step].choices.push_back({&variable, actor, value, universe.simplest()});
    return value;
  }
  Value schedule(size_t step, const Universe& agents) override {
    return source_.schedule(step, agents);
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
    if (fired_.insert(&rule).second) run_.steps.back().fired.push_back(rule.span);
  }

  /// Completes the record of the step that the machine has just taken.
  void finishStep(interp::Machine& machine) {
    Step& step = run_.steps.back();
    step.agents = machine.movedAgents();
    for (const interp::Update& update : machine.updates()) {
      const Definition& function = *update.cell->function;
      std::optional<Value> before = update.hidden;
      if (!before && machine.steps() > 0) before = machine.evaluator().table(function).fallback;
      step.updates.push_back(
          {&function, update.cell->arguments, update.value, before, update.span, update.agent});
    }
    fired_.clear();
  }

 private:
  interp::Oracle& source_;
  Run& run_;
  std::set<const front::Rule*> fired_;
};

/// The steps that are not taken may read [symbolic] locations that the run has not; they are added.
bool confirmDeadlock(const front::Program& program, interp::Oracle& source, Run& run) {
  ScriptOracle again(
      program, run,
      [&](size_t state, const Definition& function, std::span<const Value> arguments,
          const Universe& universe) {
        std::optional<Value> value = source.input(state, function, arguments, universe);
        if (value && function.access != front::Access::In)
          run.symbolic.push_back(
              {&function, {arguments.begin(), arguments.end()}, *value, universe.simplest()});
        return value;
      });
  return interp::endsInDeadlock(program, again, run.length()).value_or(true);
}

}  // namespace

bool Assignment::sameLocation(const Definition& of, std::span<const Value> at) const {
  return function == &of && std::equal(at.begin(), at.end(), arguments.begin());
}

Run record(const front::Program& program, const front::Selection& selection, interp::Oracle& oracle,
           size_t steps) {
  Run run;
  Recorder recorder(oracle, run);
  interp::Machine machine(program, selection, recorder);
  machine.evaluator().observer = &recorder;
  run.steps.emplace_back();
  run.end = machine.start();
  recorder.finishStep(machine);
  run.defaults.resize(program.definitions.size());
  for (const Definition* function : program.functions)
    run.defaults[function->id] = machine.evaluator().table(*function).fallback.value_or(Value());
  while (run.end == Status::Running && machine.steps() < steps) {
    run.steps.emplace_back();
    run.end = machine.step();
    recorder.finishStep(machine);
    run.steps.resize(machine.steps() + 1);
  }
  if (run.end == Status::Running && machine.liveAgents().empty()) run.end = Status::Finished;
  if (run.end == Status::Violated || run.end == Status::Failed) run.violation = machine.violation();
  if (run.end == Status::Running && selection.has(front::ViolationKind::Deadlock) &&
      confirmDeadlock(program, oracle, run)) {
    run.end = Status::Violated;
    run.violation = interp::deadlockViolation(program, run.length());
  }
  return run;
}

}  // namespace casm::witness
