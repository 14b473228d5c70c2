#include "witness/unused.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

#include "support/interrupt.h"
#include "support/text.h"
#include "witness/hex_words.h"
#include "witness/script.h"

namespace casm::witness {
namespace {

using front::Term;
using front::TermKind;
using front::Variable;
using Location = Unused::Location;

/// Follows the values of some locations through variables, and strikes off those that get further.
class UseTracer final : public interp::Observer {
 public:
  UseTracer(const front::Program& program, std::map<Location, Value>& unused) : unused_(unused) {
    for (const front::Definition* definition : program.definitions) {
      front::forEachTerm(*definition, [this](const Term& term) {
        if (term.kind == TermKind::Let) noteBindings(term.variables, term.operands);
        if (term.kind == TermKind::DerivedCall || term.kind == TermKind::RuleCall)
          noteBindings(term.target->parameters, term.operands);
      });
      if (!definition->rule) continue;
      front::forEachRule(*definition->rule, [this](const front::Rule& rule) {
        if (rule.kind == front::RuleKind::Let) noteBindings(rule.variables, rule.terms);
      });
    }
  }

  void beganTerm(const Term& term) override {
    const Variable* receiver = receivers_.empty() ? nullptr : receivers_.back();
    if (const auto binding = bindings_.find(&term); binding != bindings_.end())
      receiver = binding->second;
    receivers_.push_back(receiver);
    if (term.kind != TermKind::Variable || term.variable == receiver) return;
    for (const Location& location : held_[term.variable]) passOn(location);
  }
  void endedTerm(const Value& /*value*/) override { receivers_.pop_back(); }
  void abandoned() override { receivers_.clear(); }
  void read(const front::Definition& function, std::span<const Value> arguments) override {
    if (!function.arbitrary()) return;
    const Location location{function.id, {arguments.begin(), arguments.end()}};
    if (unused_.contains(location) && !overwritten_.contains(location)) passOn(location);
  }

  /// An error may arise in a binding whose variable is never looked at.
  void useAllThatIsHeld() {
    for (const auto& [variable, locations] : held_) {
      for (const Location& location : locations) unused_.erase(location);
    }
  }
  void finishStep(const Step& step) {
    held_.clear();
    for (const Assignment& update : step.updates) {
      if (update.function->symbolic) overwritten_.insert({update.function->id, update.arguments});
    }
  }

 private:
  void noteBindings(const std::vector<Variable>& variables,
                    const std::vector<front::TermPtr>& terms) {
    for (size_t i = 0; i < variables.size(); ++i) {
      // A rule has its effects, whatever becomes of the value.
      bool callsRule = false;
      front::forEachTerm(*terms[i],
                         [&](const Term& part) { callsRule |= front::isRuleCall(part); });
      if (!callsRule) bindings_[terms[i].get()] = &variables[i];
    }
  }

  void passOn(const Location& location) {
    if (receivers_.back() == nullptr) {
      unused_.erase(location);
    } else if (unused_.contains(location)) {
      held_[receivers_.back()].insert(location);
    }
  }

  std::map<Location, Value>& unused_;
  std::map<const Term*, const Variable*> bindings_;
  /// For each term in progress: the variable that its value goes into, if any.
  std::vector<const Variable*> receivers_;
  /// What has gone into any instance of a variable in this step.
  std::map<const Variable*, std::set<Location>> held_;
  std::set<Location> overwritten_;
};

std::map<Location, Value> alwaysSimplest(const Run& run) {
  std::map<Location, Value> simplest;
  std::set<Location> others;
  const auto note = [&](const Assignment& given) {
    const Location location{given.function->id, given.arguments};
    simplest.emplace(location, given.value);
    if (given.other != given.value) others.insert(location);
  };
  std::ranges::for_each(run.symbolic, note);
  for (const Step& step : run.steps) std::ranges::for_each(step.inputs, note);
  for (const Location& location : others) simplest.erase(location);
  return simplest;
}

/// A deadlock, a loop and a start that is not allowed rest on more than what the run evaluates.
bool restsOnRunAlone(const interp::Violation& violation) {
  using enum front::ViolationKind;
  return violation.kind != Deadlock && violation.kind != Temporal &&
         (violation.kind != Refinement || violation.step > 0) &&
         (violation.property == nullptr ||
          violation.property->kind != front::DefinitionKind::Formula);
}

}  // namespace

Unused::Unused(const front::Program& program, const Run& run) : program_(program) {
  if (!run.violation || !restsOnRunAlone(*run.violation)) return;
  values_ = alwaysSimplest(run);
  if (values_.empty()) return;
  using enum front::ViolationKind;
  const interp::Violation& violation = *run.violation;
  const front::Selection selection = violation.property == nullptr
                                         ? front::Selection()
                                         : front::Selection({{Invariant, violation.property}});
  const InterruptShield shield;  // a run is printed even after the time is up
  ScriptOracle oracle(program, run);
  interp::Machine machine(program, selection, oracle);
  UseTracer tracer(program, values_);
  machine.evaluator().observer = &tracer;
  machine.evaluator().traceTerms = true;
  machine.start(run.imposed);
  for (size_t step = 0; step < run.length() && !values_.empty(); ++step) {
    tracer.finishStep(run.steps[step]);
    machine.step();
  }
  if (violation.kind != Invariant && violation.kind != Reach && violation.kind != Refinement)
    tracer.useAllThatIsHeld();
  if (oracle.departure()) values_.clear();
}

std::string Unused::summary() const {
  std::vector<std::string> parts;
  for (auto first = values_.begin(); first != values_.end();) {
    const auto& [location, value] = *first;
    const front::Definition& function = *program_.definitions[location.first];
    const auto end = values_.lower_bound({function.id + 1, {}});
    const auto count = std::distance(first, end);
    parts.push_back((count == 1 ? interp::showLocation(function, location.second, program_)
                                : fmt::format("{}({} locations)", function.fullName, count)) +
                    " = " + interp::show(value, *function.result, program_));
    first = end;
  }
  return parts.empty() ? "" : "unused " + withHexWords(join(parts));
}

}  // namespace casm::witness
