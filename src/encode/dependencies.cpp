#include "encode/dependencies.h"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

#include <utility>

namespace casm::encode {

Dependencies::Flow Dependencies::join(Flow a, Flow b) {
  if (a > b) std::swap(a, b);
  if (a == kNone || a == b) return b;
  const auto [entry, added] = joins_.emplace(uint64_t{a} << 32U | b, nodes_);
  if (added) {
    addEdge(nodes_, a);
    addEdge(nodes_++, b);
  }
  return entry->second;
}

void Dependencies::addEdge(Flow from, Flow to) {
  if (to != kNone && (edges_.empty() || edges_.back() != std::pair(from, to)))
    edges_.emplace_back(from, to);
}

std::vector<bool> Dependencies::observed() const {
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property,
                                                   boost::no_property, boost::no_property, Flow>;
  const Graph graph(boost::edges_are_unsorted_multi_pass, edges_.begin(), edges_.end(), nodes_);
  std::vector<boost::default_color_type> colors(nodes_, boost::white_color);
  boost::breadth_first_visit(graph, kObserver, boost::color_map(colors.data()));
  std::vector<bool> result(nodes_);
  for (Flow flow = 0; flow < nodes_; ++flow) result[flow] = colors[flow] != boost::white_color;
  return result;
}

std::vector<bool> updatedFunctions(const front::Program& program) {
  std::vector<bool> updated(program.definitions.size());
  for (const front::Definition* definition : program.definitions) {
    if (!definition->rule) continue;
    front::forEachRule(*definition->rule, [&](const front::Rule& rule) {
      if (rule.kind == front::RuleKind::Update) updated[rule.terms[0]->target->id] = true;
    });
  }
  return updated;
}

}  // namespace casm::encode
