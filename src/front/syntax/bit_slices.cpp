#include "front/syntax/bit_slices.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "front/syntax/rule_parser.h"

namespace casm::front {
namespace {

std::optional<unsigned> bitNumber(const Token& token) {
  uint16_t number = 0;
  const char* end = token.text.data() + token.text.size();
  if (token.kind != TokenKind::Integer) return std::nullopt;
  const auto [stop, error] = std::from_chars(token.text.data(), end, number);
  return stop == end && error == std::errc() ? std::optional<unsigned>(number) : std::nullopt;
}

std::string bitsOf(const std::string& word, const std::string& lowest, const std::string& count) {
  return lowest == "0" ? fmt::format("trunc( {}, {} )", word, count)
                       : fmt::format("trunc( shr( {}, {} ), {} )", word, lowest, count);
}

/// How far ahead the bracket closes, if it holds only a few tokens and no other bracket.
std::optional<size_t> closingBracket(const TokenCursor& in) {
  constexpr size_t kMostTokens = 12;
  for (size_t ahead = 2; ahead < kMostTokens && !in.peek(ahead).is("["); ++ahead) {
    if (in.peek(ahead).is(in.at("[") ? "]" : ")")) return ahead;
  }
  return std::nullopt;
}

/// A `[` after a term may also begin an attribute, the label of the next arm, or a method call.
bool isSubscript(const TokenCursor& in, Span word, size_t close) {
  const Token& after = in.peek(close + 1);
  const bool attribute =
      in.peek(1).kind != TokenKind::Integer && (startsDefinition(after) || after.is("["));
  return in.at("[") && in.peek().span.begin == word.end && !attribute && !after.is(":") &&
         !after.is(".");
}

}  // namespace

void refuseBitSlice(TokenCursor& in, Span word) {
  if (!in.at("[") && !in.at("(")) return;
  const std::optional<size_t> close = closingBracket(in);
  if (!close) return;
  const std::optional<unsigned> first = bitNumber(in.peek(1));
  const std::optional<unsigned> last = bitNumber(in.peek(3));
  const Token& between = in.peek(2);
  const bool subscript = isSubscript(in, word, *close);
  const bool range = *close == 4 && first && last &&
                     (between.is(":") || between.text == "downto" ||
                      (between.is("..") && (subscript || in.at("("))));
  if (!range && !subscript) return;

  const Span whole = word.through(in.peek(*close).span);
  const std::string name = in.textOf(word);
  if (name == "Integer" || name == "Binary") return;  // meant as a sized type
  const std::string inside = in.textOf(in.peek(1).span.through(in.peek(*close - 1).span));
  const bool updated = in.peek(*close + 1).is(":=");
  const std::string asWhole = "a word is updated as a whole, with 'and', 'or' and 'shl'";
  if (range) {
    const auto [low, high] = std::minmax(*first, *last);
    in.fail(whole, "CASM has no bit slices",
            updated
                ? asWhole
                : fmt::format("for the bits {} to {} write '{}'", high, low,
                              bitsOf(name, std::to_string(low), std::to_string(high - low + 1))));
  }
  for (size_t ahead = 1; ahead < *close; ++ahead) {
    if (!in.peek(ahead).is(":") && !in.peek(ahead).is("..")) continue;
    in.fail(whole, "CASM has no bit slices",
            updated ? asWhole : fmt::format("write '{}'", bitsOf(name, "LOWEST", "WIDTH")));
  }
  in.fail(
      whole, "CASM has no index in square brackets",
      fmt::format(
          "for a location of a function write '{}( {} )'; {}", name, inside,
          updated ? asWhole : fmt::format("for a bit of a word, '{}'", bitsOf(name, inside, "1"))));
}

}  // namespace casm::front
