#include "differential/machines/aim.h"

#include <fmt/format.h>

#include <set>
#include <unordered_set>
#include <utility>

#include "differential/setup.h"
#include "interp/machine.h"
#include "interp/odometer.h"
#include "support/text.h"

namespace casm::test {
namespace {

/// The value of each observation, as a literal.
using Sight = std::vector<std::string>;

Sight look(const front::Program& probe, interp::Machine& machine) {
  Sight sight;
  for (const front::Definition* invariant : probe.invariants) {
    const front::Term& read = (*invariant->term)[0];
    sight.push_back(interp::show(machine.evaluator().evaluateAlone(read, invariant->frameSize),
                                 *read.type, probe));
  }
  return sight;
}

/// Each once, in the order in which a breadth-first search meets them.
std::vector<Sight> sightsOf(const Design& design) {
  using Snapshot = interp::Evaluator::Snapshot;
  constexpr size_t kMostStates = 1'000;
  std::string probe = design.text;
  for (const std::string& observation : design.observations)
    probe += fmt::format("invariant o = {0} = {0}\n", observation);
  const std::unique_ptr<front::Program> program = load(probe);
  const front::Selection none;
  interp::Odometer odometer(UINT64_MAX);
  interp::Machine machine(*program, none, odometer);
  std::vector<Sight> sights;
  std::set<Sight> known;
  const auto hash = [](const Snapshot& state) { return state.hash(); };
  std::unordered_set<Snapshot, decltype(hash)> states;
  std::vector<const Snapshot*> frontier{nullptr};
  for (size_t depth = 0; depth <= design.depth && states.size() < kMostStates; ++depth) {
    for (const Snapshot* state : std::exchange(frontier, {})) {
      odometer.forEachOutcome([&] {
        if (state != nullptr) machine.restore(*state, 0);
        if ((state != nullptr ? machine.step() : machine.start()) != interp::Status::Running)
          return true;
        const auto [next, isNew] = states.insert(machine.evaluator().snapshot());
        if (!isNew) return true;
        frontier.push_back(&*next);
        Sight sight = look(*program, machine);
        if (known.insert(sight).second) sights.push_back(std::move(sight));
        return true;
      });
    }
  }
  if (sights.empty()) throw Disagreement{"the design has no state\n" + probe};
  return sights;
}

}  // namespace

std::string aimAt(const Design& design, Dice& dice) {
  const std::vector<Sight> sights = sightsOf(design);
  const std::vector<std::string>& terms = design.observations;
  const Sight& target = sights[sights.size() - 1 - dice.below((sights.size() + 1) / 2)];
  const size_t watched = 1 + dice.below(terms.size() - 1);
  const auto equation = [&](size_t i, const Sight& sight) { return terms[i] + " = " + sight[i]; };
  std::string invariant;
  if (design.kind == Design::Kind::Selector) {
    int most = 0;
    for (const Sight& sight : sights) {
      if (sight[0] == target[0]) most = std::max(most, std::stoi(sight[watched]));
    }
    // The other counters only keep their comparisons in the cone of influence.
    invariant = fmt::format("({} implies {} {} {}) and {} < 75", equation(0, target),
                            terms[watched], dice.percent(35) ? "<" : "<=", most,
                            join({terms.begin() + 1, terms.end()}, " + "));
  } else if (dice.percent(55)) {
    std::vector<std::string> equations;
    // With one value from another state, it is often a near miss.
    const Sight& other = dice.percent(25) ? sights[dice.below(sights.size())] : target;
    for (size_t i = 0; i < terms.size(); ++i)
      equations.push_back(equation(i, i == watched ? other : target));
    invariant = fmt::format("not ({})", join(equations, " and "));
  } else {
    std::set<std::string> allowed;
    for (const Sight& sight : sights) {
      if (sight[0] == target[0]) allowed.insert(equation(watched, sight));
    }
    invariant = fmt::format("{} implies ({})", equation(0, target),
                            join({allowed.begin(), allowed.end()}, " or "));
  }
  return fmt::format("invariant aimed = {}\n", invariant);
}

}  // namespace casm::test
