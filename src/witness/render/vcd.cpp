#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "support/text.h"
#include "witness/render/renderings.h"
#include "witness/render/timeline.h"

namespace casm::witness {
namespace {

using front::TypeKind;

std::string identifierCode(size_t number) {
  constexpr size_t kLetters = 26;
  std::string code(1, static_cast<char>('a' + number % kLetters));
  return number < kLetters ? code : identifierCode(number / kLetters) + code;
}

/// A name ends at a space, and `$`, `[` and `.` mean something to viewers. Letters beyond ASCII
/// stay as they are, in UTF-8.
std::string plainName(std::string_view text) {
  std::string name = printable(text);
  std::erase(name, ' ');
  std::replace_if(
      name.begin(), name.end(),
      [](unsigned char c) {
        return c < 0x80 && std::isalnum(c) == 0 &&
               std::string_view("(),-").find(c) == std::string_view::npos;
      },
      '_');
  return name;
}

/// The bits of a value. What is not a number is shown as ASCII, which viewers can display.
BigInt bitsOf(const Value& value, const front::Type& type, const front::Program& program) {
  if (front::isDiscrete(type)) return value.number();
  constexpr size_t kLongestText = 256;
  BigInt code = 0;
  for (const char byte : interp::show(value, type, program).substr(0, kLongestText))
    code = (code << 8) + static_cast<unsigned char>(byte);
  return code;
}

}  // namespace

std::string toVcd(const front::Program& program, const Run& run) {
  const Timeline timeline(program, run);
  const auto typeOf = [&](size_t location) -> const front::Type& {
    return *timeline.locations[location].function->result;
  };
  std::vector<size_t> widths;
  for (size_t i = 0; i < timeline.locations.size(); ++i) {
    const auto bounds = front::ordinalBounds(typeOf(i));
    widths.push_back(typeOf(i).is(TypeKind::Integer)
                         ? 32
                         : std::max<size_t>(bounds ? bounds->high.bitLength() : 8, 1));
  }
  for (const auto& changes : timeline.states) {
    for (const auto& [location, value] : changes) {
      if (!value || !value->defined()) continue;
      const size_t sign = typeOf(location).is(TypeKind::Integer) ? 1 : 0;
      widths[location] =
          std::max(widths[location], bitsOf(*value, typeOf(location), program).bitLength() + sign);
    }
  }

  std::string text =
      "$version casm-bmc $end\n$comment One time unit is one step. x is undef; z is an arbitrary "
      "value that the run does not read. $end\n";
  for (const front::Definition* definition : program.definitions) {
    if (definition->enumerators.size() < 2) continue;
    text += "$comment " + plainName(definition->fullName) + ":";
    for (size_t i = 0; i < definition->enumerators.size(); ++i)
      text += fmt::format(" {}={}", i, plainName(definition->enumerators[i]));
    text += " $end\n";
  }
  text += "$timescale 1 s $end\n$scope module casm $end\n";
  std::set<std::string> names;
  for (size_t i = 0; i < timeline.locations.size(); ++i) {
    std::string name = plainName(interp::showLocation(*timeline.locations[i].function,
                                                      timeline.locations[i].arguments, program));
    while (!names.insert(name).second) name += fmt::format("_{}", i);
    const bool real = typeOf(i).is(TypeKind::Decimal);
    text += fmt::format("$var {} {} {} {} $end\n",
                        real ? "real" : (typeOf(i).is(TypeKind::Integer) ? "integer" : "reg"),
                        real ? 64 : widths[i], identifierCode(i), name);
  }
  text += "$upscope $end\n$enddefinitions $end\n";
  for (size_t number = 0; number < timeline.states.size(); ++number) {
    text += fmt::format("#{}\n{}", number, number == 0 ? "$dumpvars\n" : "");
    for (const auto& [location, value] : timeline.states[number]) {
      const bool known = value && value->defined();
      std::string bits = value ? "x" : "z";
      if (typeOf(location).is(TypeKind::Decimal)) {
        bits = known ? fmt::format("r{} ", value->decimal()) : "rnan ";
      } else {
        if (known)
          bits = bitsOf(*value, typeOf(location), program).wrapped(widths[location]).toString(2);
        if (widths[location] > 1) bits = fmt::format("b{} ", bits);
      }
      text += bits + identifierCode(location) + "\n";
    }
    if (number == 0) text += "$end\n";
  }
  return text + fmt::format("#{}\n", timeline.states.size());
}

}  // namespace casm::witness
