#include "support/style.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>

namespace casm {

Style Style::forDescriptor(int descriptor) {
  const char* forbidden = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  Style style;
  style.enabled_ = isatty(descriptor) != 0 && (forbidden == nullptr || *forbidden == '\0') &&
                   (terminal == nullptr || std::string_view(terminal) != "dumb");
  return style;
}

std::string Style::paint(std::string_view code, std::string_view text) const {
  return enabled_ ? fmt::format("\x1b[{}m{}\x1b[0m", code, text) : std::string(text);
}

}  // namespace casm
