#include "front/syntax/annotations.h"

#include <algorithm>
#include <cctype>

#include "front/source/diagnostics.h"
#include "support/text.h"

namespace casm::front {
namespace {

/// Removes the characters of `set` from the front of `text`, and returns them.
std::string_view takeAny(std::string_view& text, std::string_view set) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(set));
  text.remove_prefix(taken.size());
  return taken;
}

std::string takeLowerCaseWord(std::string_view& text) {
  takeAny(text, " \t");
  std::string word;
  for (; !text.empty(); text.remove_prefix(1)) {
    const auto byte = static_cast<unsigned char>(text[0]);
    if (std::isalnum(byte) == 0 && byte != '_' && byte < 0x80) break;
    word += static_cast<char>(std::tolower(byte));
  }
  takeAny(text, " \t");
  return word;
}

/// Whether it is `NAME: ...;`, as prose hardly ever is.
bool isNamedTerm(std::string_view text) {
  return !takeLowerCaseWord(text).empty() && text.starts_with(':') &&
         text[text.find_last_not_of(" \t*/")] == ';';
}

}  // namespace

const std::vector<std::string>& annotationKinds() {
  static const std::vector<std::string> kinds = {
      "assume", "reach", "requires", "ensures", "loop_invariant", "property", "fairness", "fair"};
  return kinds;
}

std::string adviceOnAnnotation(std::string_view word) {
  if (word == "invariant")
    return "write 'invariant NAME = TERM' as a definition, or 'loop_invariant' before a loop";
  const std::string hint = suggest(word, annotationKinds());
  return hint.empty() ? "the annotations are " + join(annotationKinds()) +
                            "; a plain comment begins with '// '"
                      : hint;
}

std::string annotationMeantBy(std::string_view line) {
  const std::string_view marks = takeAny(line, "/*! \t");
  const bool marked = !takeAny(line, "@").empty();
  // A whole `//@` inside another comment was switched off on purpose.
  if (marked && marks.ends_with("//") && marks != "//" && marks != "///") return "";
  std::string word = takeLowerCaseWord(line);
  if (!marked) return (word == "property" || word == "reach") && isNamedTerm(line) ? word : "";
  if (word == "invariant" || std::ranges::count(annotationKinds(), word) > 0) return word;
  return nearest(word, annotationKinds());
}

}  // namespace casm::front
