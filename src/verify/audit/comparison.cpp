#include "verify/audit/comparison.h"

#include <fmt/core.h>

#include <algorithm>

namespace casm::verify {

using front::Definition;
using interp::Value;

StateComparison::StateComparison(encode::Encoding& encoding, Companion& companion,
                                 interp::Machine& machine)
    : encoding_(encoding), companion_(companion), machine_(machine) {
  for (const Definition* function : encoding.program.functions) {
    if (isEncoded(*function) && !encoding.layout[*function].memory) addCells(*function);
  }
}

bool StateComparison::isEncoded(const Definition& function) const {
  const std::shared_ptr<const encode::Cone>& cone = encoding_.settings.cone;
  return function.access != front::Access::In && !(cone && cone->outside.contains(&function));
}

void StateComparison::addCells(const Definition& function) {
  const witness::TermValues constant = [this](ir::Term term) {
    return encoding_.system.terms->value(term);
  };
  for (const encode::StateModel::Cell& cell : encoding_.state->cells(function)) {
    std::vector<Value> arguments;
    for (const encode::Symbolic& argument :
         encode::argumentsOf(cell.key, function, encoding_.program))
      arguments.push_back(witness::toValue(argument, *function.domain[arguments.size()],
                                           encoding_.layout.fractions(), constant));
    // Some keys are no location, such as one that gives a value to an undef part of a tuple.
    if (witness::accessTo(function, arguments, encoding_).key == cell.key)
      cells_.push_back({&function, std::move(arguments), cell.value});
  }
}

std::optional<std::string> StateComparison::compare(const Definition& function,
                                                    std::span<const Value> arguments,
                                                    const encode::Symbolic& encoded) {
  const interp::Table& table = machine_.evaluator().table(function);
  const interp::Cell* cell = table.find(arguments);
  // A [symbolic] location has no value before it is read.
  const std::optional<Value>& actual =
      cell != nullptr && cell->value ? cell->value : table.fallback;
  if (!actual) return std::nullopt;
  const Value value = companion_.at(encoded, *function.result);
  if (value == *actual) return std::nullopt;
  const front::Program& program = encoding_.program;
  return fmt::format("'{}' is {}, but {} in the encoding",
                     interp::showLocation(function, arguments, program),
                     interp::show(*actual, *function.result, program),
                     interp::show(value, *function.result, program));
}

std::optional<std::string> StateComparison::compare(const interp::Cell& cell) {
  const Definition& function = *cell.function;
  // An agent that is never alive has no cell, though a step may stop it.
  if (!cell.value || !isEncoded(function) ||
      (&function == encoding_.program.programFunction && !cell.value->defined()))
    return std::nullopt;
  const auto [entry, added] = others_.try_emplace(&cell);
  const bool memory = encoding_.layout[function].memory;
  if (added) {
    const encode::Access access = witness::accessTo(function, cell.arguments, encoding_);
    if (memory) entry->second = encoding_.state->read(function, access);
    if (!memory && !encoding_.state->hasCell(function, access.key))
      return fmt::format("'{}' is updated, which it never is in the encoding",
                         interp::showLocation(function, cell.arguments, encoding_.program));
  }
  return memory ? compare(function, cell.arguments, entry->second) : std::nullopt;
}

std::optional<std::string> StateComparison::afterStep() {
  for (const auto& [function, arguments, value] : cells_) {
    if (std::optional<std::string> difference = compare(*function, arguments, value))
      return difference;
  }
  for (size_t i = 0; machine_.steps() > 0 && i < machine_.updates().size(); ++i) {
    if (std::optional<std::string> difference = compare(*machine_.updates()[i].cell))
      return difference;
  }
  return std::nullopt;
}

std::optional<std::string> StateComparison::afterRun() {
  for (const Definition* function : encoding_.program.functions) {
    if (!encoding_.layout[*function].memory || !encoding_.layout.isUpdated(*function)) continue;
    for (const auto& cell : machine_.evaluator().table(*function).cells()) {
      if (std::optional<std::string> difference = compare(*cell)) return difference;
    }
  }
  return std::nullopt;
}

}  // namespace casm::verify
