#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "front/source/diagnostics.h"
#include "front/syntax/lexer.h"

namespace casm::front {

/// Unwinds the parser to a point where it can recover. The diagnostic is already recorded.
struct SyntaxError {};
/// Ends the parse of a file.
struct FatalSyntaxError {};

class TokenCursor {
 public:
  TokenCursor(std::vector<Token> tokens, Diagnostics& diagnostics)
      : tokens_(std::move(tokens)), diagnostics_(diagnostics) {}

  const Token& peek(size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  bool at(std::string_view symbol) const { return peek().is(symbol); }
  bool atEnd() const { return peek().kind == TokenKind::End; }
  /// `in` is a keyword and a name.
  bool atIdentifier() const { return peek().kind == TokenKind::Identifier || peek().is("in"); }
  size_t position() const { return position_; }

  const Token& next();
  bool accept(std::string_view symbol);
  void expect(std::string_view symbol);
  /// Also takes the first half of a `>=`, as in `List<Integer>= { ... }`.
  void expectClosingAngle();
  std::string identifier(std::string_view role = "a name");
  /// From `start` to the end of the last token taken.
  Span since(Span start) const;
  /// For a hint: the tokens within the span, on one line.
  std::string textOf(Span span) const;

  [[noreturn]] void expected(std::string_view what, std::string hint = "");
  [[noreturn]] void fail(Span span, std::string message, std::string hint = "");
  Diagnostics& diagnostics() { return diagnostics_; }

  /// Keeps track of how deep the tree gets, so that no pass over it can overflow the stack.
  class Nested {
   public:
    explicit Nested(TokenCursor& cursor);
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --cursor_.nesting_; }

   private:
    TokenCursor& cursor_;
  };
  /// Counts one link of an operator or call chain against the outermost term.
  void lengthenChain();
  void resetChain() { chain_ = 0; }

 private:
  /// What to write instead, if the tokens here are a habit from another language.
  bool atBoxOrDiamond() const;
  std::string foreignSyntaxHint() const;
  [[noreturn]] void tooDeep(const std::string& message);

  std::vector<Token> tokens_;
  Diagnostics& diagnostics_;
  size_t position_ = 0;
  size_t nesting_ = 0;
  size_t chain_ = 0;
};

}  // namespace casm::front
