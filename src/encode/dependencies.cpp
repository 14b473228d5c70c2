#include "encode/dependencies.h"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

#include <algorithm>
#include <utility>

#include "front/updates.h"

namespace casm::encode {
namespace {

using front::TermKind;

bool isSameName(const front::Term& a, const front::Term& b) {
  return a.kind == b.kind && a.variable == b.variable && a.number == b.number &&
         a.index == b.index &&
         (a.kind == TermKind::Variable || a.kind == TermKind::Self || a.kind == TermKind::Integer ||
          a.kind == TermKind::Enumerator);
}

bool addsLiteral(const front::Term& location, const front::Term& value) {
  if (value.kind != TermKind::Operation || value[1].kind != TermKind::Integer ||
      (value.op != front::Operator::Add && value.op != front::Operator::Subtract) ||
      value[0].kind != TermKind::Read || value[0].target != location.target)
    return false;
  return std::equal(location.operands.begin(), location.operands.end(), value[0].operands.begin(),
                    [](const auto& a, const auto& b) { return isSameName(*a, *b); });
}

}  // namespace

Dependencies::Dependencies(const front::Program& program)
    : definitions_(program.definitions.size()), nodes_(definitions_ + 2), counters_(definitions_) {
  // The initializers of a local run in each step, and can give it any value or none.
  for (const front::Definition* function : program.functions) {
    counters_[function->id] = std::all_of(
        function->initializers.begin(), function->initializers.end(),
        [](const front::Initializer& first) { return first.value->kind == TermKind::Integer; });
  }
  front::forEachUpdate(program, [this](const front::Term& location, const front::Term& value) {
    if (!addsLiteral(location, value)) counters_[location.target->id] = false;
  });
}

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
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& /*value*/) {
    updated[location.target->id] = true;
  });
  return updated;
}

}  // namespace casm::encode
