#include "front/source/yaml_file.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <vector>

#include "front/source/decode.h"
#include "support/files.h"
#include "support/limits.h"
#include "support/text.h"

namespace casm::front {
namespace {

using YAML::anchor_t;
using YAML::Mark;

/// Follows the parser's events, since the tree has already lost what is looked for.
class Strictness final : public YAML::EventHandler {
 public:
  void OnDocumentStart(const Mark& mark) override { document_ = mark; }
  void OnDocumentEnd() override { ++documents_; }
  void OnNull(const Mark& /*mark*/, anchor_t /*anchor*/) override { advance(); }
  void OnAlias(const Mark& /*mark*/, anchor_t /*anchor*/) override { content(); }
  void OnScalar(const Mark& mark, const std::string& /*tag*/, anchor_t /*anchor*/,
                const std::string& text) override {
    if (text.find(kReplacementCharacter) != std::string::npos)
      throw YAML::Exception(
          mark, "this text is not UTF-8, UTF-16 or UTF-32; save the file in one of them");
    if (!open_.empty() && open_.back().isMap && open_.back().entries % 2 == 0) {
      const auto [first, added] = open_.back().keys.emplace(text, mark.line + 1);
      if (!added) {
        throw YAML::Exception(
            mark,
            fmt::format(
                "the key '{}' is already given in line {}; a new entry of a list begins with '-'",
                abbreviate(text, 80), first->second));
      }
    }
    content();
  }
  void OnSequenceStart(const Mark& /*mark*/, const std::string& /*tag*/, anchor_t /*anchor*/,
                       YAML::EmitterStyle::value /*style*/) override {
    content();
    open_.push_back({false});
  }
  void OnSequenceEnd() override { open_.pop_back(); }
  void OnMapStart(const Mark& /*mark*/, const std::string& /*tag*/, anchor_t /*anchor*/,
                  YAML::EmitterStyle::value /*style*/) override {
    content();
    open_.push_back({true});
  }
  void OnMapEnd() override { open_.pop_back(); }

 private:
  struct Collection {
    bool isMap;
    size_t entries = 0;  ///< Keys and values count one each.
    std::map<std::string, int> keys{};
  };

  void advance() {
    if (!open_.empty()) ++open_.back().entries;
  }
  void content() {
    if (documents_ > 0)
      throw YAML::Exception(document_,
                            "a second document begins here; put everything into the first");
    advance();
  }

  std::vector<Collection> open_;
  size_t documents_ = 0;
  Mark document_;
};

/// The parser's own words for a tab or a no-break space are obscure. It may stumble a line late.
std::optional<std::string> faultOfSpacing(const std::string& text, int line) {
  std::istringstream lines(text);
  std::string previous;
  std::string content;
  for (int i = 0; i <= line; ++i) {
    previous = std::move(content);
    std::getline(lines, content);
  }
  if (content.find('\t') == content.find_first_not_of(' ') &&
      content.find('\t') != std::string::npos)
    return "this line is indented with a tab; YAML takes only spaces";
  if ((previous + content).find("\u00a0") != std::string::npos)
    return "there is a no-break space in this line or the one before; use plain ones";
  return std::nullopt;
}

}  // namespace

bool isYamlName(const std::string& path) {
  return hasExtension(path, ".yml") || hasExtension(path, ".yaml");
}

YamlFile::YamlFile(std::string path) : path_(std::move(path)) {
  const std::string text = decodeText(readFile(path_, limits::kFileBytes));
  try {
    constexpr int kMostDocuments = 100;  // the parser finds empty ones for ever after a stray comma
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    Strictness strictness;
    for (int documents = 0; parser.HandleNextDocument(strictness); ++documents) {
      if (documents == kMostDocuments) fail(0, "there is stray text outside the document");
    }
    root_ = YAML::Load(text);
  } catch (const YAML::Exception& error) {
    fail(error.mark.line, faultOfSpacing(text, error.mark.line).value_or(error.msg));
  }
}

void YamlFile::fail(int line, const std::string& message) const {
  throw InputError(fmt::format("{}:{}: {}", path_, std::max(line, 0) + 1, message));
}

}  // namespace casm::front
