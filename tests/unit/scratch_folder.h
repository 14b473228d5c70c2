#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "support/files.h"

namespace casm::test {

/// A temporary folder that goes with the object.
class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "casm-bmc-unit-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw InputError("cannot make " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::string& path() const { return path_; }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& text) const {
    const std::filesystem::path file = std::filesystem::path(path_) / name;
    create_directories(file.parent_path());
    writeFile(file, text);
    return file;
  }

 private:
  std::string path_;
};

}  // namespace casm::test
