#include "interp/evaluator.h"

#include <fmt/core.h>

#include <algorithm>

#include "interp/frame.h"
#include "support/files.h"
#include "support/hash.h"
#include "support/limits.h"
#include "support/scheduler.h"

namespace casm::interp {

using front::Definition;

Evaluator::Evaluator(const front::Program& program, Oracle& oracle)
    : program_(program), oracle_(oracle), tables_(program.definitions.size()) {
  for (const Definition* definition : program.definitions) {
    if (definition->kind == front::DefinitionKind::Function && !definition->local)
      tables_[definition->id].emplace_back();
  }
}

void Evaluator::begin(Actor actor, uint32_t frameSize) {
  actor_ = std::move(actor);
  stack_.assign(frameSize, Value());
  frame_ = 0;
  work_ = 0;
  insideOld_ = false;
  looksBack_ = false;
}

void Evaluator::initialize(const Definition& function) {
  begin({}, function.frameSize);
  runInitializers(function, 0);
}

void Evaluator::settleDefaults() {
  begin({}, 0);
  for (const Definition* function : program_.functions) {
    if (!function->arbitrary()) tables_[function->id].front().fallback = fallback(*function);
  }
}

void Evaluator::move(const Value& agent, const Definition& rule) {
  begin({agent}, rule.frameSize);
  if (observer != nullptr) observer->moves(agent, rule);
  const size_t part = log_.size();
  executeBody(rule);
  joinParallel(0, part);
}

Value Evaluator::evaluateProperty(const Definition& property, bool triesEach) {
  triesEach_ = triesEach;
  instances_ = {};
  if (observer != nullptr) observer->abandoned();  // the property before may have failed
  begin({.property = &property}, property.frameSize);
  return evaluate(*property.term);
}

Value Evaluator::evaluateAlone(const Term& term, uint32_t frameSize) {
  begin({}, frameSize);
  return evaluate(term);
}

Value Evaluator::apply(const Definition& callee, std::span<const Value> arguments, bool before) {
  begin({}, callee.frameSize);
  if (callee.kind == front::DefinitionKind::Function)
    return before ? lookBack(callee, arguments) : lookUp(callee, arguments);
  std::ranges::copy(arguments, stack_.begin());
  looksBack_ = before;
  Value value = evaluate(*callee.term);
  looksBack_ = false;
  requireInRange(value, *callee.result, callee.term->span);
  return value;
}

void Evaluator::setClock(size_t step, size_t state) {
  step_ = step;
  state_ = state;
}

void Evaluator::forgetInputs() {
  for (const Definition* function : program_.functions) {
    if (function->access != front::Access::In) continue;
    for (const auto& cell : table(*function).cells()) cell->value.reset();
  }
}

Cell& Evaluator::cellAt(const Definition& function, std::span<const Value> arguments) {
  Table& table = tables_[function.id].back();
  if (Cell* cell = table.find(arguments)) return *cell;
  if (++locations_ > limits::kLocations) {
    throw LimitExceeded{function.span,
                        fmt::format("with '{}', the state has more than the limit of {} locations",
                                    function.name, limits::kLocations)};
  }
  return table.add(function, arguments);
}

Value Evaluator::lookUp(const Definition& function, std::span<const Value> arguments) {
  const Table& table = tables_[function.id].back();
  const Cell* cell = table.find(arguments);
  if (cell != nullptr && cell->value) return *cell->value;
  if (std::optional<Value> value = elsewhere ? elsewhere(function, arguments) : std::nullopt)
    return std::move(*value);
  if (table.fallback) return *table.fallback;
  if (function.arbitrary()) {
    const size_t state = function.access == front::Access::In ? state_ : 0;
    if (auto value = oracle_.input(state, function, arguments,
                                   Universe::ofType(*function.result, program_))) {
      return *(cellAt(function, arguments).value = std::move(value));
    }
  }
  return fallback(function);
}

Cell& Evaluator::impose(const Definition& function, std::span<const Value> arguments,
                        const Value& value) {
  Cell& cell = cellAt(function, arguments);
  cell.value = value;
  return cell;
}

Value Evaluator::fallback(const Definition& function) {
  if (!function.term) return {};
  const Frame frame(*this, stack_.size(), function, function.term->span);
  return evaluate(*function.term);
}

void Evaluator::outOfRange(const Value& value, const front::Type& type, front::Span span) const {
  throw Violation{front::ViolationKind::Range, span,
                  fmt::format("{} is outside {}", show(value, type, program_), type.name())};
}

void Evaluator::work(front::Span span) {
  tick();
  if (++work_ > limits::kWorkPerStep) {
    throw LimitExceeded{
        span,
        fmt::format(
            "one step takes more than the limit of {} iterations and calls; does it ever end?",
            limits::kWorkPerStep)};
  }
}

Evaluator::Snapshot Evaluator::snapshot() const {
  Snapshot result;
  for (const Definition* function : program_.functions) {
    const Table& cells = table(*function);
    // If a `defined` value differs between two states, so does the static function that it reads.
    for (const auto& cell : cells.cells()) {
      if (cell->value && cell->value != cells.fallback)
        result.cells.emplace_back(cell.get(), *cell->value);
    }
  }
  return result;
}

Evaluator::Snapshot Evaluator::snapshotBefore() const {
  Snapshot result;
  for (const Definition* function : program_.functions) {
    for (const auto& cell : table(*function).cells()) {
      const auto remembered = stateBefore_.find(cell.get());
      if (remembered == stateBefore_.end() && function->access == front::Access::In) continue;
      const std::optional<Value>& value =
          remembered != stateBefore_.end() ? remembered->second : cell->value;
      if (value) result.cells.emplace_back(cell.get(), *value);
    }
  }
  return result;
}

size_t Evaluator::Snapshot::hash() const {
  size_t hash = 0;
  for (const auto& [cell, value] : cells)
    hash = mixHash(hash ^ reinterpret_cast<uintptr_t>(cell), value.hash());
  return hash;
}

void Evaluator::restore(const Snapshot& snapshot) {
  log_.clear();
  locations_ = 0;
  for (const Definition* definition : program_.definitions) {
    std::vector<Table>& tables = tables_[definition->id];
    if (definition->local) tables.clear();
    if (tables.empty()) continue;
    tables.front().fallback.reset();
    locations_ += tables.front().cells().size();
    for (const auto& cell : tables.front().cells()) {
      cell->value.reset();
      cell->lastUpdate = -1;
    }
  }
  for (const auto& [cell, value] : snapshot.cells) cell->value = value;
}

front::Loaded load(const front::LoadRequest& request) {
  return front::loadProgram(
      request, [](const front::Program& program, const front::ConstantTerm& constant) {
        RandomOracle neverAsked(0, false);
        Evaluator evaluator(program, neverAsked);
        try {
          for (const Definition* function : constant.functions) {
            evaluator.initialize(*function);
            evaluator.commit();
          }
          const Value value = evaluator.evaluateAlone(constant.term, constant.frameSize);
          if (!value.defined()) throw InputError("it is undef");
          return value.number();
        } catch (const Violation& violation) {
          throw InputError(violation.message);
        } catch (const LimitExceeded& limit) {
          throw InputError(limit.message);
        }
      });
}

}  // namespace casm::interp
