// Writes a run as a specification. All agents become synchronous and wait for their turn.
#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"
#include "witness/emit/printer.h"
#include "witness/render/renderings.h"

namespace casm::witness {
namespace {

using front::Definition;
using front::DefinitionKind;

/// Of the loop of a lasso.
constexpr size_t kRounds = 3;

class Emitter {
 public:
  Emitter(const front::Program& program, const front::Selection& selection, const Run& run)
      : program_(program),
        selection_(selection),
        run_(run),
        places_(program, selection, run),
        names_(program),
        printer_(program, places_, names_),
        step_(names_.fresh("step")),
        place_(names_.fresh("place")) {}

  EmittedCasm emit() {
    std::string types;
    std::string code;
    for (const Definition* function : program_.functions) code += this->function(*function) + "\n";
    for (const Definition* definition : program_.definitions) {
      if (definition->kind == DefinitionKind::Alias)
        types += fmt::format("using {} = {}\n", names_.of(*definition),
                             names_.type(*definition->result));
      if (definition->kind == DefinitionKind::Enumeration &&
          !names_.isSingleAgent(*definition->result)) {
        types += fmt::format("enumeration {} = {}\n", names_.of(*definition),
                             emit::braced(definition->enumerators));
      }
      if (definition->rule || definition->kind == DefinitionKind::Derived)
        code += "\n" + callable(*definition);
    }
    for (const Definition* property : selection_.evaluated(program_))
      code += "\n" + invariant(*property);
    std::string text = fmt::format("// One run of {}, written by casm-bmc.\n",
                                   abbreviate(printable(program_.path), 200));
    if (run_.loop) {
      text += fmt::format("// In it, {}.\n// It goes round that loop {}, and then stops.\n",
                          abbreviate(printable(run_.violation->message), 200),
                          run_.length() > run_.violation->step ? counted(kRounds, "time")
                                                               : "until no agent is alive");
    } else if (run_.violation) {
      text += fmt::format("// It ends in step {}: {}\n", run_.length(),
                          abbreviate(printable(run_.violation->message), 200));
    }
    text += "\nCASM\n\n" + types + (types.empty() ? "" : "\n") + tables() +
            "\n// The specification.\n" + code;
    return {std::move(text), warnings()};
  }

 private:
  std::vector<std::string> warnings() {
    printer_.lacks.merge(places_.lacks);
    if (run_.violation && run_.violation->kind == front::ViolationKind::Deadlock) {
      printer_.lacks.emplace("a check for deadlocks; it stops in the deadlocked state",
                             run_.violation->span);
    }
    const front::Definition* property = run_.violation ? run_.violation->property : nullptr;
    if (property != nullptr &&
        (property->kind == DefinitionKind::Formula || property->kind == DefinitionKind::Fairness)) {
      printer_.lacks.emplace(
          run_.loop ? "temporal properties; it goes round the loop a few times and stops"
                    : "temporal properties; it stops at the end of the run",
          property->span);
    }
    if (program_.refinement && property == &program_.refinement->property)
      printer_.lacks.emplace("a check of refinement; it stops at the end of the run",
                             run_.violation->span);
    std::vector<std::string> result;
    for (const auto& [lack, span] : printer_.lacks)
      result.push_back(
          fmt::format("casmi 0.6.0 lacks {} ({})", lack, program_.sources.place(span)));
    return result;
  }

  std::string entry(std::vector<std::string> keys, const Assignment& assignment) const {
    const Definition& function = *assignment.function;
    for (size_t i = 0; i < function.domain.size(); ++i)
      keys.push_back(names_.value(assignment.arguments[i], *function.domain[i]));
    return (keys.empty() ? "" : "(" + join(keys) + ") -> ") +
           names_.value(assignment.value, *function.result);
  }

  static std::string table(const std::string& name, const std::string& signature,
                           const std::vector<std::string>& entries) {
    return fmt::format("[static] function {} : {}{}\n", name, signature,
                       entries.empty() ? "" : " = " + emit::braced(entries));
  }

  std::string function(const Definition& function) {
    const std::string start = std::to_string(emit::Places::kInitializers);
    if (function.access == front::Access::In) return input(function);
    if (&function == program_.programFunction) {
      if (program_.singleAgent) return "init " + names_.of(*function.initializers[0].value->target);
      const std::string declaration = printer_.function(function, start);
      return "init " + declaration.substr(declaration.find('{'));
    }
    std::vector<std::string> arbitrary;
    const auto& initialized = run_.steps[0].updates;
    for (const Assignment& initial : run_.symbolic) {
      const auto overrides = [&](const Assignment& update) {
        return update.sameLocation(function, initial.arguments);
      };
      if (initial.function == &function &&
          std::none_of(initialized.begin(), initialized.end(), overrides))
        arbitrary.push_back(entry({}, initial));
    }
    return (function.access == front::Access::Static ? "[static] function " : "function ") +
           printer_.function(function, start, std::move(arbitrary));
  }

