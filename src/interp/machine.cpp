#include "interp/machine.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/limits.h"
#include "support/scheduler.h"

namespace casm::interp {

using front::Definition;
using front::ViolationKind;

Machine::Machine(const front::Program& program, const front::Selection& selection, Oracle& oracle)
    : program_(program),
      selection_(selection),
      oracle_(oracle),
      evaluator_(program, oracle),
      properties_(selection.evaluated(program)),
      endless_(selection.has(ViolationKind::Temporal)) {}

void Machine::judgeRefinement(RefinementJudge::Solver solver) {
  if (selection_.has(ViolationKind::Refinement))
    judge_ = std::make_unique<RefinementJudge>(program_, selection_, std::move(solver));
}

Status Machine::start(std::span<const Imposed> imposed) {
  evaluator_.restore({});
  evaluator_.setClock(steps_ = 0, 0);
  moved_.clear();
  updates_.clear();
  trails_.clear();
  misleading_ = nullptr;
  for (const Definition* formula : selection_.formulas(program_)) trails_.push_back({formula});
  try {
    for (const Definition* function : program_.functions) {
      evaluator_.initialize(*function);
      for (Update& update : evaluator_.commit()) updates_.push_back(std::move(update));
    }
    evaluator_.settleDefaults();
  } catch (Violation& violation) {
    return endWith(std::move(violation));
  }
  if (!imposed.empty()) updates_.clear();
  for (const auto& [function, arguments, value] : imposed)
    updates_.push_back(
        {&evaluator_.impose(*function, arguments, value), value, function->span, {}});
  const Status status = checkState();
  return status == Status::Running && imposed.empty() ? checkRefinement() : status;
}

void Machine::restore(const Evaluator::Snapshot& state, size_t steps) {
  evaluator_.restore(state);
  evaluator_.setClock(steps_ = steps, steps);
  evaluator_.settleDefaults();
}

std::vector<Value> Machine::liveAgents() const {
  std::vector<Value> agents;
  if (program_.programFunction == nullptr) return agents;
  for (const auto& cell : evaluator_.table(*program_.programFunction).cells()) {
    if (cell->value && cell->value->defined()) agents.push_back(cell->arguments[0]);
  }
  std::sort(agents.begin(), agents.end());
  return agents;
}

Status Machine::move() {
  tick();
  updates_.clear();
  moved_ = liveAgents();
  if (moved_.empty() && !endless_) return Status::Finished;
  ++steps_;
  evaluator_.setClock(steps_, steps_ - 1);
  if (program_.asynchronous && !moved_.empty())
    moved_ = {oracle_.schedule(steps_, Universe::ofElements(moved_))};
  try {
    for (const Value& agent : moved_) {
      const Value rule = evaluator_.lookUp(*program_.programFunction, {&agent, 1});
      evaluator_.move(agent, *program_.definitions[rule.small()]);
    }
  } catch (Violation& violation) {
    return endWith(std::move(violation));
  }
  updates_ = evaluator_.commit();
  if (endless_ || judge_) evaluator_.rememberStateBefore(updates_);
  return updates_.empty() && !endless_ ? Status::Finished : Status::Running;
}

Status Machine::step() {
  const Status status = move();
  return status == Status::Running ? arrive() : status;
}

Status Machine::arrive() {
  evaluator_.forgetInputs();
  evaluator_.setClock(steps_, steps_);
  const Status status = checkState();
  return status == Status::Running ? checkRefinement() : status;
}

Machine::Outcome Machine::evaluate(const Definition& property, bool triesEach) {
  try {
    return {evaluator_.evaluateProperty(property, triesEach)};
  } catch (Violation& error) {
    return {{}, std::move(error)};
  }
}

/// One instance can show that an invariant is not true, but not that it is undef or how it fails
/// first. It can show that a goal or an assumption is met, but only if no other fails.
Machine::Outcome Machine::settle(const Definition& property) {
  Outcome outcome = evaluate(property, false);
  const auto [quantifier, passedOver, mayHideError] = evaluator_.instances();
  const bool invariant = property.kind == front::DefinitionKind::Invariant;
  if (quantifier == nullptr ||
      (invariant ? outcome.value.defined() : !outcome.value.isTrue() || !mayHideError))
    return outcome;
  if (passedOver <= limits::kInstances) {
    const auto kindOf = [](const Outcome& each) {
      return each.error ? std::optional(each.error->kind) : std::nullopt;
    };
    retries_ += passedOver.toSize();
    Outcome whole = evaluate(property, true);
    if (whole.value != outcome.value || kindOf(whole) != kindOf(outcome)) misleading_ = quantifier;
    return whole;
  }
  if (!invariant || !selection_.has(property)) {
    throw LimitExceeded{
        (*quantifier)[0].span,
        fmt::format(
            "one instance cannot tell {}, and they are too many to try each; use a smaller range",
            invariant ? "how this invariant fails" : "whether another runs into an error")};
  }
  outcome.isCertain = false;
  return outcome;
}

bool Machine::assumptionsHold() {
  return std::ranges::all_of(program_.assumptions, [&](const Definition* assumption) {
    return settle(*assumption).value.isTrue();
  });
}

Status Machine::checkState() {
  if (!assumptionsHold()) return Status::Excluded;
  for (const Definition* property : properties_) {
    if (checkProperty(*property) == Status::Violated) return Status::Violated;
  }
  return extendTrails();
}

Status Machine::checkRefinement() {
  try {
    if (judge_) judge_->judge(evaluator_, oracle_, steps_, updates_);
    return Status::Running;
  } catch (Violation& violation) {
    violation.property = &program_.refinement->property;
    endWith(std::move(violation));
    return Status::Violated;
  }
}

Status Machine::extendTrails() {
  for (Trail& trail : trails_) {
    try {
      evaluator_.extend(trail);
    } catch (Violation& violation) {
      violation.property = trail.definition;
      endWith(std::move(violation));
      return Status::Violated;
    }
  }
  return Status::Running;
}

Status Machine::checkProperty(const Definition& property) {
  const bool goal = property.kind == front::DefinitionKind::Goal;
  auto [value, error, isCertain] = settle(property);
  if (goal ? !value.isTrue() : value.isTrue()) return Status::Running;
  Violation found{.span = property.span};
  if (error) {
    found = std::move(*error);
  } else {
    found.kind = value.defined() ? ViolationKind::Invariant : ViolationKind::Undefined;
    if (goal) found.kind = ViolationKind::Reach;
    const std::string name = program_.displayName(property);
    const char* lack = isCertain ? "undef" : "undef for some instance";
    found.message =
        goal ? fmt::format("the goal '{}' is reached", name)
             : fmt::format("the invariant '{}' is {}", name, value.defined() ? "false" : lack);
  }
  found.kindIsCertain = isCertain;
  found.property = &property;
  return endWith(std::move(found));
}

Status Machine::endWith(Violation violation) {
  violation_ = std::move(violation);
  violation_.step = steps_;
  return selection_.covers(violation_.kind, violation_.property) ? Status::Violated
                                                                 : Status::Failed;
}

}  // namespace casm::interp
