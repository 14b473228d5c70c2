#pragma once

#include <functional>
#include <optional>

#include "front/program.h"

namespace casm::front {

/// An error in any instance of a quantifier counts, also in one that is not tried. This gives
/// bounds, perhaps infinite, such that the instances within them all fail or none does. Nothing if
/// the text does not show any. `isTotal` says whether no location of a function is undef.
std::optional<Bounds> whereInstancesFailAlike(
    const Term& quantifier, const std::function<bool(const Definition&)>& isTotal);

}  // namespace casm::front
