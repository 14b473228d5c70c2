#include "front/source/decode.h"

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <iterator>

namespace casm::front {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

template <typename Unit>
std::string toUtf8(std::basic_string_view<Unit> units) {
  constexpr utf::code_point kByteOrderMark = 0xfeff;
  std::string text;
  text.reserve(units.size());
  utf::code_point previous = 0;
  for (auto next = units.begin(); next != units.end();) {
    const auto start = next;
    const utf::code_point point = utf::utf_traits<Unit>::decode(next, units.end());
    if (point == utf::illegal || point == utf::incomplete) {
      text += kReplacementCharacter;
      next = start + 1;
    } else if (point == '\r') {
      text += '\n';
    } else if (!(point == '\n' && previous == '\r') && !(point == kByteOrderMark && text.empty())) {
      utf::utf_traits<char>::encode(point, std::back_inserter(text));
    }
    previous = point;
  }
  return text;
}

template <typename Unit>
std::string decodeUnits(std::string_view bytes, bool bigEndian) {
  std::basic_string<Unit> units;
  for (size_t start = 0; start + sizeof(Unit) <= bytes.size(); start += sizeof(Unit)) {
    uint32_t unit = 0;
    for (size_t i = 0; i < sizeof(Unit); ++i) {
      const char byte = bytes[start + (bigEndian ? i : sizeof(Unit) - 1 - i)];
      unit = unit << 8U | static_cast<unsigned char>(byte);
    }
    units += static_cast<Unit>(unit);
  }
  return toUtf8<Unit>(units);
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return decodeUnits<char32_t>(bytes, false);
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return decodeUnits<char32_t>(bytes, true);
  // Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII.
  const bool firstIsZero = bytes.size() >= 2 && bytes[0] == 0;
  const bool secondIsZero = bytes.size() >= 2 && bytes[1] == 0;
  if (bytes.starts_with("\xfe\xff") || (firstIsZero && !secondIsZero)) {
    return decodeUnits<char16_t>(bytes, true);
  }
  if (bytes.starts_with("\xff\xfe") || (secondIsZero && !firstIsZero)) {
    return decodeUnits<char16_t>(bytes, false);
  }
  return toUtf8<char>(bytes);
}

}  // namespace casm::front
