#pragma once

#include "cli/commands/commands.h"

namespace casm::cli {

/// Both return the exit code, and throw InputError.
int batchCommand(const Invocation& invocation);
int mergeCommand(const Invocation& invocation);
/// After either has thrown: puts the report of that in place of the reports.
void abandonBatch(const Invocation& invocation);

}  // namespace casm::cli
