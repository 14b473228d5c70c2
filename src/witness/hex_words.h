#pragma once

#include <string>
#include <string_view>

namespace casm::witness {

/// The text with each binary literal of more than a byte in hexadecimal. That loses the width, so
/// it is for people only. Strings, and a literal that was cut short, stay as they are.
std::string withHexWords(std::string_view text);

}  // namespace casm::witness
