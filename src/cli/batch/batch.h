#pragma once

#include "cli/console.h"

namespace casm::cli {

/// Both return the exit code, and throw InputError.
int batchCommand(const Arguments& arguments, Console& console);
int mergeCommand(const Arguments& arguments, Console& console);

}  // namespace casm::cli
