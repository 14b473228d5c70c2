#include "engine/solvers/circuit/applications.h"

#include "engine/solvers/circuit/blaster.h"
#include "engine/solvers/circuit/circuit.h"

namespace casm::engine {

void Applications::note(const Signature& signature, std::vector<Value> arguments, Value result) {
  std::vector<Instance>& instances = instances_[signature];
  for (const Instance& earlier : instances) {
    Lit alike = kOn;
    for (size_t i = 0; i < arguments.size() && alike != kOff; ++i)
      alike = aig_.both(alike, equalities_.same(earlier.arguments[i], arguments[i]));
    if (alike == kOff) continue;
    const Lit consistent = aig_.either(!alike, equalities_.same(earlier.result, result));
    conditions_.push_back(consistent);
  }
  instances.push_back({std::move(arguments), result});
}

Word Applications::apply(const ir::Function& function, std::vector<Operand> arguments) {
  Word result(function.range().width());
  for (Lit& bit : result) bit = aig_.newLeaf();
  std::vector<Value> values;
  values.reserve(arguments.size());
  for (const Operand& argument : arguments) values.push_back(argument.value);
  note({reinterpret_cast<uintptr_t>(&function)}, std::move(values),
       equalities_.of(result, function.range().isSigned()));
  calls_.push_back({&function, std::move(arguments), result});
  return result;
}

bool Applications::isRight(const Call& call, const std::function<bool(Lit)>& model) {
  const ir::Function& function = *call.function;
  std::vector<BigInt> values;
  for (const Operand& argument : call.arguments) {
    const ir::Interval& range = function.terms().range(function.parameters()[values.size()]);
    if (!range.contains(values.emplace_back(decodeWord(argument.bits, range, model)))) return false;
  }
  return function.valueAt(values) == decodeWord(call.result, function.range(), model);
}

bool Applications::refine(const std::function<bool(Lit)>& model) {
  std::vector<Call> wrong;
  for (Call& call : calls_) {
    if (call.isTied || isRight(call, model)) continue;
    call.isTied = true;
    wrong.push_back(call);
  }
  for (const Call& call : wrong) {
    const Word gates = Blaster::unfold(*call.function, call.arguments, aig_, this);
    conditions_.push_back(equalWords(aig_, call.result, gates));
  }
  return !wrong.empty();
}

}  // namespace casm::engine
