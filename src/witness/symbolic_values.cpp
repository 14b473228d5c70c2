#include "witness/symbolic_values.h"

#include <utility>
#include <vector>

namespace casm::witness {

using encode::Symbolic;
using front::TypeKind;

Symbolic toSymbolic(ir::TermTable& terms, encode::Fractions& fractions, const interp::Value& value,
                    const front::Type& type) {
  const auto number = [&](const BigInt& code) { return Symbolic::of(terms.constant(code)); };
  if (!value.defined()) return {};
  if (type.is(TypeKind::String)) return number(encode::stringCode(value.text()));
  if (type.is(TypeKind::Decimal)) return number(encode::decimalCode(value.decimal()));
  if (type.is(TypeKind::Rational)) return number(fractions.code(value.fraction()));
  if (!type.isProduct() && !type.isCollection()) return number(value.number());
  Symbolic result =
      number(type.is(TypeKind::List) ? static_cast<int64_t>(value.parts().size()) : 0);
  for (size_t i = 0; i < value.parts().size(); ++i)
    result.parts.push_back(toSymbolic(terms, fractions, value.parts()[i], type.part(i)));
  return result;
}

encode::UpdateSet toUpdates(ir::TermTable& terms, encode::Fractions& fractions,
                            const interp::Evaluator::Snapshot& state,
                            const front::Program& program) {
  encode::UpdateSet updates;
  for (const auto& [cell, value] : state.cells) {
    const front::Definition& function = *cell->function;
    std::vector<Symbolic> arguments;
    for (const interp::Value& argument : cell->arguments)
      arguments.push_back(
          toSymbolic(terms, fractions, argument, *function.domain[arguments.size()]));
    encode::Write write{
        encode::accessOf(terms, encode::makeKey(terms, arguments, function, program)), ir::kTrue,
        toSymbolic(terms, fractions, value, *function.result)};
    updates.joinSequential(terms, {terms, {&function}, std::move(write)},
                           [](ir::Term condition) { return condition; });
  }
  return updates;
}

interp::Value toValue(const Symbolic& value, const front::Type& type,
                      const encode::Fractions& fractions, const TermValues& valueOf) {
  using interp::Value;
  if (valueOf(value.defined) == 0) return {};
  const BigInt payload = valueOf(value.payload);
  if (type.is(TypeKind::String)) return Value::of(encode::stringFromCode(payload));
  if (type.is(TypeKind::Decimal)) return Value::ofDecimal(encode::decimalFromCode(payload));
  if (type.is(TypeKind::Rational)) return Value::of(fractions.at(payload));
  if (!type.isProduct() && !type.isCollection()) return Value::of(payload);
  std::vector<Value> parts;
  const size_t count = type.is(TypeKind::List) ? payload.toSize() : value.parts.size();
  for (size_t i = 0; i < count; ++i)
    parts.push_back(toValue(value.part(i), type.part(i), fractions, valueOf));
  return Value::of(std::move(parts));
}

interp::Actor actorOf(const encode::Choice& choice, encode::Encoding& encoding,
                      const TermValues& valueOf) {
  interp::Actor actor{.property = choice.property};
  if (!choice.agent.neverDefined())
    actor.agent =
        toValue(choice.agent, encoding.program.agentType(), encoding.layout.fractions(), valueOf);
  std::vector<const encode::Nesting*> outwards;
  for (const encode::Nesting* each = choice.nesting.get(); each != nullptr;
       each = each->outer.get())
    outwards.push_back(each);
  for (auto each = outwards.rbegin(); each != outwards.rend(); ++each)
    actor.place =
        actor.place.within((*each)->site, (*each)->ordinal - valueOf((*each)->absent).toSize());
  return actor;
}

encode::Access accessTo(const front::Definition& function, std::span<const interp::Value> arguments,
                        encode::Encoding& encoding) {
  ir::TermTable& terms = *encoding.system.terms;
  std::vector<Symbolic> values;
  for (size_t i = 0; i < arguments.size(); ++i)
    values.push_back(
        toSymbolic(terms, encoding.layout.fractions(), arguments[i], *function.domain[i]));
  return encode::accessOf(terms, encode::makeKey(terms, values, function, encoding.program));
}

}  // namespace casm::witness
