#include "interp/explorer.h"

#include <algorithm>
#include <deque>
#include <functional>
#include <span>
#include <unordered_set>

#include "interp/odometer.h"

namespace casm::interp {
namespace {

/// Passes questions on to an oracle that can be exchanged.
class Relay : public Oracle {
 public:
  explicit Relay(Oracle& first) : target(&first) {}

  Value choose(size_t step, const Actor& actor, const front::Variable& variable,
               const Universe& universe) override {
    return target->choose(step, actor, variable, universe);
  }
  Value schedule(size_t step, const Universe& agents) override {
    return target->schedule(step, agents);
  }
  bool picksInstance(size_t step, const Actor& actor, const front::Variable& first,
                     bool tooWide) override {
    return target->picksInstance(step, actor, first, tooWide);
  }
  std::optional<Value> input(size_t state, const front::Definition& function,
                             std::span<const Value> arguments, const Universe& universe) override {
    // A [symbolic] location is part of the state, even if nothing has read it yet.
    Oracle* source =
        function.access == front::Access::In || symbolic == nullptr ? target : symbolic;
    return source->input(state, function, arguments, universe);
  }

  Oracle* target;
  Oracle* symbolic = nullptr;
};

/// Whether one attempt at a step, with any inputs, changes the state or fails.
bool makesProgress(Machine& machine, const Evaluator::Snapshot& state, size_t steps) {
  machine.restore(state, steps);
  machine.evaluator().forgetInputs();
  if (!machine.assumptionsHold()) return false;
  const Status status = machine.move();
  if (status != Status::Running) return status != Status::Finished;
  const std::vector<Update> updates = machine.updates();
  for (const Update& update : updates) update.cell->value = update.hidden;
  return std::any_of(updates.begin(), updates.end(), [&](const Update& update) {
    return machine.evaluator().lookUp(*update.cell->function, update.cell->arguments) !=
           update.value;
  });
}

class Explorer {
 public:
  Explorer(const front::Program& program, const front::Selection& selection,
           const ExplorationLimits& limits)
      : program_(program),
        limits_(limits),
        oracle_(limits.branching),
        machine_(program, selection, oracle_),
        deadlocks_(selection.has(front::ViolationKind::Deadlock)) {
    machine_.judgeRefinement();
  }

  Exploration run() {
    try {
      search();
    } catch (const TooManyOutcomes&) {
      result_.end = Exploration::End::GaveUp;
    } catch (LimitExceeded& limit) {
      result_.end = Exploration::End::GaveUp;
      result_.limit = std::move(limit);
    }
    result_.states = nodes_.size();
    return std::move(result_);
  }

 private:
  struct Node {
    Evaluator::Snapshot state;
    const Node* parent;
    std::vector<Value> answers;
    uint32_t number;
  };
  struct SameState {
    size_t operator()(const Node* node) const { return node->state.hash(); }
    bool operator()(const Node* a, const Node* b) const { return a->state == b->state; }
  };

  void search() {
    oracle_.forEachOutcome([&] { return record(machine_.start(), nullptr); });
    result_.hasInitialState = !nodes_.empty();
    size_t next = 0;
    for (size_t depth = 0; result_.end != Exploration::End::Violated; ++depth) {
      const size_t end = nodes_.size();
      for (size_t i = next; deadlocks_ && i < end; ++i) {
        if (isDeadlock(nodes_[i], depth))
          return found(deadlockViolation(program_, depth), nodes_[i].parent, nodes_[i].answers);
      }
      result_.safeDepth = depth;
      if (limits_.onSafeDepth) limits_.onSafeDepth(depth);
      if (next == end) result_.end = Exploration::End::Exhausted;
      if (next == end && depth > 0 && mayBeCutOff()) result_.cutAfter = longestRun();
      if (next == end || depth == limits_.depth) return;
      for (; next < end && result_.end != Exploration::End::Violated; ++next) {
        oracle_.forEachOutcome([&] {
          machine_.restore(nodes_[next].state, depth);
          return record(machine_.step(), &nodes_[next]);
        });
      }
    }
  }

