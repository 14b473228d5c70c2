#include "batch/folders.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <set>

#include "front/loader.h"
#include "front/project.h"
#include "front/source/decode.h"
#include "front/syntax/lexer.h"
#include "support/files.h"
#include "support/limits.h"
#include "support/text.h"

namespace casm::batch {
namespace {

namespace fs = std::filesystem;

struct Outline {
  bool hasAgents = true;
  bool imports = false;
};

/// A file that cannot be read counts as a specification, so that its job says what is wrong.
Outline outlineOf(const fs::path& file) {
  try {
    front::Sources sources;
    front::Diagnostics ignored;
    const auto tokens =
        front::tokenize(sources,
                        sources.add(file, front::decodeText(readFile(file, limits::kFileBytes))),
                        ignored)
            .tokens;
    const auto has = [&](std::string_view keyword) {
      return std::any_of(tokens.begin(), tokens.end(),
                         [&](const front::Token& token) { return token.is(keyword); });
    };
    return {has("init"), has("import")};
  } catch (const InputError&) {
    return {};
  }
}

class Walk {
 public:
  explicit Walk(const Warn& warn) : warn_(warn) {}

  /// Links come last, so that a specification goes by its plain name if it has one.
  std::vector<fs::path> run(const fs::path& top) {
    for (linked_.push_back(top); !linked_.empty(); linked_.pop_front()) visit(linked_.front());
    return std::move(specs_);
  }

 private:
  void visit(const fs::path& folder) {
    if (!visited_.insert(fs::canonical(folder)).second) return;
    if (fs::exists(front::projectFileIn(folder))) return specs_.push_back(folder);
    std::vector<fs::directory_entry> entries(fs::directory_iterator(folder), {});
    std::sort(entries.begin(), entries.end());
    for (const fs::directory_entry& entry : entries) {
      const std::string path = entry.path();
      if (entry.path().filename().string().starts_with('.')) continue;
      std::error_code broken;
      const fs::file_status status = entry.status(broken);
      if (is_directory(status) && entry.is_symlink()) {
        linked_.push_back(entry);
      } else if (is_directory(status)) {
        visit(entry);
      } else if (hasExtension(path, ".casm") && is_other(status)) {
        warn_(fmt::format("'{}' is left out: it is not a regular file", path));
      } else if (hasExtension(path, ".casm")) {
        specs_.push_back(entry);
      } else if (!exists(status)) {
        warn_(fmt::format("'{}' is left out: it is a link that leads nowhere", path));
      }
    }
  }

  const Warn& warn_;
  std::deque<fs::path> linked_;
  std::set<fs::path> visited_;
  std::vector<fs::path> specs_;
};

}  // namespace

std::vector<std::string> filesLoadedBy(const std::string& spec) {
  std::error_code ignored;
  const bool project = fs::is_directory(spec, ignored) || !hasExtension(spec, ".casm");
  if (fs::is_other(spec, ignored)) return {};
  if (!project && !outlineOf(spec).imports) return {spec};
  const front::Loaded loaded = front::parseProgram({spec});
  std::vector<std::string> files;
  for (const front::SourceFile& file : loaded.program->sources.files()) files.push_back(file.path);
  return files;
}

std::vector<fs::path> specificationsIn(const fs::path& folder, const Warn& warn) {
  std::vector<fs::path> specs = Walk(warn).run(folder);
  std::set<fs::path> agentless;
  std::set<fs::path> imported;
  for (const fs::path& spec : specs) {
    const Outline outline = fs::is_directory(spec) ? Outline{} : outlineOf(spec);
    if (!outline.hasAgents) agentless.insert(spec);
    if (!outline.imports) continue;
    const std::vector<std::string> files = filesLoadedBy(spec);
    for (size_t i = 1; i < files.size(); ++i) imported.insert(fs::weakly_canonical(files[i]));
  }
  std::erase_if(specs, [&](const fs::path& spec) {
    return agentless.contains(spec) && imported.contains(fs::weakly_canonical(spec));
  });
  return specs;
}

}  // namespace casm::batch
