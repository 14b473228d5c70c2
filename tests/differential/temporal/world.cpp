#include "differential/temporal/world.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "differential/setup.h"
#include "interp/machine.h"

namespace casm::test {
namespace {

using interp::Status;
using interp::Universe;
using interp::Value;

/// Gives every sequence of answers in turn, and notes the duties that the choices bring.
class Counter final : public interp::PickingOracle {
 public:
  void begin() {
    position_ = 0;
    duties = {};
  }
  bool advance() {
    while (!digits_.empty() && ++digits_.back().first == digits_.back().second) digits_.pop_back();
    return !digits_.empty();
  }
  uint64_t bitFor(const std::string& duty) {
    return uint64_t{1} << (bits_.emplace(duty, bits_.size()).first->second % 64);
  }
  size_t bits() const { return bits_.size(); }

  Value choose(size_t /*step*/, const interp::Actor& actor, const front::Variable& variable,
               const Universe& universe) override {
    Value value = pick(universe);
    if (!variable.name.starts_with("fair")) return value;
    // The values of a pair are owed together, which implies that the first ones are.
    const bool second = variable.name == "fairSecond";
    std::map<Value, size_t>& numbers = numbers_[variable.name];
    const auto numberOf = [&](const Value& own) {
      return numbers.emplace(own, numbers.size()).first->second;
    };
    const auto duty = [&](const Value& first, const Value& own) {
      return bitFor(fmt::format("{} {} {} {}", variable.name, actor.agent.small(),
                                second ? first.small() : 0, numberOf(own)));
    };
    for (int64_t i = 0; i < *universe.size(); ++i) {
      for (int64_t j = 0; j < *universe.size(); ++j)
        duties.owed |= duty(universe.at(i), universe.at(j));
    }
    duties.given |= duty(last_, value);
    return last_ = value;
  }

  Duties duties;

 private:
  Value pick(const Universe& universe) override {
    if (position_ == digits_.size()) digits_.emplace_back(0, universe.size().value_or(0).toInt64());
    return universe.at(digits_[position_++].first);
  }

  std::vector<std::pair<int64_t, int64_t>> digits_;
  size_t position_ = 0;
  std::map<std::string, size_t> bits_;
  std::map<std::string, std::map<Value, size_t>> numbers_;
  Value last_;
};

class Surveyor {
 public:
  explicit Surveyor(const Puzzle& puzzle)
      : puzzle_(puzzle), program_(load(withProbes(puzzle))), machine_(*program_, none_, counter_) {}

  std::optional<World> run() {
    constexpr size_t kMostStates = 150;
    do {
      counter_.begin();
      if (machine_.start() == Status::Running) numberOfState(0);
    } while (counter_.advance());
    for (size_t state = 0; state < world_.states.size(); ++state) {
      if (world_.states.size() > kMostStates || counter_.bits() > World::kFirstFreeBit)
        return std::nullopt;
      std::set<World::Step> steps;
      do {
        if (const std::optional<World::Step> step = tryStep(state)) steps.insert(*step);
      } while (counter_.advance());
      world_.states[state].steps.assign(steps.begin(), steps.end());
    }
    return counter_.bits() > World::kFirstFreeBit ? std::nullopt : std::optional(std::move(world_));
  }

 private:
  static std::string withProbes(const Puzzle& puzzle) {
    std::string text = puzzle.system;
    for (const std::string& probe : puzzle.probes)
      text += fmt::format("invariant o = ({0}) = ({0})\n", probe);
    return text;
  }

  std::optional<World::Step> tryStep(size_t state) {
    counter_.begin();
    machine_.restore(snapshots_[state], 0);
    const std::vector<Value> alive = machine_.liveAgents();
    if (machine_.move() == Status::Failed) return std::nullopt;
    Duties duties = counter_.duties;
    for (int64_t agent = 0; agent < 3 && program_->asynchronous && !puzzle_.unfair; ++agent) {
      const uint64_t bit = counter_.bitFor(fmt::format("agent {}", agent));
      duties.owed |= bit;
      if (std::ranges::count(alive, Value::of(agent)) ==
          std::ranges::count(machine_.movedAgents(), Value::of(agent)))
        duties.given |= bit;
    }
    machine_.evaluator().forgetInputs();
    if (!machine_.assumptionsHold()) return std::nullopt;
    return World::Step{numberOfState(world_.states[state].depth + 1), duties};
  }

  size_t numberOfState(size_t depth) {
    World::State state{{}, {}, depth};
    for (const front::Definition* probe : program_->invariants)
      state.probes.push_back(
          machine_.evaluator().evaluateAlone((*probe->term)[0], probe->frameSize));
    interp::Evaluator::Snapshot snapshot = machine_.evaluator().snapshot();
    std::vector<std::pair<interp::Cell*, Value>> key = snapshot.cells;
    std::erase_if(
        key, [](const auto& entry) { return entry.first->function->name.starts_with("spare"); });
    std::sort(key.begin(), key.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    const auto [entry, added] = numbers_.emplace(std::move(key), world_.states.size());
    if (added) {
      world_.states.push_back(std::move(state));
      snapshots_.push_back(std::move(snapshot));
    }
    return entry->second;
  }

  const Puzzle& puzzle_;
  std::unique_ptr<front::Program> program_;
  const front::Selection none_;
  Counter counter_;
  interp::Machine machine_;
  World world_;
  std::vector<interp::Evaluator::Snapshot> snapshots_;
  std::map<std::vector<std::pair<interp::Cell*, Value>>, size_t> numbers_;
};

}  // namespace

std::optional<World> exploreWorld(const Puzzle& puzzle) { return Surveyor(puzzle).run(); }

}  // namespace casm::test
