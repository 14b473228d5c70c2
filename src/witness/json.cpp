// The witness format, which docs/witness.schema.json describes.
#include "witness/json.h"

#include <fmt/core.h>

#include <array>
#include <map>
#include <optional>

#include "support/files.h"
#include "witness/json_values.h"
#include "witness/mismatch.h"

namespace casm::witness {
namespace {

using front::Definition;
using front::Program;

constexpr std::string_view kFormat = "casm-bmc-witness";
constexpr int kVersion = 1;
/// A witness has these only if they are not empty.
constexpr std::array kLaterTerms = {std::pair("definitions", &front::ExtraTerms::definitions),
                                    std::pair("formulas", &front::ExtraTerms::formulas),
                                    std::pair("fairness", &front::ExtraTerms::fairness),
                                    std::pair("map", &front::ExtraTerms::mapping)};

class Writer {
 public:
  explicit Writer(const Program& program) : program_(program) {}

  Json assignments(const std::vector<Assignment>& list) const {
    Json result = Json::array();
    for (const Assignment& assignment : list) {
      const Definition& function = *assignment.function;
      Json& entry = result.emplace_back(locationToJson(program_, function, assignment.arguments));
      entry["value"] = valueToJson(assignment.value, *function.result, program_);
      if (assignment.span.valid()) entry["line"] = program_.sources.line(assignment.span);
      if (assignment.span.valid() && assignment.span.file != 0)
        entry["file"] = program_.sources.files()[assignment.span.file].path;
    }
    return result;
  }

  Json step(const Step& step, size_t number) const {
    Json json{{"step", number}, {"agents", Json::array()}, {"choices", Json::array()}};
    for (const Value& mover : step.agents) json["agents"].push_back(agent(mover));
    if (!step.moves.empty()) json["action"] = describe(program_, step.moves);
    for (const Choice& choice : step.choices) {
      Json& entry = json["choices"].emplace_back(Json{{"choice", choice.variable->choiceName}});
      if (choice.actor.agent.defined() && !program_.singleAgent)
        entry["agent"] = agent(choice.actor.agent);
      if (choice.actor.property != nullptr) entry["property"] = choice.actor.property->fullName;
      if (choice.skipped > 0) entry["skipped"] = choice.skipped;
      entry["value"] = valueToJson(choice.value, *choice.variable->type, program_);
    }
    json["updates"] = assignments(step.updates);
    if (!step.attempted.empty()) json["attempted"] = assignments(step.attempted);
    json["inputs"] = assignments(step.inputs);
    return json;
  }

  Json reason(const Reason& reason) const {
    Json json{{"depth", reason.depth}, {"term", reason.term}};
    if (!reason.value.empty()) json["value"] = reason.value;
    if (!reason.origin.empty()) json["origin"] = reason.origin;
    if (reason.writtenInStep) {
      const front::Position position = program_.sources.position(reason.writtenAt);
      json.update(
          {{"step", *reason.writtenInStep}, {"file", position.file}, {"line", position.line}});
    }
    return json;
  }

 private:
  Json agent(const Value& value) const {
    return valueToJson(value, program_.agentType(), program_);
  }

  const Program& program_;
};

class Reader {
 public:
  explicit Reader(const Program& program) : program_(program) {
    for (const Definition* definition : program.definitions) {
      if (definition->local) continue;
      const auto note = [this](const std::vector<front::Variable>& variables) {
        for (const front::Variable& variable : variables)
          variables_[variable.choiceName] = &variable;
      };
      front::forEachTerm(*definition, [&](const front::Term& term) { note(term.variables); });
      if (definition->rule)
        front::forEachRule(*definition->rule,
                           [&](const front::Rule& rule) { note(rule.variables); });
    }
    variables_.erase("");
    if (program.refinement) noteProbes(*program.refinement);
    for (const Definition* function : program.functions) functions_[function->fullName] = function;
    for (const auto* list : {&program.invariants, &program.assumptions, &program.goals}) {
      for (const Definition* property : *list) properties_[property->fullName] = property;
    }
  }

