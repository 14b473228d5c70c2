#include "witness/mismatch.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "support/text.h"
#include "witness/hex_words.h"
#include "witness/json_values.h"

namespace casm::witness {
namespace {

using interp::AbstractStep;
using interp::Sight;
using interp::Value;

constexpr size_t kMostRows = 24;

std::string shown(const Value& value, const front::Type& type, const front::Program& abstract) {
  return abbreviate(printable(withHexWords(interp::show(value, type, abstract))), 100);
}

std::string nameOf(const Sight& sight, const front::Program& abstract) {
  return printable(withHexWords(sight.name(abstract)));
}

/// Of each large function, takes out the locations that keep its most common value, and gives them
/// one row. Those that differ from the closest step stay.
std::vector<std::string> foldCommonValues(const front::Program& abstract,
                                          const AbstractStep& closest, bool initial,
                                          std::vector<Sight>& state) {
  constexpr size_t kFewLocations = 8;
  const auto isStill = [&](const Sight& sight) {
    return (initial || sight.before == sight.after) && !sight.isRest() &&
           std::ranges::none_of(closest.differences, [&](const AbstractStep::Difference& other) {
             return other.sight.of == sight.of && other.sight.arguments == sight.arguments;
           });
  };
  std::map<const front::Counterpart*, std::map<Value, size_t>> counts;
  for (const Sight& sight : state) {
    if (isStill(sight)) ++counts[sight.of][sight.after];
  }
  std::vector<std::string> rows;
  for (const auto& entry : counts) {
    const auto common =
        std::ranges::max_element(entry.second, {}, [](const auto& count) { return count.second; });
    if (common->second <= kFewLocations) continue;
    std::erase_if(state, [&](const Sight& sight) {
      return sight.of == entry.first && sight.after == common->first && isStill(sight);
    });
    const front::Definition& function = *entry.first->abstract;
    rows.push_back(fmt::format("{}({} others) = {}", printable(function.fullName), common->second,
                               shown(common->first, *function.result, abstract)));
  }
  return rows;
}

std::string stateTable(const front::Program& abstract, const interp::Mismatch& mismatch,
                       size_t step, const Style& style) {
  std::vector<Sight> state = mismatch.state;
  const std::vector<std::string> folded =
      foldCommonValues(abstract, mismatch.closest, step == 0, state);
  const auto changes = [&](const Sight& sight) { return step > 0 && sight.before != sight.after; };
  const size_t total = state.size();
  if (total > kMostRows) std::stable_partition(state.begin(), state.end(), changes);
  state.resize(std::min(total, kMostRows));
  std::string text;
  for (const Sight& sight : state) {
    const front::Type& type = *sight.of->abstract->result;
    const std::string location = nameOf(sight, abstract);
    text +=
        changes(sight)
            ? fmt::format("    {} = {}, then {}\n", location, shown(sight.before, type, abstract),
                          style.cyan(shown(sight.after, type, abstract)))
            : fmt::format("    {} = {}\n", location, shown(sight.after, type, abstract));
  }
  for (const std::string& row : folded) text += "    " + row + "\n";
  return total > kMostRows
             ? text + style.faint(fmt::format("    ... and {} more\n", total - kMostRows))
             : text;
}

}  // namespace

std::vector<std::string> linesOf(const front::Program& abstract, const AbstractStep& step,
                                 bool initial) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view word, const AbstractStep::Entry& entry,
                       std::string_view sign) {
    lines.push_back(fmt::format(
        "{}{} {} {}", word,
        printable(withHexWords(interp::showLocation(*entry.function, entry.arguments, abstract))),
        sign, shown(entry.value, *entry.function->result, abstract)));
  };
  if (abstract.asynchronous && !abstract.singleAgent && !step.agents.empty())
    lines.push_back("agent " + shown(step.agents[0], abstract.agentType(), abstract));
  for (const AbstractStep::Entry& input : step.inputs)
    add(input.function->symbolic ? "arbitrary " : "input ", input, "=");
  for (const auto& [variable, value] : step.choices)
    lines.push_back(fmt::format("choose {} = {}", printable(variable->name),
                                shown(value, *variable->type, abstract)));
  for (const AbstractStep::Entry& update : step.updates) add("", update, initial ? "=" : ":=");
  if (!step.error.empty()) lines.push_back("fails: " + printable(step.error));
  if (step.error.empty() && step.updates.empty() && !initial) lines.emplace_back("no update");
  return lines;
}

