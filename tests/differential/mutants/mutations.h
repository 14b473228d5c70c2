#pragma once

#include <optional>

#include "differential/dice.h"
#include "differential/mutants/draft.h"

namespace casm::test {

/// One change such as a slip or a revision would make. Nothing if the one that was drawn has no
/// place in the specification, or leaves it ill-formed.
std::optional<Draft> mutate(const Draft& draft, Dice& dice);

}  // namespace casm::test
