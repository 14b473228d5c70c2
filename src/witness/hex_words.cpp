#include "witness/hex_words.h"

#include <algorithm>
#include <cctype>

#include "support/big_int.h"

namespace casm::witness {
namespace {

bool isPartOfName(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return std::isalnum(byte) != 0 || c == '_' || byte >= 0x80;
}

/// Of the string, name, number or other character that the text begins with.
size_t lengthOfToken(std::string_view text) {
  size_t length = 1;
  if (text[0] == '"') {
    while (length < text.size() && text[length] != '"') length += text[length] == '\\' ? 2 : 1;
    return std::min(length + 1, text.size());
  }
  while (isPartOfName(text[0]) && length < text.size() && isPartOfName(text[length])) ++length;
  return length;
}

bool isWideBinary(std::string_view token) {
  constexpr size_t kMostBinaryDigits = 8;
  return token.starts_with("0b") && token.size() - 2 > kMostBinaryDigits &&
         token.find_first_not_of("01", 2) == std::string_view::npos;
}

std::string hexOfBits(std::string_view bits) {
  const std::string digits = BigInt::parse(std::string(bits), 2)->toString(16);
  return "0x" + std::string((bits.size() + 3) / 4 - digits.size(), '0') + digits;
}

}  // namespace

std::string withHexWords(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view token = text.substr(0, lengthOfToken(text));
    text.remove_prefix(token.size());
    const bool whole = !text.starts_with("...");
    result += whole && isWideBinary(token) ? hexOfBits(token.substr(2)) : std::string(token);
  }
  return result;
}

}  // namespace casm::witness
