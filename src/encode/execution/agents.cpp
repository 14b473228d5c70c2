#include "encode/execution/agents.h"

#include <utility>

#include "encode/execution/execution.h"

namespace casm::encode::execution {

Agents::Agents(Execution& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

Symbolic Agents::programOf(const Key& agent) {
  return run_.state.read(*run_.program.programFunction, accessOf(terms_, agent));
}

UpdateSet Agents::move(const Symbolic& agent, const Definition& rule) {
  run_.frame = {std::vector<Symbolic>(rule.frameSize)};
  run_.self = agent;
  return run_.rules.executeBody(rule);
}

Step Agents::step(Term known) {
  if (run_.program.programFunction == nullptr) return {};

  const Path::Scope scope(path_);
  path_.learn(known);
  Step result = run_.program.asynchronous ? stepAsynchronously() : stepSynchronously();
  for (const Key& agent : run_.state.agents())
    result.anyAlive = terms_.either(result.anyAlive, programOf(agent).defined);

  return result;
}

Step Agents::stepSynchronously() {
  const Definition& function = *run_.program.programFunction;
  Step result;
  for (const Key& key : run_.state.agents()) {
    const Symbolic agent = argumentsOf(key, function, run_.program)[0];
    const Symbolic reference = programOf(key);
    const std::vector<const Definition*> rules = run_.calls.targetsOf(reference, *function.result);
    const auto runs = [&](size_t i) {
      return terms_.both(reference.defined, terms_.equal(reference.payload, rules[i]->id));
    };
    run_.locations.joinParallel(
        result.updates, run_.rules.executeFirstOf(
                            rules.size(), runs, [&](size_t i) { return move(agent, *rules[i]); }));
  }
  return result;
}

/// Each rule is encoded once, with `self` as an input, however many agents run it. Picking an agent
/// that is not alive makes no update; like any step that changes nothing, that lies on no shortest
/// run.
Step Agents::stepAsynchronously() {
  const Definition& function = *run_.program.programFunction;
  const std::vector<Key> agents = run_.state.agents();
  if (agents.empty()) return {};
  const auto count = static_cast<int64_t>(agents.size());
  const bool consecutive = agents[0].size() == 1 && front::isDiscrete(*function.domain[0]) &&
                           terms_.value(agents.back()[0]) - terms_.value(agents[0][0]) == count - 1;
  const BigInt first = consecutive ? terms_.value(agents[0][0]) : 0;
  const Term scheduler = run_.system.newInput({"self", {first, first + count - 1}, {}});

  struct Runners {
    std::vector<Term> scheduled;
    Interval positions;
    bool certain = true;  ///< None of them ever runs another rule, or stops.
  };
  std::map<uint32_t, Runners> byRule;
  Step result;
  result.scheduler = scheduler;
  for (int64_t i = 0; i < count; ++i) {
    const Term picked = terms_.equal(scheduler, first + i);
    const Symbolic agent = argumentsOf(agents[i], function, run_.program)[0];
    result.mover = consecutive ? Symbolic::of(scheduler)
                               : select(terms_, i == 0 ? kTrue : picked, agent, result.mover);
    const Symbolic reference = programOf(agents[i]);
    result.moverAlive = terms_.both(result.moverAlive, terms_.either(!picked, reference.defined));
    result.served.push_back(terms_.either(picked, !reference.defined));
    for (const Definition* rule : run_.calls.targetsOf(reference, *function.result)) {
      Runners& runners =
          byRule.try_emplace(rule->id, Runners{{}, {first + i, first + i}}).first->second;
      runners.positions.high = first + i;
      runners.scheduled.push_back(
          terms_.all({picked, reference.defined, terms_.equal(reference.payload, rule->id)}));
      runners.certain = runners.certain && runners.scheduled.back() == picked;
    }
  }

  const std::vector<std::pair<uint32_t, Runners>> rules(byRule.begin(), byRule.end());
  const auto runs = [&](size_t i) {
    const Runners& runners = rules[i].second;
    const bool all = runners.certain &&
                     runners.positions.size() == static_cast<int64_t>(runners.scheduled.size());
    const Term within = terms_.within(scheduler, runners.positions);
    return all ? within : terms_.both(within, terms_.any(runners.scheduled));
  };
  result.updates = run_.rules.executeFirstOf(rules.size(), runs, [&](size_t i) {
    const Interval& positions = rules[i].second.positions;
    const Symbolic agent =
        positions.isPoint()
            ? argumentsOf(agents[(positions.low - first).toSize()], function, run_.program)[0]
            : result.mover;
    return move(agent, *run_.program.definitions[rules[i].first]);
  });
  return result;
}

}  // namespace casm::encode::execution
