#include <fmt/core.h>
#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "witness/hex_words.h"
#include "witness/json.h"
#include "witness/mismatch.h"
#include "witness/render/renderings.h"
#include "witness/render/timeline.h"
#include "witness/render/wording.h"
#include "witness/unused.h"

namespace casm::witness {
namespace {

/// page.html, which the build wraps in a raw string.
constexpr std::string_view kPage =
#include "page.html.inc"
    ;
constexpr std::string_view kPlaceholder = "@RUN@";

std::string readable(const Value& value, const front::Type& type, const front::Program& program) {
  return withHexWords(interp::show(value, type, program));
}

/// The states of a run on one level: its locations, and the changes of their values as text.
class Level {
 public:
  Level(const front::Program& program, size_t states)
      : program_(program), changes_(states, Json::array()) {}

  /// Its number, and whether it is new.
  std::pair<size_t, bool> locate(const front::Definition& function,
                                 const std::vector<Value>& arguments) {
    const auto [entry, added] = numbers_.try_emplace({function.id, arguments}, numbers_.size());
    if (!added) return {entry->second, false};
    Json& location = locations_.emplace_back(
        Json{{"function", function.fullName}, {"arguments", Json::array()}});
    for (size_t i = 0; i < arguments.size(); ++i)
      location["arguments"].push_back(readable(arguments[i], *function.domain[i], program_));
    if (arguments.size() < function.domain.size()) location["arguments"].push_back("any other");
    if (function.access == front::Access::In) location["input"] = true;
    types_.push_back(function.result);
    return {entry->second, true};
  }

  void change(size_t state, size_t location, const std::optional<Value>& value) {
    changes_[state].push_back(
        Json::array({location, value ? readable(*value, *types_[location], program_) : "any"}));
  }

  Json toJson() const { return {{"locations", locations_}, {"changes", changes_}}; }

 private:
  const front::Program& program_;
  std::map<std::pair<uint32_t, std::vector<Value>>, size_t> numbers_;
  std::vector<const front::Type*> types_;
  Json locations_ = Json::array();
  std::vector<Json> changes_;
};

class PageData {
 public:
  PageData(const front::Program& program, const Run& run)
      : program_(program), run_(run), unused_(program, run) {}

  Json build() {
    Json data{{"spec", program_.path},       {"files", Json::array()},
              {"concrete", concreteLevel()}, {"unused", unused_.summary()},
              {"steps", Json::array()},      {"reasons", Json::array()}};
    for (const front::SourceFile& file : program_.sources.files())
      data["files"].push_back({{"path", file.path}, {"text", file.text}});
    for (size_t number = 0; number < run_.steps.size(); ++number)
      data["steps"].push_back(step(number));
    data["agents"] = agentNames_;
    if (program_.refinement && !run_.steps[0].abstract.empty()) data["abstract"] = abstractLevel();
    if (run_.loop) data["loop"] = *run_.loop;
    if (run_.violation)
      data["violation"] = {{"message", messageOf(*run_.violation)},
                           {"at", line(run_.violation->span)}};
    for (const Reason& reason : reasonsOf(run_)) {
      const std::string place =
          reason.writtenInStep ? " at " + program_.sources.place(reason.writtenAt) : "";
      data["reasons"].push_back({{"depth", reason.depth},
                                 {"term", reason.term},
                                 {"value", reason.value},
                                 {"origin", reason.origin + place}});
      if (reason.writtenInStep) data["reasons"].back()["step"] = *reason.writtenInStep;
    }
    return data;
  }

 private:
  Json line(front::Span span) const {
    return Json::array({span.file, program_.sources.line(span)});
  }

  size_t lane(const Value& agent) {
    const auto [entry, added] = lanes_.emplace(agent, lanes_.size());
    if (added) agentNames_.push_back(readable(agent, program_.agentType(), program_));
    return entry->second;
  }

