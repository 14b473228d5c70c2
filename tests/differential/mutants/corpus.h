#pragma once

#include <string>

#include "differential/dice.h"

namespace casm::test {

/// The path of a small specification. It comes from the folders in CASM_SPECIFICATIONS, which
/// colons separate, or else from `models` and from `shared` beside the source tree, if it is there.
/// Throws InputError if there is none.
std::string drawSpecificationFile(Dice& dice);

}  // namespace casm::test
