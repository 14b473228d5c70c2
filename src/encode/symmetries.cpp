#include "encode/symmetries.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>
#include <utility>

namespace casm::encode {
namespace {

using front::Definition;
using front::Type;

constexpr int64_t kMostValues = 256;
constexpr size_t kMostExchanged = 32;

/// Whether one of the terms that the variable may be given is in `sources`.
bool isCopiedFrom(const TermTable& terms, Term next, const std::unordered_set<Term>& sources) {
  std::unordered_set<Term> seen;
  for (std::vector<Term> pending{next}; !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    if (!seen.insert(term).second) continue;
    if (sources.contains(term)) return true;
    const auto& operands = terms.node(term).operands;
    if (terms.is(term, ir::Op::Ite)) pending.insert(pending.end(), {operands[1], operands[2]});
    if (terms.is(term, ir::Op::Narrow)) pending.push_back(operands[0]);
  }
  return false;
}

/// Ranged types have no names, so an index and a counter may look alike. What holds an index was
/// once chosen or scheduled; a counter is computed.
void findHolders(const Type& type, const front::Program& program, const StateModel& state,
                 const ir::TransitionSystem& system, ir::Symmetry& symmetry) {
  std::unordered_set<Term> sources(system.inputs.begin(), system.inputs.end());
  std::vector<Term>& holders = symmetry.holders;
  for (size_t known = SIZE_MAX; std::exchange(known, holders.size()) != holders.size();) {
    for (const Definition* function : program.functions) {
      for (const StateModel::Cell& cell : state.cells(*function)) {
        if (function->result != &type || cell.states.empty() ||
            cell.states.back().current != cell.value.payload ||
            sources.contains(cell.value.payload))
          continue;
        if (type.bounds && !isCopiedFrom(*system.terms, cell.states.back().next, sources)) continue;
        sources.insert(holders.emplace_back(cell.value.payload));
        symmetry.holding.push_back(cell.value.defined);
      }
    }
  }
}

/// An index type may be a part of a larger one, as the workers are of the agents.
bool isIndexedBy(const Type* index, const Type& type, const front::Program& program) {
  return index == &type ||
         (index == program.programFunction->domain[0] && type.bounds && index->bounds &&
          toInterval(*index->bounds).contains(toInterval(*type.bounds)));
}

/// The variables of the locations that have each value as their first argument of this type.
std::vector<std::vector<Term>> ownedBy(const Type& type, const front::Program& program,
                                       const StateModel& state, const TermTable& terms) {
  const Interval values = toInterval(*front::ordinalBounds(type));
  std::vector<std::vector<Term>> owned(values.size().toSize());
  for (const Definition* function : program.functions) {
    const auto& domain = function->domain;
    const size_t position =
        std::find_if(domain.begin(), domain.end(),
                     [&](const Type* index) { return isIndexedBy(index, type, program); }) -
        domain.begin();
    std::map<Key, std::map<size_t, const StateModel::Cell*>> rows;
    for (const StateModel::Cell& cell : state.cells(*function)) {
      if (position == domain.size() || cell.key.size() != domain.size() ||
          !values.contains(terms.value(cell.key[position])))
        continue;
      Key rest = cell.key;
      rest[position] = kFalse;
      rows[rest][(terms.value(cell.key[position]) - values.low).toSize()] = &cell;
    }
    for (const auto& [rest, row] : rows) {
      const Shape& shape = row.begin()->second->shape;
      if (row.size() != owned.size() || std::any_of(row.begin(), row.end(), [&](const auto& entry) {
            return entry.second->shape != shape;
          }))
        continue;
      for (const auto& [value, cell] : row) {
        for (const ir::State& variable : cell->states) owned[value].push_back(variable.current);
      }
    }
  }
  return owned;
}

/// The variables that change places when `value` does with the next.
std::vector<std::pair<Term, Term>> exchangedWith(const BigInt& value, const Type& type,
                                                 const front::Program& program,
                                                 const StateModel& state, const TermTable& terms) {
  std::vector<std::pair<Term, Term>> pairs;
  for (const Definition* function : program.functions) {
    std::map<std::vector<BigInt>, const StateModel::Cell*> cells;
    for (const StateModel::Cell& cell : state.cells(*function)) {
      std::vector<BigInt> key;
      for (const Term part : cell.key) key.push_back(terms.value(part));
      if (key.size() == function->domain.size()) cells[key] = &cell;
    }
    for (const auto& [key, cell] : cells) {
      std::vector<BigInt> image = key;
      for (size_t i = 0; i < key.size(); ++i) {
        if (isIndexedBy(function->domain[i], type, program) &&
            (key[i] == value || key[i] == value + 1))
          image[i] = value + value + 1 - key[i];
      }
      const auto other = cells.find(image);
      if (image <= key || other == cells.end() || other->second->shape != cell->shape) continue;
      for (size_t i = 0; i < cell->states.size(); ++i)
        pairs.emplace_back(cell->states[i].current, other->second->states[i].current);
    }
  }
  return pairs;
}

}  // namespace

std::vector<ir::Symmetry> guessSymmetries(const front::Program& program, const StateModel& state,
                                          const ir::TransitionSystem& system) {
  std::vector<ir::Symmetry> symmetries;
  std::set<const Type*> seen;
  if (program.programFunction == nullptr) return symmetries;
  for (const Definition* function : program.functions) {
    for (const Type* type : function->domain) {
      const auto bounds = front::ordinalBounds(*type);
      if (!bounds || bounds->low == bounds->high || toInterval(*bounds).size() > kMostValues ||
          !seen.insert(type).second)
        continue;
      ir::Symmetry symmetry{bounds->low, ownedBy(*type, program, state, *system.terms), {}};
      if (symmetry.owned[0].empty()) continue;
      findHolders(*type, program, state, system, symmetry);
      for (BigInt value = bounds->low;
           value < bounds->high && symmetry.owned.size() <= kMostExchanged; value = value + 1)
        symmetry.exchanges.push_back(exchangedWith(value, *type, program, state, *system.terms));
      symmetries.push_back(std::move(symmetry));
    }
  }
  return symmetries;
}

}  // namespace casm::encode
