#include "witness/state_graph.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "interp/machine.h"
#include "interp/odometer.h"
#include "support/text.h"
#include "witness/moves.h"
#include "witness/run.h"

namespace casm::witness {
namespace {

using interp::Status;
using Snapshot = interp::Evaluator::Snapshot;

constexpr uint64_t kMostOutcomes = 100'000;

class NamingOdometer final : public interp::Odometer {
 public:
  explicit NamingOdometer(MoveNamer& namer) : Odometer(kMostOutcomes), namer_(namer) {}

  Value choose(size_t /*step*/, const interp::Actor& actor, const front::Variable& variable,
               const interp::Universe& universe) override {
    Value value = pick(universe);
    if (actor.agent.defined()) namer_.chose(variable, value);
    return value;
  }

 private:
  MoveNamer& namer_;
};

class GraphExplorer {
 public:
  GraphExplorer(const front::Program& program, size_t mostStates)
      : program_(program),
        mostStates_(mostStates),
        namer_(program),
        odometer_(namer_),
        machine_(program, none_, odometer_) {
    machine_.evaluator().observer = &namer_;
  }

  StateGraph run(std::optional<size_t> bound) {
    odometer_.forEachOutcome([&] {
      if (machine_.start() != Status::Running) return true;
      readSymbolic();
      if (const std::optional<size_t> state = numberOfState(0))
        graph_.states[*state].initial = true;
      return true;
    });
    for (size_t state = 0; state < snapshots_.size(); ++state)
      odometer_.forEachOutcome([&] { return tryStep(state, depths_[state] == bound); });
    describeStates();
    return std::move(graph_);
  }

 private:
  /// The interpreter would give these their values only when they are read.
  void readSymbolic() {
    for (const front::Definition* function : program_.functions) {
      if (!function->symbolic || function->access == front::Access::In) continue;
      const std::vector<std::vector<Value>> locations =
          interp::locationsOf(*function, program_, kMostOutcomes);
      if (locations.empty()) throw interp::TooManyOutcomes{};
      for (const std::vector<Value>& arguments : locations)
        machine_.evaluator().lookUp(*function, arguments);
    }
  }

  bool tryStep(size_t from, bool atBound) {
    machine_.restore(snapshots_[from], 0);
    const bool moved = machine_.assumptionsHold() && machine_.move() == Status::Running;
    const std::string moves = describe(program_, namer_.takeMoves(false));
    machine_.evaluator().forgetInputs();
    if (!moved || !machine_.assumptionsHold()) return true;
    const std::optional<size_t> to = numberOfState(depths_[from] + 1, !atBound);
    if (!to) graph_.states[from].open = true;
    if (to && *to != from) graph_.steps[{from, *to}].insert(moves);
    return true;
  }

  std::optional<size_t> numberOfState(size_t depth, bool mayAdd = true) {
    machine_.evaluator().forgetInputs();
    Snapshot state = machine_.evaluator().snapshot();
    if (const auto known = numbers_.find(state); known != numbers_.end()) return known->second;
    graph_.isCut = graph_.isCut || (mayAdd && snapshots_.size() == mostStates_);
    if (!mayAdd || graph_.isCut) return std::nullopt;
    graph_.states.emplace_back();
    depths_.push_back(depth);
    snapshots_.push_back(state);
    return numbers_[std::move(state)] = snapshots_.size() - 1;
  }

  void describeStates() {
    std::map<std::pair<uint32_t, std::vector<Value>>, std::vector<Value>> histories;
    for (const Snapshot& state : snapshots_) {
      for (const auto& [cell, value] : state.cells)
        histories[{cell->function->id, cell->arguments}];
    }
    for (const Snapshot& state : snapshots_) {
      machine_.restore(state, 0);
      for (auto& [place, values] : histories)
        values.push_back(
            machine_.evaluator().lookUp(*program_.definitions[place.first], place.second));
    }
    for (const auto& [place, values] : histories) {
      const front::Definition& function = *program_.definitions[place.first];
      if (std::ranges::count(values, values[0]) == std::ssize(values)) continue;
      for (size_t state = 0; state < values.size(); ++state)
        graph_.states[state].values.push_back(
            interp::showLocation(function, place.second, program_) + " = " +
            interp::show(values[state], *function.result, program_));
    }
  }

  const front::Program& program_;
  const size_t mostStates_;
  const front::Selection none_;
  MoveNamer namer_;
  NamingOdometer odometer_;
  interp::Machine machine_;
  StateGraph graph_;
  std::vector<Snapshot> snapshots_;
  std::vector<size_t> depths_;
  struct Hash {
    size_t operator()(const Snapshot& state) const { return state.hash(); }
  };
  std::unordered_map<Snapshot, size_t, Hash> numbers_;
};

/// Lines that are flush left. Graphviz also reads entities such as `&lt;` in a string.
template <typename Lines>
std::string label(const Lines& lines, size_t most) {
  constexpr size_t kLongestLine = 100;
  std::string text;
  size_t count = 0;
  for (const std::string& line : lines) {
    if (count++ == most) return fmt::format("\"{}and {} more\\l\"", text, lines.size() - most);
    for (const char c : abbreviate(printable(line), kLongestLine)) {
      if (c == '"' || c == '\\') text += '\\';
      text += c == '&' ? std::string_view("&amp;") : std::string_view(&c, 1);
    }
    text += "\\l";
  }
  return "\"" + text + "\"";
}

/// The layered layout takes minutes once many steps cross many layers. Each step beyond a tree may
/// cross them all. At this limit, Graphviz 2.43 needs about two seconds.
bool suitsLayers(const StateGraph& graph) {
  constexpr size_t kMostCrossings = 5'000;
  const size_t states = graph.states.size();
  return graph.steps.size() <= states || (graph.steps.size() - states) * states <= kMostCrossings;
}

}  // namespace

StateGraph exploreGraph(const front::Program& program, std::optional<size_t> bound,
                        size_t mostStates) {
  return GraphExplorer(program, mostStates).run(bound);
}

std::string toDot(const StateGraph& graph) {
  constexpr size_t kMostValues = 40;
  constexpr size_t kMostMoves = 3;
  // The time to place them grows with the square of their number.
  constexpr size_t kMostStepLabels = 2'500;
  std::string text =
      "digraph states {\n  node [shape=box, style=rounded, fontname=monospace, fontsize=10];\n  "
      "edge [fontname=monospace, fontsize=9];\n";
  if (!suitsLayers(graph)) text += "  layout=sfdp;\n  overlap=scale;\n";
  for (size_t number = 0; number < graph.states.size(); ++number) {
    const StateGraph::State& state = graph.states[number];
    text += fmt::format("  s{} [label={}{}{}];\n", number, label(state.values, kMostValues),
                        state.initial ? ", peripheries=2" : "",
                        state.open ? ", style=\"rounded,dashed\"" : "");
  }
  for (const auto& [ends, moves] : graph.steps)
    text += fmt::format("  s{} -> s{} [{}={}];\n", ends.first, ends.second,
                        graph.steps.size() <= kMostStepLabels ? "label" : "tooltip",
                        label(moves, kMostMoves));
  return text + "}\n";
}

}  // namespace casm::witness
