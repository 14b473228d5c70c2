#include "front/project.h"

#include <fmt/core.h>

#include <filesystem>

#include "front/source/yaml_file.h"
#include "support/files.h"

namespace casm::front {
namespace {

namespace fs = std::filesystem;

Project readProject(const fs::path& file) {
  const YamlFile yaml(file);
  const auto require = [&](bool holds, const YAML::Node& near, const std::string& what) {
    if (!holds) yaml.fail(near, what);
  };
  const YAML::Node& root = yaml.root();
  require(root.IsMap() && root["CASM"] && root["CASM"].IsMap(), root,
          "a project file begins with 'CASM:'; for a manifest of jobs, use 'casm-bmc batch'");
  const YAML::Node settings = root["CASM"];
  require(settings["execute"] && settings["execute"].IsScalar(), settings,
          "'execute:' must name the main file");
  Project project{tidyPath(file.parent_path() / settings["execute"].Scalar()), file, {}};
  const YAML::Node imports = settings["imports"];
  if (!imports || imports.IsNull()) return project;
  require(imports.IsSequence(), imports, "'imports:' must be a list of '- name: folder'");
  for (const YAML::Node& entry : imports) {
    require(entry.IsMap(), entry, "an import is written '- name: folder'");
    for (const auto& pair : entry) {
      require(pair.second.IsScalar(), entry, "an import is written '- name: folder'");
      std::string folder = pair.second.Scalar();
      constexpr std::string_view kScheme = "file://";
      if (folder.starts_with(kScheme)) folder.erase(0, kScheme.size());
      require(folder.find("://") == std::string::npos, entry, "only local folders can be imported");
      require(project.libraries.emplace(pair.first.Scalar(), file.parent_path() / folder).second,
              entry, "this name is already imported");
    }
  }
  return project;
}

}  // namespace

std::string projectFileIn(const std::string& folder) { return fs::path(folder) / ".casm.yml"; }

Project resolveProject(const std::string& path) {
  fs::path file = path;
  std::error_code ignored;
  if (fs::is_directory(file, ignored)) {
    file = projectFileIn(path);
    if (!fs::exists(file, ignored)) {
      throw InputError(fmt::format(
          "'{}' is a folder without a .casm.yml; to check every file in it, use 'casm-bmc batch'",
          path));
    }
  }
  if (!isYamlName(file)) return {path, "", {}};
  try {
    return readProject(file);
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("{}:{}: {}", file.string(), error.mark.line + 1, error.msg));
  }
}

}  // namespace casm::front
