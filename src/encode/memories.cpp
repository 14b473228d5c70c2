// Functions over large or infinite domains, as arrays.
#include "encode/state_model.h"

namespace casm::encode {

using front::Definition;

Interval StateModel::indexRange(const Definition& function) const {
  if (settings_.guesses.unbounded) return Interval::everything();
  const std::vector<Interval>& window = storage_[function.id].window;
  if (window.size() == 1) return window[0];
  size_t bits = 0;
  for (const Interval& range : window) bits += (range.size() - 1).bitLength();
  return Interval::ofUnsigned(bits);
}

ir::Variable StateModel::arrayVariable(const Definition& function, const std::string& suffix,
                                       const Interval& range) const {
  return {function.fullName + suffix, range, indexRange(function),
          settings_.guesses.unbounded ? storage_[function.id].window.size() : 1};
}

std::vector<Term> StateModel::arrays(const Definition& function) const {
  const Storage& storage = storage_[function.id];
  std::vector<Term> variables;
  for (const ir::State& array : storage.arbitraryArrays) variables.push_back(array.current);
  for (size_t i = 0; storage.memory && i < storage.memory->arrays.size(); ++i)
    variables.push_back(storage.memory->arrays[i].current);
  return variables;
}

Symbolic StateModel::wholeArrays(const Definition& function) const {
  const Storage& storage = storage_[function.id];
  if (!storage.memory) return {};
  const Memory& memory = *storage.memory;
  if (memory.shape.empty() && !storage.arbitraryArrays.empty())
    return Symbolic::of(storage.arbitraryArrays[0].current);
  if (!memory.dense) return {};
  size_t next = 0;
  return memory.shape.unpack(
      terms_, [&](const std::string&, const Interval&) { return memory.arrays[next++].current; });
}

/// Puts the parts of a key side by side. A key outside the window makes the layout run another
/// round.
Term StateModel::memoryIndex(const Definition& function, const Access& access) {
  if (settings_.guesses.unbounded) return terms_.index(access.key);
  layout_.noteKey(function, access.bounds);
  const std::vector<Interval>& window = storage_[function.id].window;
  if (window.size() == 1) return terms_.narrow(access.key[0], window[0]);
  Term index = kFalse;
  for (size_t i = 0; i < window.size(); ++i) {
    const Term bits = terms_.constant(static_cast<int64_t>((window[i].size() - 1).bitLength()));
    const Term field = terms_.add(terms_.narrow(access.key[i], window[i]), -window[i].low);
    index = terms_.binary(ir::Op::Or, terms_.binary(ir::Op::ShiftLeft, index, bits), field);
  }
  return index;
}

/// An [in] function reads arrays that are inputs. A [symbolic] one reads states that keep the
/// inputs of frame 0, once the run has begun.
Symbolic StateModel::arbitraryFromMemory(const Definition& function, const Access& access,
                                         bool frozen) {
  std::vector<ir::State>& arrays = storage_[function.id].arbitraryArrays;
  const Term index = memoryIndex(function, access);
  size_t next = 0;
  return arbitrary_.make(*function.result, [&](const Interval& range) {
    if (range.isPoint()) return terms_.constant(range.low);
    if (next == arrays.size()) {
      const Term input = system_.newInput(arrayVariable(function, "", range));
      const Term kept = newVariable(function, arrayVariable(function, ".initial", range));
      arrays.push_back({kept, input, kept});
    }
    const ir::State& array = arrays[next++];
    return terms_.select(frozen ? array.current : array.initial, index);
  });
}

/// Facts about such arrays read as facts about the function.
bool StateModel::makeDense(const Definition& function, Memory& memory) {
  const front::Type& type = *function.result;
  const Key anywhere(storage_[function.id].window.size(), kFalse);
  const Symbolic unset = function.symbolic ? arbitraryFromMemory(function, {anywhere, {}}, false)
                                           : defaults_[function.id];
  if (function.symbolic && !front::isDiscrete(type)) return false;
  memory.shape.join(Shape::of(terms_, unset, type));
  const std::vector<Shape::Number> numbers = memory.shape.pack(terms_, unset, type);
  memory.shape.unpack(terms_, [&](const std::string& suffix, const Interval& range) {
    const Term number = numbers[memory.arrays.size()].term;
    const Term array = newVariable(function, arrayVariable(function, suffix, range));
    const bool arbitrary = function.symbolic && !terms_.isConstant(number);
    CASM_ASSERT(!arbitrary || terms_.is(number, ir::Op::Select));
    memory.arrays.push_back(
        {array, arbitrary ? terms_.node(number).operands[0] : terms_.fill(number), array});
    return terms_.constant(range.simplest());
  });
  return true;
}

void StateModel::makeSparse(const Definition& function, Memory& memory) {
  const auto addArray = [&](const std::string& suffix, const Interval& range) {
    const Term array = newVariable(function, arrayVariable(function, suffix, range));
    memory.arrays.push_back({array, terms_.fill(terms_.constant(range.simplest())), array});
    return terms_.constant(range.simplest());
  };
  addArray(".set", {0, 1});
  memory.shape.unpack(terms_, addArray);
  if (function.symbolic) return;
  std::vector<Cell>& cells = storage_[function.id].cells;
  cells.push_back(makeCell(function, function.fullName + ".default", defaults_[function.id], {}));
  memory.fallback = cells.back().value;
}

StateModel::Memory& StateModel::memoryOf(const Definition& function) {
  Storage& storage = storage_[function.id];
  if (storage.memory) return *storage.memory;
  Memory& memory = storage.memory.emplace(Memory());
  memory.shape = layout_[function].written;
  const Writes* initializers = initializers_.writesTo({&function});
  if (initializers != nullptr) {
    for (const Write& write : initializers->all())
      memory.shape.join(Shape::of(terms_, write.value, *function.result));
  }
  layout_.applyPin(memory.shape, *function.result);
  memory.dense =
      settings_.guesses.unbounded && !memory.shape.empty() && makeDense(function, memory);
  if (!memory.dense) makeSparse(function, memory);
  if (initializers != nullptr) {
    const Term overflow = writeMemory(function, memory, *initializers, &ir::State::initial);
    storage.overflow.initially = terms_.either(storage.overflow.initially, overflow);
  }
  return memory;
}

Symbolic StateModel::readMemory(const Definition& function, const Access& access) {
  const Memory& memory = memoryOf(function);
  Symbolic unset =
      function.symbolic ? arbitraryFromMemory(function, access, true) : memory.fallback;
  const Term index = memoryIndex(function, access);
  if (memory.shape.empty()) return unset;
  size_t next = memory.dense ? 0 : 1;
  const Symbolic stored = memory.shape.unpack(terms_, [&](const std::string&, const Interval&) {
    return terms_.select(memory.arrays[next++].current, index);
  });
  return memory.dense
             ? stored
             : select(terms_, terms_.select(memory.arrays[0].current, index), stored, unset);
}

Term StateModel::writeMemory(const Definition& function, Memory& memory, const Writes& writes,
                             Term ir::State::*side) {
  Term overflow = kFalse;
  for (const Write& write : writes.all()) {
    const Term index = memoryIndex(function, write);
    overflow = terms_.either(
        overflow,
        terms_.both(write.guard, !memory.shape.admits(terms_, write.value, *function.result)));
    std::vector<Shape::Number> numbers = memory.shape.pack(terms_, write.value, *function.result);
    if (!memory.dense) numbers.insert(numbers.begin(), {kTrue});
    CASM_ASSERT(numbers.size() == memory.arrays.size());
    for (size_t i = 0; i < numbers.size(); ++i) {
      ir::State& state = memory.arrays[i];
      Term& array = state.*side;
      array = terms_.ite(write.guard, terms_.store(array, index, numbers[i].term), array);
      Term& escapes = side == &ir::State::initial ? state.escapesInitially : state.escapes;
      escapes = terms_.either(escapes, terms_.both(write.guard, numbers[i].escapes));
    }
  }
  return overflow;
}

}  // namespace casm::encode