  std::string input(const Definition& function) {
    std::vector<std::string> entries;
    for (size_t state = 0; state < run_.steps.size(); ++state) {
      for (const Assignment& value : run_.steps[state].inputs) {
        if (value.function == &function) entries.push_back(entry({std::to_string(state)}, value));
      }
    }
    std::vector<std::string> signature{"Integer"};
    std::vector<std::string> parameters;
    std::vector<std::string> arguments{step_};
    for (const front::Type* type : function.domain) {
      signature.push_back(names_.type(*type));
      arguments.push_back(names_.fresh(fmt::format("argument{}", arguments.size())));
      parameters.push_back(arguments.back() + " : " + signature.back());
    }
    const std::string& values = names_.fresh(names_.of(function) + "_in_state", &function);
    const std::string result = names_.type(*function.result);
    inputTables_ += table(values, join(signature, " * ") + " -> " + result, entries);
    return fmt::format("derived {}{} -> {} = {}({})", names_.of(function), bracketed(parameters),
                       result, values, join(arguments));
  }

  static std::string bracketed(const std::vector<std::string>& parts) {
    return parts.empty() ? "" : "(" + join(parts) + ")";
  }

  bool isScheduled() const {
    return program_.asynchronous && !program_.singleAgent && program_.programFunction != nullptr;
  }

  /// The condition that an agent takes its turn.
  std::string moves() {
    if (isScheduled()) return fmt::format("{}({}) = self", names_.fresh("mover"), step_);
    std::string inTime = fmt::format("{} < {}", step_, run_.length());
    if (places_.unreached.empty()) return inTime;
    return fmt::format("{} and not {}({}, self)", inTime, names_.fresh("waits"), step_);
  }

  std::string callable(const Definition& definition) {
    std::vector<std::string> parameters;
    std::vector<std::string> arguments;
    for (const front::Variable& parameter : definition.parameters) {
      parameters.push_back(parameter.name + " : " + names_.type(*parameter.type));
      arguments.push_back(parameter.name);
    }
    const bool typed = !definition.rule || !definition.result->is(front::TypeKind::Void);
    const auto head = [&](const std::string& name) {
      return fmt::format("{}{} {}{}{} =", definition.pure ? "[pure] " : "",
                         definition.rule ? "rule" : "derived", name, bracketed(parameters),
                         typed ? " -> " + names_.type(*definition.result) : "");
    };
    std::string text;
    const bool runnable = !typed && parameters.empty();
    const std::string wrapperHead = head(names_.of(definition));
    if (printer_.takesPlace(definition)) {
      const std::string turn = fmt::format("{}({}{})", names_.fresh("turn"), step_,
                                           program_.singleAgent ? "" : ", self");
      arguments.insert(arguments.begin(),
                       runnable && program_.programFunction != nullptr ? turn : "0");
      parameters.insert(parameters.begin(), place_ + " : Integer");
    }
    if (printer_.hasWrapper(definition)) {
      const std::string call = printer_.bodyName(definition) + bracketed(arguments);
      text = runnable ? fmt::format("{0} if {1} then {{ {2}  {3} := {3} + 1 }}\n", wrapperHead,
                                    moves(), call, step_)
                      : wrapperHead + " " + call + "\n";
    }
    return text + head(printer_.bodyName(definition)) +
           (definition.rule ? printer_.body(definition, place_)
                            : "\n    " + printer_.term(*definition.term, place_)) +
           "\n";
  }

  std::string invariant(const Definition& property) {
    const std::string term = printer_.term(
        *property.term,
        fmt::format("{}({}, {})", names_.fresh("check"), step_, printer_.siteNumber(&property)));
    // An invariant that was not selected is still evaluated, for its errors.
    const std::string_view form = property.kind == DefinitionKind::Goal
                                      ? "({}) != true"
                                      : (selection_.has(property) ? "{}" : "({}) or true");
    return fmt::format("invariant {} =\n    {}\n", names_.of(property),
                       fmt::format(fmt::runtime(form), term));
  }