  bool isDeadlock(const Node& node, size_t depth) {
    machine_.restore(node.state, depth);
    // A [symbolic] location that nobody has read yet would pass for a choice.
    const auto& functions = program_.functions;
    if (std::any_of(functions.begin(), functions.end(),
                    [](const auto* function) { return function->symbolic; }))
      throw TooManyOutcomes{};
    bool stuck = !machine_.liveAgents().empty();
    if (stuck)
      oracle_.forEachOutcome([&] { return stuck = !makesProgress(machine_, node.state, depth); });
    return stuck;
  }

  bool record(Status status, const Node* parent) {
    if (status == Status::Violated) {
      found(machine_.violation(), parent, oracle_.answers());
      return false;
    }
    stops_ =
        stops_ || (parent != nullptr && (status == Status::Finished || status == Status::Failed));
    if (status == Status::Running) {
      nodes_.push_back({machine_.evaluator().snapshot(), parent, oracle_.answers(),
                        static_cast<uint32_t>(nodes_.size())});
      // A large value costs as much time and memory as many small ones.
      constexpr size_t kBytesOfCell = 40;
      constexpr size_t kBytesOfTransition = 1024;
      size_t bytes = 0;
      for (const Update& update : machine_.updates()) bytes += update.value.heapBytes();
      transitions_ += bytes / kBytesOfTransition;
      const auto [node, added] = seen_.insert(&nodes_.back());
      if (parent != nullptr && mayBeCutOff()) steps_.emplace_back(parent->number, (*node)->number);
      if (added) {
        if (limits_.onState) limits_.onState(nodes_.back().state, machine_.steps());
        cells_ += nodes_.back().state.cells.size() + bytes / kBytesOfCell;
      } else {
        nodes_.pop_back();
      }
    }
    constexpr size_t kMostCells = 12'000'000;  // about half a gigabyte
    transitions_ += machine_.takeRetries();
    if (++transitions_ > limits_.transitions || cells_ + 4 * nodes_.size() > kMostCells)
      throw TooManyOutcomes{};
    return true;
  }

  bool mayBeCutOff() const { return !stops_ && !program_.assumptions.empty(); }

  /// The steps of the longest run, unless there is a circle or it reaches the depth asked for.
  std::optional<size_t> longestRun() const {
    std::vector<uint32_t> predecessors(nodes_.size());
    for (const auto& [from, to] : steps_) ++predecessors[to];
    std::vector<uint32_t> order;
    for (uint32_t node = 0; node < nodes_.size(); ++node) {
      if (predecessors[node] == 0) order.push_back(node);
    }
    std::vector<size_t> lengths(nodes_.size());
    for (size_t i = 0; i < order.size(); ++i) {
      auto step = std::partition_point(steps_.begin(), steps_.end(),
                                       [&](const auto& other) { return other.first < order[i]; });
      for (; step != steps_.end() && step->first == order[i]; ++step) {
        lengths[step->second] = std::max(lengths[step->second], lengths[order[i]] + 1);
        if (--predecessors[step->second] == 0) order.push_back(step->second);
      }
    }
    const size_t longest = *std::max_element(lengths.begin(), lengths.end());
    return order.size() == nodes_.size() && longest < limits_.depth ? std::optional(longest)
                                                                    : std::nullopt;
  }

  void found(Violation violation, const Node* parent, const std::vector<Value>& last) {
    result_.end = Exploration::End::Violated;
    result_.violation = std::move(violation);
    result_.answers.assign(last.rbegin(), last.rend());
    for (; parent != nullptr; parent = parent->parent) {
      result_.answers.insert(result_.answers.end(), parent->answers.rbegin(),
                             parent->answers.rend());
    }
    std::reverse(result_.answers.begin(), result_.answers.end());
  }

