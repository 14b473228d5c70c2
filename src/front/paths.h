#pragma once

#include <string>

#include "front/program.h"

namespace casm::front {

/// How a term in the main file names a global definition. Its `fullName` need not do, since that
/// ignores `import ... as` and the modules on the way.
std::string pathFromMain(const Program& program, const Definition& definition);

}  // namespace casm::front
