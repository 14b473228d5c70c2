#include "support/numbers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace casm {

std::string decimalText(double value) {
  std::string text = fmt::format("{}", value);
  if (std::isfinite(value) && text.find('.') == std::string::npos) {
    text.insert(std::min(text.find('e'), text.size()), ".0");
  }
  return text;
}

}  // namespace casm
