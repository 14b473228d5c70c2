#pragma once

#include <map>
#include <string>

namespace casm::front {

/// Where the files of a specification are.
struct Project {
  std::string mainFile;
  std::string configuration;                     ///< The `.casm.yml`, if there is one.
  std::map<std::string, std::string> libraries;  ///< The folder for each first name of an import.
};

std::string projectFileIn(const std::string& folder);

/// `path` is a specification, a project file or a folder with a `.casm.yml`. Throws InputError.
Project resolveProject(const std::string& path);

}  // namespace casm::front
