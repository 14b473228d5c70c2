#include "support/assertions.h"

#include <fmt/core.h>

namespace casm {

void failAssertion(const char* claim, const char* file, int line) {
  throw InternalError(fmt::format("the assertion '{}' in {}:{} is false", claim, file, line));
}

}  // namespace casm
