#pragma once

#include <functional>
#include <span>

#include "encode/encoder.h"
#include "encode/scalars.h"
#include "encode/symbolic.h"
#include "interp/evaluator.h"
#include "interp/oracle.h"
#include "interp/value.h"

namespace casm::witness {

/// A value of the interpreter as constants of the encoder.
encode::Symbolic toSymbolic(ir::TermTable& terms, encode::Fractions& fractions,
                            const interp::Value& value, const front::Type& type);

/// The same for a state, as the updates that make it.
encode::UpdateSet toUpdates(ir::TermTable& terms, encode::Fractions& fractions,
                            const interp::Evaluator::Snapshot& state,
                            const front::Program& program);

/// Gives the value that a term of an encoding has in some frame.
using TermValues = std::function<BigInt(ir::Term)>;

/// The inverse of `toSymbolic`.
interp::Value toValue(const encode::Symbolic& value, const front::Type& type,
                      const encode::Fractions& fractions, const TermValues& valueOf);

/// Who makes a choice and where, as the interpreter will name it.
interp::Actor actorOf(const encode::Choice& choice, encode::Encoding& encoding,
                      const TermValues& valueOf);

/// The location with these arguments.
encode::Access accessTo(const front::Definition& function, std::span<const interp::Value> arguments,
                        encode::Encoding& encoding);

}  // namespace casm::witness
