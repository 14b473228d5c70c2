#include "cli/outputs.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "front/project.h"
#include "support/files.h"
#include "support/text.h"

namespace casm::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kStandardOutput = "-";

std::string resolved(const std::string& path) {
  std::error_code ignored;
  const fs::path full = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  return full.empty() ? path : full.string();
}

/// The same for all names of one file; "" for a device, which takes any number of outputs.
std::string identityOfFile(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return resolved(path);
  return S_ISCHR(status.st_mode) ? "" : fmt::format("{}:{}", status.st_dev, status.st_ino);
}

std::string identityOfOutput(const std::string& path) {
  return isStandardOutput(path) ? kStandardOutput : identityOfFile(path);
}

}  // namespace

bool isSameFile(const std::string& a, const std::string& b) {
  return !a.empty() && !b.empty() && identityOfOutput(a) == identityOfOutput(b);
}

void Outputs::noteInput(const std::string& path) {
  if (!path.empty()) inputs_.insert(identityOfFile(path));
}

void Outputs::noteSpecification(const std::string& path) {
  std::error_code ignored;
  const std::string file = fs::is_directory(path, ignored) ? front::projectFileIn(path) : path;
  noteInput(file);
  try {
    if (fs::is_regular_file(file, ignored)) noteInput(front::resolveProject(file).mainFile);
  } catch (const InputError&) {
    // Loading it will say what is wrong.
  }
}

void Outputs::noteOutput(const std::string& path, bool holdsSpecification) {
  if (path.empty()) return;
  const std::string identity = identityOfOutput(path);
  outputs_.insert(identity);
  if (holdsSpecification) specifications_.insert(identity);
  outputPaths_.push_back(path);
}

std::string Outputs::clashOf(const std::string& path) const {
  const std::string identity = identityOfOutput(path);
  if (identity.empty()) return "";
  if (inputs_.contains(identity))
    return fmt::format("'{}' is an input and cannot also be an output", path);
  if (outputs_.count(identity) > 1) {
    return "two outputs would go to " +
           (identity == kStandardOutput ? "standard output" : "'" + path + "'");
  }
  // A slip such as `--report other.casm` must not cost a specification either.
  const bool named =
      hasExtension(path, ".casm") || (!isStream(path) && hasExtension(resolved(path), ".casm"));
  return named && !specifications_.contains(identity)
             ? fmt::format("'{}' is the name of a specification, not of an output", path)
             : "";
}

void Outputs::requireNoClash() const {
  for (const std::string& path : outputPaths_) {
    if (const std::string clash = clashOf(path); !clash.empty()) throw InputError(clash);
  }
}

bool Outputs::isFree(const std::string& path) const {
  return !inputs_.contains(identityOfFile(path)) &&
         std::none_of(outputPaths_.begin(), outputPaths_.end(),
                      [&](const std::string& other) { return isSameFile(path, other); });
}

}  // namespace casm::cli
