#pragma once

#include <functional>

namespace casm {

/// Runs `work` on a stack of 512 MiB, which is only backed by memory as far as it is used.
/// Exceptions reach the caller.
void runOnDeepStack(const std::function<void()>& work);

/// True when the calling thread must not recurse any further.
bool stackIsLow();

}  // namespace casm