  Replay read(const Json& witness) {
    result_.run.symbolic = assignments(witness.at("symbolic"));
    step(witness.at("initial"));
    for (const Json& entry : list(witness.at("steps"))) step(entry);
    const Json violation = witness.value("violation", Json());
    if (violation.is_object() && violation.contains("loop")) {
      const Json& loop = violation["loop"];
      if (!loop.is_number_unsigned() || loop.get<size_t>() >= result_.run.length())
        throw InputError("the witness is malformed: 'loop' must be a state before the last");
      result_.run.loop = loop.get<size_t>();
    }
    return std::move(result_);
  }

 private:
  void noteProbes(const front::Refinement& refinement) {
    properties_[refinement.property.fullName] = &refinement.property;
    for (const front::Counterpart& counterpart : refinement.counterparts) {
      for (const front::Variable& argument : counterpart.probe)
        variables_[argument.choiceName] = &argument;
    }
  }

  static const Json::array_t& list(const Json& json) {
    return json.get_ref<const Json::array_t&>();
  }

  void misfit(const std::string& what) {
    if (!result_.departure)
      result_.departure = {result_.run.steps.size(), what + " does not fit the specification"};
  }

  std::optional<Value> agent(const Json& json) const {
    if (program_.programFunction == nullptr) return std::nullopt;
    return valueFromJson(json, program_.agentType(), program_);
  }

  std::vector<Assignment> assignments(const Json& entries) {
    std::vector<Assignment> result;
    for (const Json& entry : list(entries)) {
      const auto name = entry.at("function").get<std::string>();
      const Json::array_t& arguments = list(entry.at("arguments"));
      const Definition* function = functions_.contains(name) ? functions_.at(name) : nullptr;
      std::vector<Value> values;
      for (size_t i = 0; function != nullptr && arguments.size() == function->domain.size() &&
                         i <= arguments.size();
           ++i) {
        const bool last = i == arguments.size();
        if (auto value = valueFromJson(last ? entry.at("value") : arguments[i],
                                       *(last ? function->result : function->domain[i]), program_))
          values.push_back(std::move(*value));
      }
      if (values.size() == arguments.size() + 1) {
        result.push_back({function, {values.begin(), values.end() - 1}, values.back()});
      } else {
        misfit(fmt::format("the recorded value of '{}'", name));
      }
    }
    return result;
  }

  void choice(const Json& entry, bool initial, Step& step) {
    const auto name = entry.at("choice").get<std::string>();
    const front::Variable* variable = variables_.contains(name) ? variables_.at(name) : nullptr;
    const std::optional<Value> value =
        variable != nullptr ? valueFromJson(entry.at("value"), *variable->type, program_)
                            : std::nullopt;
    interp::Actor actor;
    if (entry.contains("property")) {
      actor.property = properties_[entry["property"].get<std::string>()];
    } else if (entry.contains("agent")) {
      actor.agent = agent(entry["agent"]).value_or(Value());
    } else if (!initial && program_.singleAgent) {
      actor.agent = Value::of(0);
    }
    if (!value) return misfit(fmt::format("the recorded choice '{}'", name));
    step.choices.push_back({variable, actor, *value, {}, entry.value("skipped", size_t{0})});
  }

  void step(const Json& json) {
    Step step;
    for (const Json& entry : list(json.at("agents"))) {
      if (const std::optional<Value> mover = agent(entry)) step.agents.push_back(*mover);
    }
    for (const Json& entry : list(json.at("choices")))
      choice(entry, result_.run.steps.empty(), step);
    step.updates = assignments(json.at("updates"));
    step.inputs = assignments(json.at("inputs"));
    result_.run.steps.push_back(std::move(step));
    result_.run.hasPlaces = false;
  }

