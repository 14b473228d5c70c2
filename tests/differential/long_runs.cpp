#include "differential/long_runs.h"

#include <algorithm>
#include <map>
#include <random>

#include "interp/machine.h"

namespace casm::test {
namespace {

using interp::Status;
using interp::Universe;
using interp::Value;

/// Uniform choices seldom get far, and never hit one value among millions. So it may stick to its
/// last answer, and in a wide universe it favours the ends and the numbers that the run has used.
class Wanderer final : public interp::PickingOracle {
 public:
  explicit Wanderer(uint64_t seed) : random_(seed), sticks_(seed % 2 == 1) {}

  Value choose(size_t /*step*/, const interp::Actor& /*actor*/, const front::Variable& variable,
               const Universe& universe) override {
    return pickFor(&variable, universe);
  }
  Value schedule(size_t /*step*/, const Universe& agents) override { return pickFor(this, agents); }
  std::optional<Value> input(size_t /*state*/, const front::Definition& function,
                             std::span<const Value> /*arguments*/,
                             const Universe& universe) override {
    return pickFor(&function, universe);
  }
  void remember(const Value& value) {
    if (value.isSmall()) numbers_.push_back(value);
  }

 private:
  Value pickFor(const void* site, const Universe& universe) {
    Value& last = last_[site];
    if (!sticks_ || !last.defined() || random_() % 8 == 0 || !universe.contains(last))
      last = pick(universe);
    return last;
  }

  Value pick(const Universe& universe) override {
    constexpr int64_t kFewValues = 64;
    if (!universe.size() || *universe.size() <= kFewValues) return universe.random(random_);
    const size_t way = random_() % 4;
    Value end = universe.at(random_() % 2 == 0 ? BigInt(0) : *universe.size() - 1);
    if (way == 0) return end;
    if (way == 1 || !end.isSmall() || numbers_.empty()) return universe.random(random_);
    const Value& known = numbers_[random_() % numbers_.size()];
    return universe.contains(known) ? known : universe.random(random_);
  }

  std::mt19937_64 random_;
  bool sticks_;
  std::map<const void*, Value> last_;
  std::vector<Value> numbers_;
};

void runOnce(const front::Program& program, const front::Selection& selection, uint64_t seed,
             size_t mostSteps, LongRuns& found) {
  constexpr size_t kMostBytes = 256;
  constexpr size_t kMostIdleTries = 8;
  Wanderer oracle(seed);
  interp::Machine machine(program, selection, oracle);
  size_t steps = 0;
  Status status = machine.start();
  while (status == Status::Running && steps < mostSteps) {
    for (const interp::Update& update : machine.updates()) {
      for (const Value& argument : update.cell->arguments) oracle.remember(argument);
      found.largestBytes = std::max(found.largestBytes, update.value.heapBytes());
    }
    if (found.largestBytes > kMostBytes) {
      found.cutShort = true;
      return;
    }
    ++steps;
    status = machine.step();
    // A step without updates has left the state as it was, so it can be taken in another way.
    for (size_t tries = 0; status == Status::Finished && tries < kMostIdleTries; ++tries)
      status = machine.step();
  }
  const auto note = [&](interp::Violation violation, size_t step) {
    violation.step = step;
    if (!found.violation || step < found.violation->step) found.violation = std::move(violation);
  };
  if (status == Status::Violated) return note(machine.violation(), steps);
  for (const interp::Trail& trail : machine.trails()) {
    if (trail.definition->kind != front::DefinitionKind::Formula || trail.leaves.empty()) continue;
    if (const std::optional<size_t> step = interp::firstRefutation(trail))
      note({.kind = front::ViolationKind::Temporal, .message = "a prefix refutes it"}, *step);
  }
}

}  // namespace

LongRuns runAtRandom(const front::Program& program, const front::Selection& selection, size_t runs,
                     size_t steps) {
  LongRuns found;
  for (uint64_t seed = 0; seed < runs && !found.cutShort; ++seed) {
    try {
      runOnce(program, selection, seed, found.violation ? found.violation->step : steps, found);
    } catch (const interp::LimitExceeded&) {
      found.cutShort = true;
    }
  }
  return found;
}

}  // namespace casm::test