  const front::Program& program_;
  const ExplorationLimits& limits_;
  Odometer oracle_;
  Machine machine_;
  bool deadlocks_;
  std::deque<Node> nodes_;
  std::unordered_set<const Node*, SameState, SameState> seen_;
  bool stops_ = false;  ///< Some run ends by itself.
  std::vector<std::pair<uint32_t, uint32_t>>
      steps_;  ///< Between nodes, in the order of their origins.
  uint64_t transitions_ = 0;
  size_t cells_ = 0;
  Exploration result_;
};

/// Follows the only run there is, and gives up at the first choice. It keeps no states.
Exploration followOnlyRun(const front::Program& program, const front::Selection& selection,
                          const ExplorationLimits& limits) {
  class Unambiguous : public PickingOracle {
    Value pick(const Universe& universe) override {
      if (universe.size() != 1) throw TooManyOutcomes{};
      return universe.at(0);
    }
  } oracle;
  Machine machine(program, selection, oracle);
  machine.judgeRefinement();
  Exploration result;
  try {
    Status status = machine.start();
    result.hasInitialState = status == Status::Running;
    for (; status == Status::Running; status = machine.step()) {
      result.safeDepth = machine.steps();
      if (limits.onSafeDepth) limits.onSafeDepth(machine.steps());
      if (machine.steps() == limits.depth) return result;
      if (++result.states > limits.transitions) throw TooManyOutcomes{};
    }
    result.end =
        status == Status::Violated ? Exploration::End::Violated : Exploration::End::Exhausted;
    result.violation = machine.violation();
    if (status == Status::Excluded) result.cutAfter = result.safeDepth;
  } catch (const TooManyOutcomes&) {
    result.end = Exploration::End::GaveUp;
  } catch (LimitExceeded& limit) {
    result.end = Exploration::End::GaveUp;
    result.limit = std::move(limit);
  }
  return result;
}

}  // namespace

Exploration explore(const front::Program& program, const front::Selection& selection,
                    const ExplorationLimits& limits) {
  if (limits.branching == 1 && !selection.has(front::ViolationKind::Deadlock))
    return followOnlyRun(program, selection, limits);
  return Explorer(program, selection, limits).run();
}

bool endsInDeadlock(const front::Program& program, Oracle& oracle, size_t steps,
                    const MoveSolver& canMove) {
  constexpr uint64_t kMostOutcomes = 100'000;
  constexpr int kSamples = 1'000;
  const front::Selection none;
  Relay relay(oracle);
  Machine machine(program, none, relay);
  Status status = machine.start();
  while (status == Status::Running && machine.steps() < steps) status = machine.step();
  if (status != Status::Running || machine.liveAgents().empty()) return false;
  const Evaluator::Snapshot state = machine.evaluator().snapshot();
  relay.symbolic = &oracle;
  bool stuck = true;
  try {
    Odometer odometer(kMostOutcomes);
    relay.target = &odometer;
    odometer.forEachOutcome([&] { return stuck = !makesProgress(machine, state, steps); });
    return stuck;
  } catch (const TooManyOutcomes&) {
    RandomOracle random(0, true);
    relay.target = &random;
    for (int i = 0; i < kSamples && stuck; ++i) stuck = !makesProgress(machine, state, steps);
  }
  if (!stuck) return false;
  // What the attempts have read of a [symbolic] function is part of the state.
  machine.restore(state, steps);
  machine.evaluator().forgetInputs();
  for (const front::Definition* function : program.functions) {
    const auto& cells = machine.evaluator().table(*function).cells();
    if (!function->symbolic || function->access == front::Access::In || cells.size() > kSamples)
      continue;
    for (const auto& cell : cells) machine.evaluator().lookUp(*function, cell->arguments);
  }
  return !canMove(machine.evaluator());
}

Violation deadlockViolation(const front::Program& program, size_t step) {
  return {
      .kind = front::ViolationKind::Deadlock,
      .span = program.programFunction->span,
      .message = "deadlock: an agent is alive, but no agent, choice or input can change the state",
      .step = step};
}

}  // namespace casm::interp