  const Program& program_;
  std::map<std::string, const front::Variable*> variables_;
  std::map<std::string, const Definition*> functions_;
  std::map<std::string, const Definition*> properties_;
  Replay result_;
};

[[noreturn]] void malformed(const Json::exception& error) {
  const std::string_view message = error.what();
  throw InputError(
      fmt::format("the witness is malformed: {}", message.substr(message.find(']') + 2)));
}

}  // namespace

Json violationToJson(const Program& program, const interp::Violation& violation) {
  const front::Position position = program.sources.position(violation.span);
  Json json{{"kind", front::kindName(violation.kind)}};
  if (violation.property != nullptr) json["name"] = violation.property->fullName;
  json["step"] = violation.step;
  if (violation.loop) json["loop"] = *violation.loop;
  json.update({{"message", violation.message},
               {"file", position.file},
               {"line", position.line},
               {"column", position.column}});
  const front::Position end = program.sources.endPosition(violation.span);
  json.update({{"end_line", end.line}, {"end_column", end.column}});
  return json;
}

Json toJson(const Program& program, const Context& context, const Run& run) {
  const Writer writer(program);
  Json json{{"format", kFormat},
            {"version", kVersion},
            {"spec", program.path},
            {"sha256", program.hash()},
            {"invariants", context.terms.invariants},
            {"assumptions", context.terms.assumptions},
            {"goals", context.terms.goals},
            {"properties", context.properties}};
  for (const auto& [key, list] : kLaterTerms) {
    if (!(context.terms.*list).empty()) json[key] = context.terms.*list;
  }
  if (context.terms.unfair) json["unfair"] = true;
  if (!context.terms.refines.empty()) json["refines"] = context.terms.refines;
  if (run.violation) json["violation"] = violationToJson(program, *run.violation);
  if (run.violation && run.violation->mismatch)
    json["mismatch"] =
        mismatchToJson(*program.refinement->abstract, *run.violation->mismatch, run.length() == 0);
  json["explanation"] = Json::array();
  for (const Reason& reason : run.reasons) json["explanation"].push_back(writer.reason(reason));
  json["symbolic"] = writer.assignments(run.symbolic);
  json["initial"] = writer.step(run.steps[0], 0);
  Json& steps = json["steps"] = Json::array();
  for (size_t number = 1; number < run.steps.size(); ++number)
    steps.push_back(writer.step(run.steps[number], number));
  return json;
}

Json failedInductionToJson(const Program& program, const Run& run) {
  Json whole = toJson(program, {}, run);
  Json state = std::move(whole["symbolic"]);
  for (Json& location : whole["initial"]["updates"]) {
    location.erase("line");
    location.erase("file");
    state.push_back(std::move(location));
  }
  return {{"note", "this state meets the invariants, but may be unreachable"},
          {"state", std::move(state)},
          {"inputs", std::move(whole["initial"]["inputs"])},
          {"step", std::move(whole["steps"][0])},
          {"violation", std::move(whole["violation"])},
          {"explanation", std::move(whole["explanation"])}};
}

Json readWitnessFile(const std::string& path) {
  Json json = parseJsonFile(path);
  if (json.is_object() && json.contains("witness")) json = Json(json["witness"]);
  if (!json.is_object() || json["format"] != kFormat)
    throw InputError(fmt::format("'{}' is not a witness of casm-bmc", path));
  if (json["version"] != kVersion) {
    throw InputError(fmt::format("'{}' has the format version {}; this casm-bmc reads version {}",
                                 path, json["version"].dump(), kVersion));
  }
  return json;
}

Context contextFromJson(const Json& witness) {
  try {
    const auto texts = [&](const char* key) {
      return witness.at(key).get<std::vector<std::string>>();
    };
    Context context{{texts("invariants"), texts("assumptions"), texts("goals")},
                    texts("properties")};
    for (const auto& [key, list] : kLaterTerms) {
      if (witness.contains(key)) context.terms.*list = texts(key);
    }
    context.terms.unfair = witness.value("unfair", false);
    context.terms.refines = witness.value("refines", "");
    return context;
  } catch (const Json::exception& error) {
    malformed(error);
  }
}

std::set<std::string> functionsIn(const Json& witness) {
  try {
    std::set<std::string> names;
    const auto add = [&](const Json& holder, const char* list) {
      for (const Json& assignment : holder.value(list, Json::array()))
        names.insert(assignment.at("function").get<std::string>());
    };
    const auto addStep = [&](const Json& step) {
      add(step, "updates");
      add(step, "inputs");
    };
    add(witness, "symbolic");
    addStep(witness.at("initial"));
    for (const Json& step : witness.at("steps")) addStep(step);
    names.erase("program");
    return names;
  } catch (const Json::exception& error) {
    malformed(error);
  }
}

Replay scriptFromJson(const Program& program, const Json& witness) {
  try {
    return Reader(program).read(witness);
  } catch (const Json::exception& error) {
    malformed(error);
  }
}

}  // namespace casm::witness
