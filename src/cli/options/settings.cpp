#include "cli/options/settings.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/options/table.h"
#include "support/text.h"

namespace casm::cli {
namespace {

struct GivenOption {
  batch::Setting setting;
  std::string value{};
};

std::string subjectOf(const OptionInfo& option, const std::string& value) {
  if (option.name == "--define" || option.name == "--map")
    return option.name + " " + trimmed(value.substr(0, value.find('=')));
  // The abstract files of a job stand in place of those of the defaults.
  return option.isRepeatable() && option.name != "--refines" ? "" : option.name;
}

std::vector<GivenOption> optionsIn(const std::vector<std::string>& words) {
  std::vector<GivenOption> given;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    GivenOption& entry = given.emplace_back(GivenOption{{{word}, ""}});
    const bool isLong = word.starts_with("--");
    const std::string name = word.substr(0, isLong ? word.find('=') : 2);
    const OptionInfo* option = findOption(name);
    if (option == nullptr) continue;
    if (word != name) {
      entry.value = word.substr(name.size() + (isLong ? 1 : 0));
    } else if (!option->value.empty() && i + 1 < words.size()) {
      entry.value = entry.setting.words.emplace_back(words[++i]);
    }
    entry.setting.subject = subjectOf(*option, entry.value);
  }
  return given;
}

}  // namespace

std::vector<batch::Setting> settingsIn(const std::vector<std::string>& words) {
  std::vector<batch::Setting> settings;
  for (GivenOption& option : optionsIn(words)) settings.push_back(std::move(option.setting));
  return settings;
}

std::vector<std::string> describeVoidSettings(const std::vector<std::string>& words) {
  std::vector<GivenOption> given = optionsIn(words);
  std::erase_if(given, [](const GivenOption& option) {
    return option.setting.subject.empty() || option.setting.subject == "--refines";
  });
  const std::string noWitness = "--no-witness";
  const bool wantsNoWitness = std::ranges::any_of(
      given, [&](const GivenOption& option) { return option.setting.subject == noWitness; });
  std::vector<std::string> messages;
  for (const GivenOption& option : given) {
    const std::string& subject = option.setting.subject;
    const std::string& winner = subject == "--witness" && wantsNoWitness ? noWitness : subject;
    const auto last = std::find_if(given.rbegin(), given.rend(), [&](const GivenOption& other) {
      return other.setting.replaces(winner);
    });
    if (last->value != option.value)
      messages.push_back(fmt::format("'{}' is ignored in favour of '{}'",
                                     join(option.setting.words, " "),
                                     join(last->setting.words, " ")));
  }
  return messages;
}

}  // namespace casm::cli
