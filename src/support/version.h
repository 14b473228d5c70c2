#pragma once

#include <string>

namespace casm {

std::string version();

}  // namespace casm
