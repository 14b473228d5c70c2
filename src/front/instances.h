#pragma once

#include <optional>

#include "front/program.h"

namespace casm::front {

/// An error in any instance of a quantifier counts, also in one that is not tried. This gives
/// bounds, perhaps infinite, such that the instances within them all fail or none does. Nothing if
/// the text does not show any.
std::optional<Bounds> whereInstancesFailAlike(const Term& quantifier);

}  // namespace casm::front
