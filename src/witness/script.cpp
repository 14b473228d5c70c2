#include "witness/script.h"

#include <fmt/core.h>

#include <array>
#include <utility>

namespace casm::witness {
namespace {

using front::Definition;
using interp::Universe;

std::optional<std::string> compareUpdates(const front::Program& program, const Step& recorded,
                                          const Step& actual) {
  using Location = std::pair<uint32_t, std::vector<Value>>;
  std::map<Location, std::array<std::optional<Value>, 2>> values;
  for (const Assignment& update : recorded.updates)
    values[{update.function->id, update.arguments}][0] = update.value;
  for (const Assignment& update : actual.updates)
    values[{update.function->id, update.arguments}][1] = update.value;
  for (const auto& [location, pair] : values) {
    if (pair[0] == pair[1]) continue;
    const Definition& function = *program.definitions[location.first];
    const auto describe = [&](const std::optional<Value>& value) {
      return value ? "set to " + interp::show(*value, *function.result, program) : "not updated";
    };
    return fmt::format("'{}' is {}, but was {} in the recorded run",
                       interp::showLocation(function, location.second, program), describe(pair[1]),
                       describe(pair[0]));
  }
  return std::nullopt;
}

}  // namespace

ScriptOracle::ScriptOracle(const front::Program& program, const Run& script,
                           InputSource otherInputs)
    : program_(program), otherInputs_(std::move(otherInputs)), hasPlaces_(script.hasPlaces) {
  for (const Assignment& initial : script.symbolic)
    inputs_[{0, initial.function->id, initial.arguments}] = initial.value;
  for (size_t number = 0; number < script.steps.size(); ++number) {
    const Step& step = script.steps[number];
    movers_.push_back(step.agents.empty() ? std::nullopt : std::optional(step.agents[0]));
    for (const Choice& choice : step.choices)
      choices_[questionOf(number, choice.actor, *choice.variable)].push_back(
          {choice.value, hasPlaces_ ? 0 : choice.skipped, choice.position});
    for (const Assignment& input : step.inputs)
      inputs_[{number, input.function->id, input.arguments}] = input.value;
  }
}

ScriptOracle::Question ScriptOracle::questionOf(size_t step, const interp::Actor& actor,
                                                const front::Variable& variable) const {
  return {step, &variable, actor.property, actor.agent, hasPlaces_ ? actor.place : front::Place()};
}

Value ScriptOracle::depart(size_t step, std::string message, const Universe& universe) {
  if (!departure_) departure_ = {step, std::move(message)};
  return universe.simplest();
}

Value ScriptOracle::choose(size_t step, const interp::Actor& actor, const front::Variable& variable,
                           const Universe& universe) {
  std::deque<Answer>& queue = choices_[questionOf(step, actor, variable)];
  if (queue.empty())
    return depart(step, fmt::format("the choice '{}' is not recorded", variable.choiceName),
                  universe);
  auto [value, skipped, position] = std::move(queue.front());
  queue.pop_front();
  if (universe.contains(value)) return std::move(value);
  if (position && universe.size() > static_cast<int64_t>(*position))
    return universe.at(static_cast<int64_t>(*position));
  return depart(step,
                fmt::format("{} cannot be chosen for '{}'",
                            interp::show(value, *variable.type, program_), variable.choiceName),
                universe);
}

bool ScriptOracle::picksInstance(size_t step, const interp::Actor& actor,
                                 const front::Variable& first, bool tooWide) {
  const auto recorded = choices_.find(questionOf(step, actor, first));
  if (tooWide || recorded == choices_.end() || recorded->second.empty()) return tooWide;
  size_t& skipped = recorded->second.front().skipped;
  if (skipped == 0) return true;
  --skipped;
  return false;
}

Value ScriptOracle::schedule(size_t step, const Universe& agents) {
  if (step < movers_.size() && movers_[step] && agents.contains(*movers_[step]))
    return *movers_[step];
  return depart(step, "the recorded agent cannot move", agents);
}

std::optional<Value> ScriptOracle::input(size_t state, const Definition& function,
                                         std::span<const Value> arguments,
                                         const Universe& universe) {
  const auto entry = inputs_.find({state, function.id, {arguments.begin(), arguments.end()}});
  if (entry != inputs_.end() && universe.contains(entry->second)) return entry->second;
  if (otherInputs_) return otherInputs_(state, function, arguments, universe);
  return depart(state,
                fmt::format("no possible value of '{}' is recorded",
                            interp::showLocation(function, arguments, program_)),
                universe);
}

Replay replay(const front::Program& program, const front::Selection& selection, const Run& script) {
  ScriptOracle oracle(program, script);
  Replay result{
      record(program, selection, oracle, script.length(), loopOf(program, selection, script)),
      oracle.departure()};
  const size_t last = result.run.length();
  for (size_t step = 0; step <= last && (!result.departure || step < result.departure->step);
       ++step) {
    if (auto difference = compareUpdates(program, script.steps[step], result.run.steps[step]))
      result.departure = {step, std::move(*difference)};
  }
  if (!result.departure && last < script.length()) result.departure = {last, "the run ends here"};
  if (!result.departure && !result.run.loopFlaw.empty())
    result.departure = {last, result.run.loopFlaw};
  return result;
}

}  // namespace casm::witness
