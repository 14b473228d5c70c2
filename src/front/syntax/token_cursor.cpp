#include "front/syntax/token_cursor.h"

#include <fmt/core.h>

#include <array>

#include "support/deep_stack.h"
#include "support/limits.h"
#include "support/text.h"

namespace casm::front {

const Token& TokenCursor::next() {
  const Token& token = peek();
  if (!atEnd()) ++position_;
  return token;
}

bool TokenCursor::accept(std::string_view symbol) {
  if (!at(symbol)) return false;
  next();
  return true;
}

void TokenCursor::expect(std::string_view symbol) {
  if (accept(symbol)) return;
  std::string hint = suggest(peek().text, {std::string(symbol)});
  if (at("|") && peek(1).is("|")) hint = "write 'or' for '||'";
  expected(fmt::format("'{}'", symbol), hint);
}

void TokenCursor::expectClosingAngle() {
  if (!at(">=")) return expect(">");
  Token& token = tokens_[position_];
  token.text.remove_prefix(1);
  ++token.span.begin;
}

std::string TokenCursor::identifier(std::string_view role) {
  if (atIdentifier()) return std::string(next().text);
  const bool keyword = peek().kind == TokenKind::Symbol && std::isalpha(peek().text[0]) != 0;
  expected(role, keyword ? fmt::format("'{}' is a keyword", peek().text) : "");
}

Span TokenCursor::since(Span start) const {
  const Span last = tokens_[position_ == 0 ? 0 : position_ - 1].span;
  return last.end >= start.begin ? start.through(last) : start;
}

std::string TokenCursor::textOf(Span span) const {
  std::string text;
  auto end = span.begin;
  auto token = std::ranges::partition_point(
      tokens_, [&](const Token& each) { return each.span.begin < span.begin; });
  for (; token != tokens_.end() && token->span.begin < span.end; ++token) {
    if (token->span.begin > end) text += ' ';
    text += token->text;
    end = token->span.end;
  }
  return abbreviate(text, 60);
}

/// The parser has taken the box of TLA+ for an empty list, or finds a diamond where a term begins.
bool TokenCursor::atBoxOrDiamond() const {
  const auto was = [this](size_t back, std::string_view text) {
    return position_ >= back && tokens_[position_ - back].is(text);
  };
  if (at("<")) return peek(1).is(">");
  if (at(">")) return was(1, "<") && was(2, "]") && was(3, "[");
  return was(1, "]") && was(2, "[") && !was(3, ":=") && !was(3, "=") && !was(3, "!=") &&
         (at("(") || atIdentifier());
}

std::string TokenCursor::foreignSyntaxHint() const {
  static constexpr const char* kMembership =
      "'in' is no operator: for 'x in S' write 'exists e in S with e = x'";
  struct Habit {
    std::string_view before;  ///< The previous token; empty for any.
    std::string_view found;   ///< Likewise.
    const char* hint;
  };
  static constexpr std::array<Habit, 17> kHabits = {{
      {"", ";", "CASM has no ';': put rules in '{ }' (parallel) or '{| |}' (sequential)"},
      {"", "in", kMembership},
      {"", "notin", kMembership},

      {"", "mod", "write '%' for 'mod'"},
      {"", "div", "write '/' for 'div'"},
      {"", "endif", "CASM has no 'endif': put several rules in '{ }'"},
      {"", "elseif", "write 'else if'"},
      {"", "elif", "write 'else if'"},
      {"for", "", "write 'forall i in [1..9] do RULE', or a 'while' loop"},
      {"<", ">", "write '!=' for '<>'"},
      {"", "..", "a range stands in square brackets: [1..9]"},
      {"in", "{", "write a list as [1, 2], and a range as [1..9]"},
      {"[", "", "an index stands in parentheses, f(1), and a ranged type is Integer'[0..9]"},
      {"", "+", "an update is written 'x := x + 1'"},
      {"", "-", "an update is written 'x := x - 1'"},
      {"+", "=", "an update is written 'x := x + 1'"},
      {"-", "=", "an update is written 'x := x - 1'"},
  }};
  if (at("not") && peek(1).is("in")) return kMembership;
  if (atBoxOrDiamond()) return "for '[]P' write 'always( P )', and for '<>P' 'eventually( P )'";
  const std::string_view before = position_ == 0 ? "" : tokens_[position_ - 1].text;
  for (const Habit& habit : kHabits) {
    if ((habit.before.empty() || habit.before == before) &&
        (habit.found.empty() || habit.found == peek().text))
      return habit.hint;
  }
  return "";
}

void TokenCursor::expected(std::string_view what, std::string hint) {
  if (std::string habit = foreignSyntaxHint(); !habit.empty()) hint = std::move(habit);
  const std::string found =
      atEnd() ? "the end of the text" : "'" + abbreviate(peek().text, 40) + "'";
  fail(peek().span, fmt::format("expected {}, found {}", what, found), std::move(hint));
}

void TokenCursor::fail(Span span, std::string message, std::string hint) {
  diagnostics_.error(span, std::move(message), std::move(hint));
  if (diagnostics_.full()) throw FatalSyntaxError{};
  throw SyntaxError{};
}

TokenCursor::Nested::Nested(TokenCursor& cursor) : cursor_(cursor) {
  if (cursor.nesting_ >= limits::kNesting || stackIsLow()) {
    cursor.tooDeep(fmt::format("nested deeper than the limit of {} levels", limits::kNesting));
  }
  ++cursor.nesting_;
}

void TokenCursor::lengthenChain() {
  if (++chain_ > limits::kChainLength) {
    tooDeep(fmt::format("this term has more than the limit of {} operators", limits::kChainLength));
  }
}

void TokenCursor::tooDeep(const std::string& message) {
  diagnostics_.error(peek().span, message, "move parts of it into definitions of their own");
  throw FatalSyntaxError{};
}

}  // namespace casm::front
