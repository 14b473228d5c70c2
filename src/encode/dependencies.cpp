#include "encode/dependencies.h"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "front/updates.h"

namespace casm::encode {

Dependencies::Dependencies(const front::Program& program)
    : firstOther_(program.definitions.size() + kFirstFunction) {}

Dependencies::Flow Dependencies::newSource() {
  others_.emplace_back(kNone, kNone);
  return 2 * (firstOther_ + others_.size() - 1);
}

Dependencies::Flow Dependencies::join(Flow a, Flow b) {
  if (a > b) std::swap(a, b);
  if (a == kNone || nodeOf(a) == nodeOf(b)) return b;
  Flow& joined = joins_[uint64_t{a} << 32U | b];
  if (joined == kNone) {
    joined = newSource();
    others_.back() = {a, b};
  }
  return joined;
}

void Dependencies::addEdge(Flow from, Flow to) {
  if (to != kNone && (edges_.empty() || edges_.back() != std::pair(from, to)))
    edges_.emplace_back(from, to);
}

std::vector<Dependencies::Flow> Dependencies::amountsOf(Flow function) const {
  std::vector<Flow> pending;
  for (const auto& [from, to] : edges_) {
    if (from == function) pending.push_back(to);
  }
  std::vector<Flow> amounts;
  for (std::unordered_set<Flow> seen{function}; !pending.empty();) {
    const Flow flow = pending.back();
    pending.pop_back();
    if (!seen.insert(flow).second) continue;
    const bool mayBeSum = flow != computed(flow) && nodeOf(flow) >= firstOther_;
    const auto [a, b] = mayBeSum ? others_[nodeOf(flow) - firstOther_] : std::pair(kNone, kNone);
    if (a == kNone) {
      amounts.push_back(flow);
    } else {
      pending.insert(pending.end(), {a, b});
    }
  }
  return amounts;
}

Dependencies::Observed Dependencies::observed() const {
  std::vector<std::pair<uint32_t, uint32_t>> edges;
  edges.reserve(edges_.size() + 2 * others_.size());
  for (const auto& [from, to] : edges_) edges.emplace_back(nodeOf(from), nodeOf(to));
  uint32_t nodes = firstOther_;
  for (const auto& [a, b] : others_) {
    edges.emplace_back(nodes, nodeOf(a));
    edges.emplace_back(nodes++, nodeOf(b));
  }
  for (const Flow function : incremented_) {
    for (const Flow amount : amountsOf(function)) edges.emplace_back(kObserver, nodeOf(amount));
  }

  using Graph =
      boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                         boost::no_property, uint32_t>;
  const Graph graph(boost::edges_are_unsorted_multi_pass, edges.begin(), edges.end(), nodes);
  std::vector<boost::default_color_type> colors(nodes, boost::white_color);
  boost::breadth_first_visit(graph, kObserver, boost::color_map(colors.data()));
  Observed result;
  result.nodes_.reserve(nodes);
  for (const auto color : colors) result.nodes_.push_back(color != boost::white_color);
  return result;
}

std::vector<bool> updatedFunctions(const front::Program& program) {
  std::vector<bool> updated(program.definitions.size());
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& /*value*/) {
    updated[location.target->id] = true;
  });
  return updated;
}

}  // namespace casm::encode
