#include "witness/emit/places.h"

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "front/callees.h"
#include "witness/script.h"

namespace casm::witness::emit {
namespace {

class Follower final : public interp::Oracle, public interp::Observer {
 public:
  Follower(const front::Program& program, const Run& run, Places& places)
      : script_(program, run), places_(places) {
    const auto isChoice = [](const front::Term& term) {
      return term.kind == front::TermKind::Choose;
    };
    for (const auto& [property, quantifier] : program.settledByInstance) {
      if (front::findEvaluated(program, (*quantifier)[1], isChoice) != nullptr)
        choosesWithin_.insert(quantifier->variables.data());
    }
  }

  Value choose(size_t step, const interp::Actor& actor, const front::Variable& variable,
               const interp::Universe& universe) override {
    Value value = script_.choose(step, actor, variable, universe);
    if (variable.quantified) {
      instanceIn_.emplace(step, actor);
      BigInt& widest = places_.widest[&variable];
      widest = std::max(widest, universe.size().value_or(0));
      return *places_.tried[&variable].insert(std::move(value)).first;
    }
    const auto [entry, added] = places_.chosen[&variable].emplace(here(step, actor), value);
    if (!added && entry->second != value)
      places_.lacks.emplace("a way to tell equal elements of a list apart", variable.span);
    return value;
  }
  Value schedule(size_t step, const interp::Universe& agents) override {
    return script_.schedule(step, agents);
  }
  bool picksInstance(size_t step, const interp::Actor& actor, const front::Variable& first,
                     bool tooWide) override {
    return script_.picksInstance(step, actor, first, tooWide);
  }
  std::optional<Value> input(size_t state, const front::Definition& function,
                             std::span<const Value> arguments,
                             const interp::Universe& universe) override {
    return script_.input(state, function, arguments, universe);
  }

  void moves(const Value& agent, const front::Definition& /*rule*/) override {
    places_.unreached.erase(agent);
  }
  void fired(const front::Rule& rule) override {
    if (const std::string lack = dynamicLack(rule); !lack.empty())
      places_.lacks.emplace(lack, rule.span);
  }
  void entered(const void* site, size_t iteration) override {
    scopes_.push_back({site, iteration, nullptr, {}});
  }
  void bound(const front::Variable& variable, const Value& value) override {
    scopes_.push_back({nullptr, 0, &variable, value});
    // A chosen instance has a place even if nothing is chosen there, to tell it from the others.
    if (instanceIn_ && choosesWithin_.contains(&variable))
      here(instanceIn_->first, instanceIn_->second);
  }
  void left() override { scopes_.pop_back(); }
  void abandoned() override {
    scopes_.clear();
    terms_.clear();
  }
  void beganTerm(const front::Term& term) override {
    instanceIn_.reset();
    terms_.push_back({&term, {}});
  }
  void endedTerm(const Value& value) override {
    const auto& [term, operands] = terms_.back();
    if (const std::string lack = dynamicLack(*term, operands, value); !lack.empty())
      places_.lacks.emplace(lack, term->span);
    terms_.pop_back();
    if (!terms_.empty() && terms_.back().second.size() < 2) terms_.back().second.push_back(value);
  }

 private:
  struct Scope {
    const void* site;
    size_t iteration;
    const front::Variable* variable;
    Value value;
  };

  size_t number(size_t& place) { return place == 0 ? place = ++count_ : place; }

  size_t here(size_t step, const interp::Actor& actor) {
    size_t place = Places::kInitializers;
    if (actor.property != nullptr) place = number(places_.checks[{step, actor.property}]);
    if (actor.agent.defined()) place = number(places_.turns[{step - 1, actor.agent}]);
    for (const Scope& scope : scopes_) {
      if (scope.variable != nullptr) {
        const front::Type& type = *scope.variable->type;
        if (!scope.value.defined() || type.isProduct() || type.isCollection()) {
          places_.lacks.emplace(
              "tables indexed by undef, tuples or lists, which a choice in this instance needs",
              scope.variable->span);
        }
        place = number(places_.instances[scope.variable][{place, scope.value}]);
        continue;
      }
      place = number(places_.inner[{place, scope.site}]);
      for (size_t iteration = 1; iteration < scope.iteration; ++iteration)
        place = number(places_.nextIteration[place]);
    }
    return place;
  }

  ScriptOracle script_;
  Places& places_;
  std::vector<Scope> scopes_;
  /// The first variables of the quantifiers whose bodies may choose.
  std::set<const front::Variable*> choosesWithin_;
  /// From the choice of an instance until its body begins: the step and the actor.
  std::optional<std::pair<size_t, interp::Actor>> instanceIn_;
  /// The terms being evaluated, each with the values of its first two operands.
  std::vector<std::pair<const front::Term*, std::vector<Value>>> terms_;
  size_t count_ = Places::kInitializers;
};

}  // namespace

Places::Places(const front::Program& program, const front::Selection& selection, const Run& run)
    : lacks(staticLacks(program,
                        run.violation && run.violation->kind == front::ViolationKind::Conflict)) {
  Follower follower(program, run, *this);
  interp::Machine machine(program, selection, follower);
  machine.evaluator().observer = &follower;
  machine.evaluator().traceTerms = true;
  for (interp::Status status = machine.start();
       status == interp::Status::Running && machine.steps() < run.length();) {
    const std::vector<Value>& agents = run.steps[machine.steps() + 1].agents;
    unreached = {agents.begin(), agents.end()};
    status = machine.step();
  }
}

}  // namespace casm::witness::emit
