#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "front/source/diagnostics.h"
#include "front/source/sources.h"

namespace casm::front {

enum class TokenKind : uint8_t {
  End,
  Identifier,
  Symbol,  ///< A keyword or punctuation.
  Integer,
  Binary,
  Rational,
  Decimal,
  String,
  Annotation,  ///< The keyword of a `//@` comment. Its term follows as ordinary tokens.
};

struct Token {
  TokenKind kind = TokenKind::End;
  Span span;
  std::string_view text;

  bool is(std::string_view symbol) const { return kind == TokenKind::Symbol && text == symbol; }
};

/// Annotations are kept apart, since a comment may stand between any two tokens.
struct Annotation {
  size_t nextToken;           ///< The index of the token after the comment.
  std::vector<Token> tokens;  ///< From the keyword to End.
};

struct TokenList {
  std::vector<Token> tokens;  ///< The last one is End.
  std::vector<Annotation> annotations;
};

TokenList tokenize(const Sources& sources, uint32_t file, Diagnostics& diagnostics);

/// The text that a string token stands for.
std::string stringValue(std::string_view token);

const std::vector<std::string>& keywords();

}  // namespace casm::front
