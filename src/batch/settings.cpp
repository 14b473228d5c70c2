#include "batch/settings.h"

#include <algorithm>

namespace casm::batch {

bool Setting::replaces(const std::string& other) const {
  // A name without its module stands for that name in each module.
  const size_t name = subject.find(' ') + 1;
  return !subject.empty() &&
         (other == subject || (name > 0 && other.starts_with(subject.substr(0, name)) &&
                               other.ends_with("::" + subject.substr(name))));
}

std::vector<Setting> overlaid(std::vector<Setting> base, const std::vector<Setting>& above) {
  std::erase_if(base, [&](const Setting& earlier) {
    return std::ranges::any_of(
        above, [&](const Setting& later) { return later.replaces(earlier.subject); });
  });
  base.insert(base.end(), above.begin(), above.end());
  return base;
}

std::vector<std::string> wordsOf(const std::vector<Setting>& settings) {
  std::vector<std::string> words;
  for (const Setting& setting : settings)
    words.insert(words.end(), setting.words.begin(), setting.words.end());
  return words;
}

}  // namespace casm::batch
