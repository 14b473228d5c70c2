#include "encode/state_model.h"

#include <fmt/core.h>

#include <algorithm>

#include "encode/cone.h"
#include "support/text.h"

namespace casm::encode {
namespace {

using front::Definition;
using front::TypeKind;

constexpr int64_t kMostAgents = 4096;

std::vector<std::vector<BigInt>> points(const std::vector<Interval>& bounds) {
  std::vector<std::vector<BigInt>> result(1);
  for (const Interval& range : bounds) {
    std::vector<std::vector<BigInt>> longer;
    for (const std::vector<BigInt>& prefix : result) {
      for (BigInt value = range.low; value <= range.high; value = value + 1)
        longer.emplace_back(prefix).push_back(value);
    }
    result = std::move(longer);
  }
  return result;
}

Key toKey(TermTable& terms, const std::vector<BigInt>& point) {
  Key key;
  for (const BigInt& value : point) key.push_back(terms.constant(value));
  return key;
}

Term undecided(Term condition) { return condition; }

}  // namespace

StateModel::StateModel(const front::Program& program, const Settings& settings, Layout& layout,
                       ir::TransitionSystem& system)
    : program_(program),
      settings_(settings),
      layout_(layout),
      system_(system),
      terms_(*system.terms),
      arbitrary_(terms_, program, layout.arbitraryBits(),
                 settings.guesses.arbitrariness == Arbitrariness::WithStrings),
      storage_(program.definitions.size()) {
  for (const Definition* function : program.functions) {
    storage_[function->id].isMemory = layout[*function].memory;
    storage_[function->id].window = layout[*function].window;
  }
}

std::string StateModel::nameOf(const Definition& function, const Key& key) const {
  if (key.empty()) return function.fullName;
  std::vector<std::string> parts;
  for (size_t i = 0; i < key.size(); ++i) {
    const BigInt& value = terms_.value(key[i]);
    const front::Type* type = key.size() == function.domain.size() ? function.domain[i] : nullptr;
    if (type != nullptr && type->is(TypeKind::Enumeration) &&
        toInterval(*front::ordinalBounds(*type)).contains(value)) {
      parts.push_back(type->enumeration->enumerators[value.toSize()]);
    } else if (type != nullptr && type->is(TypeKind::Boolean)) {
      parts.emplace_back(value == 0 ? "false" : "true");
    } else {
      parts.push_back(value.toString());
    }
  }
  return function.fullName + "(" + join(parts, ",") + ")";
}

std::vector<Key> StateModel::agents() {
  std::vector<Key> keys;
  for (const std::vector<BigInt>& agent : layout_.agents()) keys.push_back(toKey(terms_, agent));
  return keys;
}

std::vector<Key> StateModel::candidates(const Definition& function, const Access& access) {
  layout_.noteKey(function, access.bounds);
  const std::optional<std::vector<Interval>> bounds = clip(function, access);
  if (!bounds) return {};
  if (isConstant(terms_, access.key)) return {access.key};
  if (&function == program_.programFunction) return agents();
  std::vector<Key> keys;
  if (access.key.size() == 1 && volume(*bounds) > 2) {
    // One of a few constants, such as strings, which may lie far apart.
    if (const auto values = possibleValues(terms_, access.key[0], settings_.mostCells)) {
      for (const BigInt& value : *values) {
        if ((*bounds)[0].contains(value)) keys.push_back({terms_.constant(value)});
      }
      return keys;
    }
  }
  if (volume(*bounds) > static_cast<int64_t>(settings_.mostCells)) {
    layout_.noteMemory(function);
    return keys;
  }
  for (const std::vector<BigInt>& point : points(*bounds)) keys.push_back(toKey(terms_, point));
  return keys;
}

Symbolic StateModel::multiplex(const Definition& function, const Access& access,
                               const std::function<Symbolic(const Key&)>& valueAt) {
  // One of the candidates is the location, except that `program` has none for the dead.
  std::optional<Symbolic> value;
  if (&function == program_.programFunction) value.emplace();
  if (outsideWindow(function, access) != kFalse) value = defaults_[function.id];
  for (const Key& key : candidates(function, access)) {
    const Term hit = equalKeys(terms_, access.key, key);
    if (hit != kFalse) value = value ? select(terms_, hit, valueAt(key), *value) : valueAt(key);
  }
  return value.value_or(Symbolic{});
}

Symbolic StateModel::arbitraryCell(const Definition& function, const Key& key) {
  const auto [entry, added] = storage_[function.id].arbitraryCells.try_emplace(key);
  if (added) {
    const std::string name =
        nameOf(function, key) + (function.access == front::Access::In ? "" : ".initial");
    entry->second = arbitrary_.make(*function.result, [&](const Interval& range) {
      return system_.newInput({name, range, {}});
    });
  }
  return entry->second;
}

Symbolic StateModel::arbitraryValue(const Definition& function, const Access& access) {
  if (storage_[function.id].isMemory) return arbitraryFromMemory(function, access, false);
  return multiplex(function, access, [&](const Key& key) { return arbitraryCell(function, key); });
}

void StateModel::setInitialState(UpdateSet initializers, std::vector<Symbolic> defaults) {
  initializers_ = std::move(initializers);
  defaults_ = std::move(defaults);
  noteAgents(initializers_);
  for (const Definition* function : program_.functions) {
    bool constant = settings_.takes(Shortcut::Constants) && !function->arbitrary() &&
                    layout_[*function].written.empty() &&
                    isConstant(terms_, defaults_[function->id]);
    if (const Writes* writes = initializers_.writesTo({function})) {
      constant = constant &&
                 std::all_of(writes->all().begin(), writes->all().end(), [&](const Write& write) {
                   return write.guard == kTrue && isConstant(terms_, write.key) &&
                          isConstant(terms_, write.value);
                 });
    }
    storage_[function->id].constant = constant;
    adoptWindow(*function);
  }
}

void StateModel::noteAgents(const UpdateSet& updates) {
  const Writes* writes =
      program_.programFunction == nullptr ? nullptr : updates.writesTo({program_.programFunction});
  if (writes == nullptr) return;
  for (const Write& write : writes->all()) {
    if (write.value.neverDefined()) continue;
    const auto values =
        write.key.size() == 1 ? possibleValues(terms_, write.key[0], kMostAgents) : std::nullopt;
    const std::vector<Interval>& bounds = write.bounds;
    if (values) {
      for (const BigInt& value : *values) {
        if (bounds[0].contains(value)) layout_.noteAgent({value});
      }
    } else if (volume(bounds) <= kMostAgents) {
      for (std::vector<BigInt>& point : points(bounds)) layout_.noteAgent(std::move(point));
    } else {
      throw TooLarge{program_.programFunction->span,
                     fmt::format("more than {} different agents may be started", kMostAgents)};
    }
  }
}

Term StateModel::newVariable(const Definition& owner, ir::Variable variable) {
  const Term term = terms_.newVariable(std::move(variable));
  if (terms_.is(term, ir::Op::Variable)) owners_[term] = &owner;
  return term;
}

void StateModel::noteComparison(const Symbolic& value, const Symbolic& bound) {
  constexpr size_t kMostTerms = 24;
  if (bound.defined != kTrue || !terms_.isConstant(bound.payload)) return;
  const Definition* sole = nullptr;
  std::vector<Term> pending{value.payload};
  for (size_t seen = 0; seen < kMostTerms && !pending.empty(); ++seen) {
    const ir::Node& node = terms_.node(pending.back());
    const Definition* owner = ownerOf(pending.back().plain());
    pending.pop_back();
    if (owner != nullptr && sole != nullptr && owner != sole) return;
    if (owner != nullptr) sole = owner;
    // Conditions and indices only select a value.
    pending.insert(pending.end(), node.operands.begin() + (node.op == ir::Op::Ite ? 1 : 0),
                   node.operands.begin() + (node.op == ir::Op::Select ? 1 : node.arity()));
  }
  if (sole != nullptr) layout_.noteComparison(*sole, terms_.value(bound.payload));
}

std::optional<Symbolic> StateModel::standIn(const Definition& function) {
  if (!settings_.cone || !settings_.cone->outside.contains(&function)) return std::nullopt;
  return settings_.cone->outside.at(&function).unpack(
      terms_,
      [&](const std::string&, const Interval& range) { return terms_.constant(range.simplest()); });
}

Symbolic StateModel::read(const Definition& function, const Access& access) {
  if (std::optional<Symbolic> value = standIn(function)) return std::move(*value);
  const Storage& storage = storage_[function.id];
  if (function.access == front::Access::In) return arbitraryValue(function, access);
  if (storage.constant) {
    const auto initial = [&](const Access& at) {
      return readThrough(terms_, {&initializers_}, {&function}, at.key, undecided,
                         [&] { return defaults_[function.id]; });
    };
    // A table that is filled wherever the access may go is never undefined.
    const Writes* entries = initializers_.writesTo({&function});
    if (entries == nullptr || volume(access.bounds) > static_cast<int64_t>(entries->all().size()))
      return initial(access);
    std::optional<Symbolic> value;
    for (const std::vector<BigInt>& point : points(access.bounds)) {
      const Key key = toKey(terms_, point);
      value = value ? select(terms_, equalKeys(terms_, access.key, key), initial({key, {}}), *value)
                    : initial({key, {}});
    }
    return *value;
  }
  if (storage.isMemory) return readMemory(function, access);
  return multiplex(function, access, [&](const Key& key) {
    return bounded(cellAt(function, key).value, *function.result);
  });
}

Symbolic StateModel::bounded(Symbolic value, const front::Type& type) {
  const auto known = bounds_.find(value.payload);
  if (known != bounds_.end() && type.is(TypeKind::Integer) && !type.bounds)
    value.payload = terms_.narrow(value.payload, known->second);
  for (size_t i = 0; i < value.parts.size() && !bounds_.empty(); ++i)
    value.parts[i] = bounded(std::move(value.parts[i]), type.part(i));
  return value;
}

StateModel::Cell StateModel::makeCell(const Definition& function, const std::string& name,
                                      const Symbolic& initial, Shape shape) {
  const front::Type& type = *function.result;
  shape.join(Shape::of(terms_, initial, type));
  layout_.applyPin(shape, type);
  Term& overflow = storage_[function.id].overflow.initially;
  overflow = terms_.either(overflow, !shape.admits(terms_, initial, type));
  const std::vector<Shape::Number> numbers = shape.pack(terms_, initial, type);
  Cell cell{{}, std::move(shape), {}, {}};
  cell.value = cell.shape.unpack(terms_, [&](const std::string& suffix, const Interval& range) {
    const Term variable = newVariable(function, {name + suffix, range, {}});
    const Shape::Number& number = numbers[cell.states.size()];
    cell.states.push_back({variable, number.term, variable, number.escapes});
    return variable;
  });
  return cell;
}

StateModel::Cell& StateModel::cellAt(const Definition& function, const Key& key) {
  CASM_ASSERT(isConstant(terms_, key) && !function.local);
  Storage& storage = storage_[function.id];
  const auto [entry, added] = storage.positions.emplace(key, storage.cells.size());
  if (added) {
    const Symbolic initial =
        readThrough(terms_, {&initializers_}, {&function}, key, undecided, [&] {
          return function.symbolic ? arbitraryValue(function, accessOf(terms_, key))
                                   : defaults_[function.id];
        });
    storage.cells.push_back(
        makeCell(function, nameOf(function, key), initial, layout_[function].written));
    storage.cells.back().key = key;
  }
  return storage.cells[entry->second];
}

void StateModel::commitCells(const Definition& function, const Writes& writes) {
  const front::Type& type = *function.result;
  Term& overflow = storage_[function.id].overflow.inStep;
  Term& outside = storage_[function.id].overflow.outsideWindow;
  for (const Write& write : writes.all()) {
    outside = terms_.either(outside, terms_.both(write.guard, outsideWindow(function, write)));
    for (const Key& key : candidates(function, write)) {
      const Term hit = terms_.both(write.guard, equalKeys(terms_, write.key, key));
      if (hit == kFalse) continue;
      Cell& cell = cellAt(function, key);
      overflow =
          terms_.either(overflow, terms_.both(hit, !cell.shape.admits(terms_, write.value, type)));
      const std::vector<Shape::Number> numbers = cell.shape.pack(terms_, write.value, type);
      CASM_ASSERT(numbers.size() == cell.states.size());
      for (size_t i = 0; i < numbers.size(); ++i) {
        ir::State& state = cell.states[i];
        state.next = terms_.ite(hit, numbers[i].term, state.next);
        state.escapes = terms_.either(state.escapes, terms_.both(hit, numbers[i].escapes));
      }
    }
  }
}

void StateModel::touchAllThatVaries(const Definition& function) {
  if (storage_[function.id].constant || function.access == front::Access::In) return;
  if (const Writes* initial = initializers_.writesTo({&function})) {
    for (const Write& write : initial->all()) read(function, write);
  }
  if (!function.symbolic) return;
  std::vector<Interval> domain;
  for (const front::Type* type : function.domain) {
    if (const auto bounds = front::ordinalBounds(*type)) domain.push_back(toInterval(*bounds));
  }
  if (domain.size() < function.domain.size() ||
      volume(domain) > static_cast<int64_t>(settings_.mostCells))
    throw TooLarge{function.span,
                   fmt::format("'{}' has too many arbitrary locations", function.fullName)};
  for (const std::vector<BigInt>& point : points(domain)) cellAt(function, toKey(terms_, point));
}

std::map<uint32_t, StateModel::Overflow> StateModel::commit(const UpdateSet& step) {
  noteAgents(step);
  for (const Definition* function : program_.functions) {
    if (settings_.wholeState) touchAllThatVaries(*function);
  }
  for (const auto& [instance, writes] : step.functions()) {
    const Definition& function = *instance.function;
    if (!layout_.isUpdated(function) || (settings_.opaque && settings_.opaque->contains(&function)))
      continue;
    Storage& storage = storage_[function.id];
    if (storage.isMemory) {
      Memory& memory = memoryOf(function);
      storage.overflow.inStep = writeMemory(function, memory, writes, &ir::State::next);
    } else {
      commitCells(function, writes);
    }
    Shape written;
    for (const Write& write : writes.all())
      written.join(Shape::of(terms_, write.value, *function.result));
    layout_.noteWritten(function, written);
  }
  std::map<uint32_t, Overflow> overflows;
  std::vector<ir::State>& states = system_.states;
  for (const Definition* function : program_.functions) {
    Storage& storage = storage_[function->id];

    for (const Cell& cell : storage.cells)
      states.insert(states.end(), cell.states.begin(), cell.states.end());
    if (storage.memory)
      states.insert(states.end(), storage.memory->arrays.begin(), storage.memory->arrays.end());
    if (function->access != front::Access::In)
      states.insert(states.end(), storage.arbitraryArrays.begin(), storage.arbitraryArrays.end());
    if (storage.overflow.initially != kFalse || storage.overflow.inStep != kFalse ||
        storage.overflow.outsideWindow != kFalse)
      overflows[function->id] = storage.overflow;
  }
  return overflows;
}

}  // namespace casm::encode
