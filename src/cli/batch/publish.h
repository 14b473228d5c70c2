#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "cli/batch/result.h"

namespace casm::cli {

using TextSink = std::function<void(std::string_view)>;

/// Writes the four reports and prints the table. `plan` says which part of which jobs they are.
/// Returns the exit code.
int publish(const Arguments& arguments, Console& console, const std::filesystem::path& folder,
            const Json& plan, const ResultStream& results, const Baseline& baseline);

void writeJUnit(const ResultStream& results, const Summary& summary, const TextSink& write);
void writeSarif(const ResultStream& results, const TextSink& write);

}  // namespace casm::cli
