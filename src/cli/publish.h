#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "batch/result.h"
#include "cli/commands/commands.h"

namespace casm::cli {

/// Where the reports of a batch go.
struct ReportFiles {
  explicit ReportFiles(const Arguments& arguments);

  std::filesystem::path folder;
  std::vector<std::string> json;  ///< The one in the folder, and that of --report if it is another.
  std::string junit;
  std::string sarif;
  std::string markdown;
};

/// Writes the reports and prints the table. `plan` says which part of which jobs they are. Returns
/// the exit code.
int publish(const Invocation& invocation, const Json& plan, const batch::ResultStream& results,
            const batch::Baseline& baseline);

/// Puts `notice`, the report of a batch that has not finished, in place of the reports of the last
/// one, which would pass for its own. Their results stay usable as a baseline. With `final`, the
/// files that the options name are written even if they are not there yet.
void withdrawReports(const Invocation& invocation, const Json& notice, bool final);

}  // namespace casm::cli
