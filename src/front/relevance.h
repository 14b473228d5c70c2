#pragma once

#include <vector>

#include "front/program.h"

/// What depends on what, as far as the text shows.
namespace casm::front {

/// For a message: the first choice or arbitrary function with too many values to try each, and what
/// to do about it; or "".
std::string describeWideChoice(const Program& program);

/// The functions that have to repeat in a loop: those that the formulas, the assumptions, the
/// agents and the fair choices depend on. Their values in the next state depend on no others.
std::vector<const Definition*> functionsThatMatter(const Program& program,
                                                   const std::vector<const Definition*>& formulas);

}  // namespace casm::front
