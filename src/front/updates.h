#pragma once

#include <functional>

#include "front/program.h"

namespace casm::front {

/// Calls `visit` with the location and the value of every update rule of the program.
void forEachUpdate(const Program& program,
                   const std::function<void(const Term& location, const Term& value)>& visit);

}  // namespace casm::front