  Json concreteLevel() const {
    const Timeline timeline(program_, run_);
    Level level(program_, run_.steps.size());
    for (const Timeline::Location& location : timeline.locations)
      level.locate(*location.function, location.arguments);
    for (size_t state = 0; state < timeline.states.size(); ++state) {
      for (const auto& [location, value] : timeline.states[state])
        level.change(state, location, value);
    }
    Json json = level.toJson();
    for (size_t i = 0; i < timeline.locations.size(); ++i) {
      if (unused_.has(*timeline.locations[i].function, timeline.locations[i].arguments))
        json["locations"][i]["unused"] = true;
    }
    return json;
  }

  /// A location that the start has not looked at enters with the value that it had before a change.
  Json abstractLevel() const {
    const front::Program& abstract = *program_.refinement->abstract;
    Level level(abstract, run_.steps.size());
    for (size_t state = 0; state < run_.steps.size(); ++state) {
      for (const interp::Sight& sight : run_.steps[state].abstract) {
        const auto [location, added] = level.locate(*sight.of->abstract, sight.arguments);
        if (added && state > 0) level.change(0, location, sight.before);
        level.change(state, location, sight.after);
      }
    }
    Json json = level.toJson();
    json["name"] = program_.refinement->name();
    if (run_.violation && run_.violation->mismatch) {
      const interp::AbstractStep& closest = run_.violation->mismatch->closest;
      json["closest"] = linesOf(abstract, closest, run_.length() == 0);
      json["differences"] = differencesOf(abstract, closest, Style());
    }
    return json;
  }

  std::string show(const Assignment& assignment, std::string_view sign) const {
    return fmt::format(
        "{} {} {}",
        withHexWords(interp::showLocation(*assignment.function, assignment.arguments, program_)),
        sign, readable(assignment.value, *assignment.function->result, program_));
  }

  Json step(size_t number) {
    const Step& step = run_.steps[number];
    Json json{{"agents", Json::array()},
              {"action", withHexWords(describe(program_, step.moves))},
              {"notes", Json::array()},
              {"fired", Json::array()},
              {"output", step.output}};
    for (size_t i = 0; i < step.agents.size() && !program_.singleAgent; ++i)
      json["agents"].push_back(lane(step.agents[i]));
    for (size_t i = 0; number > 0 && i < run_.steps[number - 1].inputs.size(); ++i) {
      const Assignment& input = run_.steps[number - 1].inputs[i];
      if (!unused_.has(input)) json["notes"].push_back("input " + show(input, "="));
    }
    for (const Choice& choice : step.choices) {
      if (choice.variable->quantified) continue;
      const std::string by = step.agents.size() > 1 && choice.actor.agent.defined()
                                 ? " by " + agentNames_[lane(choice.actor.agent)]
                                 : "";
      json["notes"].push_back("choose " + choice.variable->name + " = " +
                              readable(choice.value, *choice.variable->type, program_) + by);
    }
    for (const Assignment& update : step.attempted)
      json["notes"].push_back(show(update, ":=") + " (not applied)");
    for (const front::Span span : step.fired) json["fired"].push_back(line(span));
    for (size_t i = 0; number == 0 && i < step.updates.size(); ++i)
      json["fired"].push_back(line(step.updates[i].span));
    return json;
  }

  const front::Program& program_;
  const Run& run_;
  const Unused unused_;
  std::map<Value, size_t> lanes_;
  std::vector<std::string> agentNames_;
};

}  // namespace

std::string toHtml(const front::Program& program, const Run& run) {
  const size_t position = kPage.find(kPlaceholder);
  std::string page(kPage.substr(0, position));
  // Without a `<`, nothing in the data can end its script element.
  for (const char c :
       PageData(program, run).build().dump(-1, ' ', true, Json::error_handler_t::replace)) {
    page += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  }
  return page.append(kPage.substr(position + kPlaceholder.size()));
}

}  // namespace casm::witness
