#pragma once

#include <vector>

#include "front/program.h"

namespace casm::front {

/// What a piece of text may touch, with all that it may call.
struct Footprint {
  std::vector<const Definition*> touched;  ///< The functions that it may read or update.
  std::vector<const Definition*> updated;
  std::vector<const Term*> terms;
  std::vector<const Variable*> freeVariables;  ///< Those that it reads, and that are bound outside.
};

Footprint footprintOf(const Program& program, const Term& term);
Footprint footprintOf(const Program& program, const Rule& rule);
/// Of a call of a derived or a rule, or of a read of a function.
Footprint footprintOf(const Program& program, const Definition& callee);

}  // namespace casm::front
