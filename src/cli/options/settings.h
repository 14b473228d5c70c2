#pragma once

#include <string>
#include <vector>

#include "batch/settings.h"

namespace casm::cli {

/// Groups the words of a command line by option. A word that is none stands alone.
std::vector<batch::Setting> settingsIn(const std::vector<std::string>& words);

/// A message for each value among the words that another one makes void.
std::vector<std::string> describeVoidSettings(const std::vector<std::string>& words);

}  // namespace casm::cli
