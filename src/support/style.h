#pragma once

#include <string>
#include <string_view>

namespace casm {

/// Colours text, or leaves it alone.
class Style {
 public:
  Style() = default;
  /// Colour only on a terminal, and only if NO_COLOR does not forbid it.
  static Style forDescriptor(int descriptor);

  std::string bold(std::string_view text) const { return paint("1", text); }
  std::string faint(std::string_view text) const { return paint("2", text); }
  std::string red(std::string_view text) const { return paint("1;31", text); }
  std::string green(std::string_view text) const { return paint("1;32", text); }
  std::string yellow(std::string_view text) const { return paint("1;33", text); }
  std::string cyan(std::string_view text) const { return paint("36", text); }

 private:
  std::string paint(std::string_view code, std::string_view text) const;

  bool enabled_ = false;
};

}  // namespace casm
