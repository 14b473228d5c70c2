#pragma once

#include <string>
#include <vector>

namespace casm::batch {

/// One option with its value.
struct Setting {
  std::vector<std::string> words;  ///< As they were written.
  /// What it sets, such as "--bound" or "--define N". Empty if it only adds to what is there.
  std::string subject;

  /// Whether nothing is left of an earlier setting of `other`.
  bool replaces(const std::string& other) const;
};

/// `base` without what `above` sets anew, and then `above`.
std::vector<Setting> overlaid(std::vector<Setting> base, const std::vector<Setting>& above);

std::vector<std::string> wordsOf(const std::vector<Setting>& settings);

}  // namespace casm::batch
