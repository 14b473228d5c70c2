#pragma once

#include <functional>
#include <vector>

#include "front/program.h"

/// What a term may call, as far as the text shows.
namespace casm::front {

/// The functions, deriveds and rules that the term itself may name, without its operands.
std::vector<const Definition*> calleesOf(const Program& program, const Term& term);

/// Each term that the roots may evaluate, without the initializers of the functions that they read.
void forEachTermBehind(const Program& program, std::vector<const Definition*> roots,
                       const std::function<void(const Term&)>& visit);

/// A term for which `wanted` holds, in `term` or in what it may call; or null.
const Term* findEvaluated(const Program& program, const Term& term,
                          const std::function<bool(const Term&)>& wanted);

}  // namespace casm::front
