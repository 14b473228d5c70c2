#pragma once

#include <yaml-cpp/yaml.h>

#include <string>

namespace casm::front {

/// Whether the name is that of a project file or a manifest.
bool isYamlName(const std::string& path);

/// One YAML document, decoded like a specification. What YAML parsers pass over in silence, such as
/// a repeated key or a second document, is an error.
class YamlFile {
 public:
  /// Throws InputError with the line of the fault.
  explicit YamlFile(std::string path);

  const std::string& path() const { return path_; }
  const YAML::Node& root() const { return root_; }
  [[noreturn]] void fail(const YAML::Node& near, const std::string& message) const {
    fail(near.Mark().line, message);
  }

 private:
  [[noreturn]] void fail(int line, const std::string& message) const;

  std::string path_;

  YAML::Node root_;
};

}  // namespace casm::front
