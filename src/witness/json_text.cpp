// JSON to and from text.
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "front/source/decode.h"
#include "support/files.h"
#include "support/text.h"
#include "witness/json.h"

namespace casm::witness {
namespace {

std::string compact(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

bool isFlat(const Json& json) {
  return std::none_of(json.begin(), json.end(), [](const Json& part) {
    return part.is_object() || (part.is_array() && !isFlat(part));
  });
}

void append(const Json& json, size_t indent, std::string& text) {
  if (!json.is_structured() || json.empty()) {
    text += compact(json);
    return;
  }
  const bool oneLine = indent > 2 && isFlat(json);
  text += json.is_object() ? '{' : '[';
  for (auto entry = json.begin(); entry != json.end(); ++entry) {
    if (entry != json.begin()) text += oneLine ? ", " : ",";
    if (!oneLine) text += '\n' + std::string(indent + 2, ' ');
    if (json.is_object()) text += compact(entry.key()) + ": ";
    append(*entry, indent + 2, text);
  }
  if (!oneLine) text += '\n' + std::string(indent, ' ');
  text += json.is_object() ? '}' : ']';
}

}  // namespace

std::string formatJson(const Json& json) {
  std::string text;
  append(json, 0, text);
  return text + '\n';
}

Json parseJsonFile(const std::string& path) {
  constexpr int kDeepest = 10'000;
  const std::string text = front::decodeText(readFile(path));
  try {
    // The parser itself needs no stack, but copying what it builds does.
    int depth = 0;
    bool quoted = false;
    for (size_t i = 0; i < text.size(); ++i) {
      if (quoted && text[i] == '\\')
        ++i;
      else if (text[i] == '"')
        quoted = !quoted;
      else if (!quoted && (text[i] == '[' || text[i] == '{') && ++depth > kDeepest)
        throw InputError(fmt::format("'{}' is nested too deeply", path));
      else if (!quoted && (text[i] == ']' || text[i] == '}'))
        --depth;
    }
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(fmt::format("'{}' is not valid JSON: {}", path,
                                 abbreviate(message.substr(message.find(']') + 2), 200)));
  }
}

}  // namespace casm::witness
