#pragma once

#include <set>
#include <string>
#include <vector>

namespace casm::cli {

/// Keeps the outputs of a command off its inputs and off each other, under whatever names.
class Outputs {
 public:
  void noteInput(const std::string& path);
  /// For a specification, a project file or a project's folder: what is known without parsing it.
  void noteSpecification(const std::string& path);
  /// An empty path is no output.
  void noteOutput(const std::string& path, bool holdsSpecification = false);

  /// Throws InputError about the first output that may not be written.
  void requireNoClash() const;
  bool mayWrite(const std::string& path) const { return clashOf(path).empty(); }
  /// Whether the path is neither an input nor an output so far.
  bool isFree(const std::string& path) const;

 private:
  /// What is wrong with writing there, or "".
  std::string clashOf(const std::string& path) const;

  std::set<std::string> inputs_;  ///< Identities, as are the next two.
  std::multiset<std::string> outputs_;
  std::set<std::string> specifications_;
  std::vector<std::string> outputPaths_;
};

/// Whether the paths lead to one file, which need not exist yet.
bool isSameFile(const std::string& a, const std::string& b);

}  // namespace casm::cli
