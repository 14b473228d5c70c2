#include "differential/mutants/corpus.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <sstream>
#include <vector>

#include "support/files.h"

namespace casm::test {
namespace {

namespace fs = std::filesystem;
using Suite = std::vector<std::string>;

std::vector<fs::path> corpusFolders() {
  const char* given = std::getenv("CASM_SPECIFICATIONS");
  const fs::path source = CASM_SOURCE_DIR;
  if (given == nullptr) return {source / "models", source.parent_path() / "shared"};
  std::vector<fs::path> folders;
  std::istringstream list(given);
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!fs::is_directory(folder)) throw InputError("'" + folder + "' is not a folder");
    folders.emplace_back(folder);
  }
  return folders;
}

/// Each sub-folder is a suite, so that one with many files does not crowd out the others.
std::vector<Suite> findSuites() {
  constexpr uintmax_t kMostBytes = 4000;
  std::map<fs::path, Suite> byFolder;
  for (const fs::path& root : corpusFolders()) {
    if (!fs::is_directory(root)) continue;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(root)) {
      if (entry.path().extension() != ".casm" || !entry.is_regular_file() ||
          entry.file_size() > kMostBytes)
        continue;
      byFolder[root / *entry.path().parent_path().lexically_relative(root).begin()].push_back(
          entry.path());
    }
  }
  std::vector<Suite> suites;
  for (auto& [folder, files] : byFolder) {
    constexpr size_t kFilesPerShare = 10;
    constexpr size_t kMostShares = 4;
    std::ranges::sort(files);
    suites.insert(suites.end(), std::min(1 + files.size() / kFilesPerShare, kMostShares), files);
  }
  if (suites.empty()) throw InputError("there is no specification to mutate");
  return suites;
}

}  // namespace

std::string drawSpecificationFile(Dice& dice) {
  static const std::vector<Suite> suites = findSuites();
  return dice.among(suites[dice.below(suites.size())]);
}

}  // namespace casm::test
