#pragma once

#include <string>

#include "differential/machines/design.h"

namespace casm::test {

/// An invariant `aimed` that is made from the states which the design reaches: it rules out one of
/// the later ones, or only just allows them all.
std::string aimAt(const Design& design, Dice& dice);

}  // namespace casm::test
