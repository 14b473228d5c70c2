#include "witness/loop_judge.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace casm::witness {
namespace {

/// Extends `tuple` to `length` values of the universe that are not among the taken ones.
bool findUntaken(const interp::Universe& universe, const std::set<std::vector<Value>>& taken,
                 size_t length, std::vector<Value>& tuple) {
  if (tuple.size() == length) return !taken.contains(tuple);
  for (BigInt index = 0; index < *universe.size(); index = index + 1) {
    tuple.push_back(universe.at(index));
    if (findUntaken(universe, taken, length, tuple)) return true;
    tuple.pop_back();
  }
  return false;
}

}  // namespace

LoopJudge::LoopJudge(const front::Program& program, interp::Machine& machine)
    : program_(program), machine_(machine), first_(machine.steps()), alive_(machine.liveAgents()) {
  for (auto& [cell, value] : machine.evaluator().snapshot().cells) start_[cell] = value;
}

void LoopJudge::noteStep() {
  const std::vector<Value> alive = machine_.liveAgents();
  std::erase_if(alive_, [&](const Value& agent) {
    return !std::binary_search(alive.begin(), alive.end(), agent);
  });
  moved_.insert(machine_.movedAgents().begin(), machine_.movedAgents().end());
  for (const interp::Update& update : machine_.updates()) {
    const std::optional<Value>& fallback =
        machine_.evaluator().table(*update.cell->function).fallback;
    if ((update.hidden ? update.hidden : fallback) != update.value) changed_.insert(update.agent);
  }
}

void LoopJudge::noteChoice(const front::Rule& rule, const Value& agent,
                           const interp::Universe& universe, const std::vector<Value>& taken) {
  Offers& offers = offers_[{&rule, agent}];
  offers.universes.push_back(universe);
  offers.taken.insert(taken);
}

std::optional<std::string> LoopJudge::findFlaw(const Run& run, interp::Oracle& oracle) {
  for (const front::Definition* function : run.repeating) {
    if (const std::optional<std::string> location = findDifference(*function, run, oracle))
      return fmt::format("'{}' is not the same in the states {} and {}", *location, first_,
                         run.length());
  }
  for (const interp::Trail& trail : machine_.trails()) {
    if (trail.definition->kind == front::DefinitionKind::Fairness &&
        truthsOf(trail.formula, trail, {run.length(), first_})[0] != interp::Truth::True)
      return fmt::format("the loop breaks the fairness formula at {}",
                         program_.sources.place(trail.definition->span));
  }
  return findUnfairness();
}

std::optional<std::string> LoopJudge::findDifference(const front::Definition& function,
                                                     const Run& run, interp::Oracle& oracle) {
  const interp::Table& table = machine_.evaluator().table(function);
  const bool input = function.access == front::Access::In;
  for (const auto& cell : table.cells()) {
    if (!cell->value) continue;
    std::optional<Value> before =
        start_.contains(cell.get()) ? start_.at(cell.get()) : table.fallback;
    const std::vector<Assignment>& given = input ? run.steps[first_].inputs : run.symbolic;
    const auto read = std::ranges::find_if(given, [&](const Assignment& entry) {
      return entry.sameLocation(function, cell->arguments);
    });
    if (!before && read != given.end()) before = read->value;
    // An input that only one of the two states reads can have that value in both.
    if (!before && input) continue;
    if (!before)
      before = oracle.input(0, function, cell->arguments,
                            interp::Universe::ofType(*function.result, program_));
    if (before != cell->value) return interp::showLocation(function, cell->arguments, program_);
  }
  return std::nullopt;
}

std::optional<std::string> LoopJudge::findUnfairness() const {
  for (const Value& agent : alive_) {
    if (program_.fairScheduler && !moved_.contains(agent))
      return fmt::format("the loop is not fair: {} never moves", nameOf(agent));
  }
  for (const auto& [site, offers] : offers_) {
    const std::vector<front::Variable>& variables = site.first->variables;
    for (const interp::Universe& universe : offers.universes) {
      std::vector<Value> tuple;
      if (universe.size() && !findUntaken(universe, offers.taken, variables.size(), tuple))
        continue;
      std::vector<std::string> values;
      for (size_t i = 0; i < tuple.size(); ++i)
        values.push_back(variables[i].name + " = " +
                         interp::show(tuple[i], *variables[i].type, program_));
      return fmt::format("the loop is not fair: {} never takes {} at {}", nameOf(site.second),
                         values.empty() ? "most of the values" : join(values),
                         program_.sources.place(site.first->span));
    }
  }
  return std::nullopt;
}

std::string LoopJudge::nameOf(const Value& agent) const {
  return program_.singleAgent ? "the agent"
                              : "agent " + interp::show(agent, program_.agentType(), program_);
}

std::vector<Reason> LoopJudge::describeWaiting() const {
  constexpr size_t kMostAgents = 8;
  if (moved_.empty()) return {{0, "no agent is alive, so the last state stays for ever"}};
  std::vector<Reason> reasons;
  for (const Value& agent : alive_) {
    if (changed_.contains(agent)) continue;
    if (reasons.size() == kMostAgents) {
      reasons.push_back({0, "and so do more agents"});
      break;
    }
    reasons.push_back({0, nameOf(agent) + " waits for ever", "",
                       moved_.contains(agent) ? "its moves in the loop change nothing"
                                              : "it is never scheduled in the loop"});
  }
  return reasons;
}

}  // namespace casm::witness
