#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace casm::batch {

using Warn = std::function<void(const std::string&)>;

/// The specifications and projects in a folder and below it, but for hidden ones and for modules
/// that have no agent and are imported. Links are followed, and no folder is visited twice.
std::vector<std::filesystem::path> specificationsIn(const std::filesystem::path& folder,
                                                    const Warn& warn);

/// The files that a specification or project loads; none if that cannot be told without waiting.
std::vector<std::string> filesLoadedBy(const std::string& spec);

}  // namespace casm::batch