  std::string placeTable(const std::string& name, const std::string& domain,
                         const std::vector<std::string>& entries) {
    return table(names_.fresh(name), domain + " -> Integer defined { 0 }", entries);
  }

  std::string placeTables() {
    std::vector<std::string> turns;
    std::vector<std::string> checks;
    std::vector<std::string> inner;
    std::vector<std::string> next;
    const bool named = program_.programFunction != nullptr && !program_.singleAgent;
    for (const auto& [key, place] : places_.turns) {
      turns.push_back(
          fmt::format("({}{}) -> {}", key.first,
                      named ? ", " + names_.value(key.second, program_.agentType()) : "", place));
    }
    for (const auto& [key, place] : places_.checks)
      checks.push_back(
          fmt::format("({}, {}) -> {}", key.first, printer_.siteNumber(key.second), place));
    for (const auto& [key, place] : places_.inner)
      inner.push_back(
          fmt::format("({}, {}) -> {}", key.first, printer_.siteNumber(key.second), place));
    for (const auto& [from, to] : places_.nextIteration)
      next.push_back(fmt::format("({}) -> {}", from, to));
    std::string text =
        "\n// A place is one evaluation of a piece of code: a turn of an agent or a check of an "
        "invariant in\n"
        "// a state, or a call, an iteration or an instance inside another place.\n" +
        placeTable("turn", named ? "Integer * Agent" : "Integer", turns) +
        placeTable("check", "Integer * Integer", checks) +
        placeTable("inside", "Integer * Integer", inner) +
        placeTable("next_iteration", "Integer", next);
    for (const front::Variable* variable : printer_.instanceTables) {
      const bool keyed = !names_.isSingleAgent(*variable->type);
      std::vector<std::string> entries;
      for (const auto& [key, place] : places_.instances.at(variable)) {
        entries.push_back(fmt::format("({}{}) -> {}", key.first,
                                      keyed ? ", " + names_.value(key.second, *variable->type) : "",
                                      place));
      }
      text += table(names_.fresh("for_" + variable->name, variable),
                    "Integer" + (keyed ? " * " + names_.type(*variable->type) : "") +
                        " -> Integer defined { 0 }",
                    entries);
    }
    return text;
  }

  std::string tables() {
    std::string text =
        fmt::format("// The steps taken so far.\nfunction {} : -> Integer = {{ 0 }}\n", step_);
    if (isScheduled()) {
      const front::Type& agent = program_.agentType();
      std::vector<std::string> movers;
      for (size_t step = 1; step < run_.steps.size(); ++step)
        movers.push_back(
            fmt::format("({}) -> {}", step - 1, names_.value(run_.steps[step].agents[0], agent)));
      text += "\n// The agent that moves in each state.\n" +
              table(names_.fresh("mover"),
                    "Integer -> " + (agent.bounds ? "Integer" : names_.type(agent)), movers);
    }
    if (!places_.unreached.empty()) {
      std::vector<std::string> waiting;
      waiting.reserve(places_.unreached.size());
      for (const Value& agent : places_.unreached)
        waiting.push_back(fmt::format("({}, {}) -> true", run_.length() - 1,
                                      names_.value(agent, program_.agentType())));
      text += "\n// The run ends before these agents have their turn.\n" +
              table(names_.fresh("waits"), "Integer * Agent -> Boolean defined { false }", waiting);
    }
    if (!inputTables_.empty()) text += "\n// The inputs.\n" + inputTables_;
    if (!printer_.usesPlaces()) return text;
    text += placeTables() + "\n// What is chosen at each place.\n";
    for (const auto& [variable, type] : printer_.choiceTables) {
      std::vector<std::string> entries;
      for (const auto& [place, value] : places_.chosen[variable])
        entries.push_back(fmt::format("({}) -> {}", place, names_.value(value, *type)));
      text += table(names_.fresh("chosen_" + variable->name, variable),
                    "Integer -> " + names_.type(*type), entries);
    }
    return text;
  }

  const front::Program& program_;
  const front::Selection& selection_;
  const Run& run_;
  emit::Places places_;
  emit::Names names_;
  emit::Printer printer_;
  std::string step_;
  std::string place_;
  std::string inputTables_;
};

}  // namespace

EmittedCasm toCasm(const front::Program& program, const front::Selection& selection,
                   const Run& run) {
  Run script = run.loop ? unrolled(run, kRounds - 1) : run;
  // In an infinite run, steps go on after the last agent has ended.
  while (script.length() > 0 && script.steps.back().agents.empty()) script.steps.pop_back();
  return Emitter(program, selection, script).emit();
}

}  // namespace casm::witness
