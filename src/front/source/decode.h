#pragma once

#include <string>
#include <string_view>

namespace casm::front {

/// Stands for a byte that is not UTF-8. The lexer allows it in comments only: nothing says which
/// code page it is from, and a guess could change the meaning of a name or a string.
constexpr std::string_view kReplacementCharacter = "\xef\xbf\xbd";

/// Turns a file as an editor saved it (UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
/// any line ending) into valid UTF-8 with "\n" line endings.
std::string decodeText(std::string_view bytes);

}  // namespace casm::front