std::vector<std::string> differencesOf(const front::Program& abstract, const AbstractStep& step,
                                       const Style& style) {
  std::vector<std::string> lines;
  lines.reserve(step.differences.size());
  for (const auto& [sight, value] : step.differences) {
    const front::Type& type = *sight.of->abstract->result;
    lines.push_back(
        fmt::format("{} is {} there, but {} here", nameOf(sight, abstract),
                    value ? shown(*value, type, abstract) : "some " + printable(type.name()),
                    style.cyan(shown(sight.after, type, abstract))));
  }
  return lines;
}

std::string mismatchToText(const front::Program& abstract, const interp::Mismatch& mismatch,
                           size_t step, const Style& style) {
  std::string text =
      style.bold(step == 0 ? "the abstract state"
                           : fmt::format("the abstract state before and after step {}", step)) +
      "\n" + stateTable(abstract, mismatch, step, style) +
      style.bold(fmt::format("the abstract {} that comes closest", step == 0 ? "start" : "step")) +
      style.faint(mismatch.triedAll ? "" : "  (of those tried; a solver has ruled out the rest)") +
      "\n";
  std::vector<std::string> lines = linesOf(abstract, mismatch.closest, step == 0);
  const auto flush = [&] {
    for (size_t i = 0; i < std::min(lines.size(), kMostRows); ++i) text += "    " + lines[i] + "\n";
    if (lines.size() > kMostRows)
      text += style.faint(fmt::format("    ... and {} more\n", lines.size() - kMostRows));
    lines.clear();
  };
  flush();
  lines = differencesOf(abstract, mismatch.closest, style);
  if (!lines.empty()) text += style.bold("differs") + "\n";
  flush();
  return text;
}

Json mismatchToJson(const front::Program& abstract, const interp::Mismatch& mismatch,
                    bool initial) {
  const auto sightToJson = [&](const Sight& sight) {
    const front::Definition& function = *sight.of->abstract;
    Json json = locationToJson(abstract, function, sight.arguments);
    if (!initial) json["before"] = valueToJson(sight.before, *function.result, abstract);
    json["after"] = valueToJson(sight.after, *function.result, abstract);
    return json;
  };
  const auto entriesToJson = [&](const std::vector<AbstractStep::Entry>& entries) {
    Json list = Json::array();
    for (const auto& [function, arguments, value] : entries)
      list.emplace_back(locationToJson(abstract, *function, arguments))["value"] =
          valueToJson(value, *function->result, abstract);
    return list;
  };
  const AbstractStep& step = mismatch.closest;
  Json closest{{"agents", Json::array()},
               {"choices", Json::array()},
               {"inputs", entriesToJson(step.inputs)},
               {"updates", entriesToJson(step.updates)}};
  for (const Value& agent : step.agents)
    closest["agents"].push_back(valueToJson(agent, abstract.agentType(), abstract));
  for (const auto& [variable, value] : step.choices)
    closest["choices"].push_back({{"choice", variable->choiceName},
                                  {"value", valueToJson(value, *variable->type, abstract)}});
  if (!step.error.empty()) closest["error"] = step.error;
  Json json{{"state", Json::array()},
            {"closest", std::move(closest)},
            {"differences", Json::array()},
            {"tried_all", mismatch.triedAll}};
  for (const Sight& sight : mismatch.state) json["state"].push_back(sightToJson(sight));
  for (const auto& [sight, value] : step.differences) {
    Json& difference = json["differences"].emplace_back(sightToJson(sight));
    if (value) difference["closest"] = valueToJson(*value, *sight.of->abstract->result, abstract);
  }
  return json;
}

}  // namespace casm::witness
