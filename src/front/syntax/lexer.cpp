#include "front/syntax/lexer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>

#include "front/source/decode.h"
#include "front/syntax/annotations.h"
#include "support/limits.h"
#include "support/text.h"

namespace casm::front {
namespace {

/// Longer symbols come first, so that the first match is the longest.
constexpr std::array<std::string_view, 33> kPunctuation = {
    "{|", "|}", ":=", "::", "..", "->", "=>", "!=", "<=", ">=", "+", "-", "*", "/", "%", "^", "=",
    "<",  ">",  "(",  ")",  "[",  "]",  "{",  "}",  ":",  "|",  "@", ",", ".", "'", ";", "_"};

/// Spaces that word processors and web pages leave in pasted text.
constexpr std::array<std::string_view, 12> kSpaces = {" ",      "\t",     "\n",     "\f",
                                                      "\u00a0", "\u2002", "\u2003", "\u2009",
                                                      "\u200b", "\u202f", "\u3000", "\ufeff"};

/// Characters that look like CASM's but are not, with the remedy.
constexpr std::array<std::pair<std::string_view, std::string_view>, 20> kLookalikes = {{
    {"==", "="},      {"&&", "and"},    {"!", "not"},     {"&", "and"},     {"/\\", "and"},
    {"\\/", "or"},    {"~", "not"},     {"#", "//"},      {"\u201c", "\""}, {"\u201d", "\""},
    {"\u2018", "'"},  {"\u2019", "'"},  {"\u2013", "-"},  {"\u2014", "-"},  {"\u2212", "-"},
    {"\u2192", "->"}, {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"\u2026", ".."},
}};

bool isDigit(char c) { return c >= '0' && c <= '9'; }

class Lexer {
 public:
  Lexer(std::string_view text, uint32_t file, Diagnostics& diagnostics)
      : text_(text), file_(file), diagnostics_(diagnostics) {}

  TokenList run() {
    while (offset_ < text_.size() && !diagnostics_.full()) {
      if (startsWith("//@")) {
        annotation();
      } else {
        step(result_.tokens);
      }
      if (result_.tokens.size() > limits::kTokens) {
        diagnostics_.error(since(offset_),
                           fmt::format("the file has more than {} tokens", limits::kTokens));
        result_.tokens.clear();
        break;
      }
    }
    result_.tokens.push_back(endToken(result_.tokens));
    return std::move(result_);
  }

 private:
  char peek(size_t ahead = 0) const {
    return offset_ + ahead < text_.size() ? text_[offset_ + ahead] : '\0';
  }
  bool startsWith(std::string_view prefix) const {
    return peek() == prefix[0] && text_.substr(offset_).starts_with(prefix);
  }
  Span since(size_t start) const {
    return {file_, static_cast<uint32_t>(start), static_cast<uint32_t>(offset_)};
  }
  size_t lineEnd() const { return std::min(text_.find('\n', offset_), text_.size()); }

  Token endToken(const std::vector<Token>& tokens) const {
    const uint32_t end = tokens.empty() ? 0 : tokens.back().span.end;
    return {TokenKind::End, {file_, end, end}, ""};
  }

  size_t spaceLength() const {
    for (const std::string_view space : kSpaces) {
      if (startsWith(space)) return space.size();
    }
    return 0;
  }

  const std::pair<std::string_view, std::string_view>* lookalike() const {
    if (startsWith("!=")) return nullptr;
    const auto* found = std::find_if(kLookalikes.begin(), kLookalikes.end(),
                                     [&](const auto& entry) { return startsWith(entry.first); });
    return found == kLookalikes.end() ? nullptr : found;
  }

  bool atNameCharacter() const {
    const char c = peek();
    if (static_cast<unsigned char>(c) >= 0x80) {
      return spaceLength() == 0 && !startsWith(kReplacementCharacter) && lookalike() == nullptr;
    }
    return isDigit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }

  std::string_view name() {
    const size_t start = offset_;
    while (atNameCharacter()) ++offset_;
    return text_.substr(start, offset_ - start);
  }

  /// Consumes one space, comment or token.
  void step(std::vector<Token>& tokens) {
    const size_t start = offset_;
    const auto emit = [&](TokenKind kind) {
      tokens.push_back({kind, since(start), text_.substr(start, offset_ - start)});
    };
    if (const size_t length = spaceLength(); length > 0) {
      offset_ += length;
    } else if (startsWith("//")) {
      offset_ = lineEnd();
      warnOfNearAnnotations(start);
    } else if (startsWith("/*")) {
      blockComment();
      warnOfNearAnnotations(start);
    } else if (isDigit(peek())) {
      emit(number(!tokens.empty() && tokens.back().is(".")));
    } else if (peek() == '"') {
      string();
      emit(TokenKind::String);
    } else if (atNameCharacter()) {
      static const std::unordered_set<std::string_view> reserved(keywords().begin(),
                                                                 keywords().end());
      const std::string_view word = name();
      emit(word == "_" || reserved.contains(word) ? TokenKind::Symbol : TokenKind::Identifier);
    } else if (startsWith("~>")) {
      offset_ += 2;
      diagnostics_.error(since(start), "'~>' is not CASM", "for 'P ~> Q' write 'leadsto( P, Q )'");
      tokens.push_back({TokenKind::Symbol, since(start), "implies"});
    } else if (const auto* mistake = lookalike()) {
      offset_ += mistake->first.size();
      diagnostics_.error(since(start), fmt::format("'{}' is not CASM", mistake->first),
                         fmt::format("write '{}'", mistake->second));
      if (mistake->second == "//") {
        offset_ = lineEnd();
      } else {
        tokens.push_back({TokenKind::Symbol, since(start), mistake->second});
      }
    } else if (punctuation()) {
      emit(TokenKind::Symbol);
    } else {
      strayCharacter();
    }
  }

  bool punctuation() {
    const auto* found = std::find_if(kPunctuation.begin(), kPunctuation.end(),
                                     [&](std::string_view symbol) { return startsWith(symbol); });
    if (found != kPunctuation.end()) offset_ += found->size();
    return found != kPunctuation.end();
  }

  void strayCharacter() {
    const size_t start = offset_;
    if (startsWith(kReplacementCharacter)) {
      offset_ += kReplacementCharacter.size();
      diagnostics_.error(since(start), "this character is not valid UTF-8",
                         "save the file as UTF-8");
      return;
    }
    const auto byte = static_cast<unsigned char>(text_[offset_++]);
    diagnostics_.error(since(start),
                       byte > ' ' && byte < 0x7f
                           ? fmt::format("unexpected character '{}'", text_[start])
                           : fmt::format("unexpected control character 0x{:02x}", byte));
  }

  void blockComment() {
    const size_t start = offset_;
    offset_ += 2;
    const size_t end = text_.find("*/", offset_);
    if (end == std::string_view::npos)
      diagnostics_.error(since(start), "this comment is never closed");
    offset_ = end == std::string_view::npos ? text_.size() : end + 2;
  }

  /// In the comment since `start`. A property that is taken for prose looks like one that holds.
  void warnOfNearAnnotations(size_t start) {
    const std::string_view upToHere = text_.substr(0, offset_);
    for (size_t end = start; start < offset_; start = end + 1) {
      end = std::min(upToHere.find('\n', start), offset_);
      const std::string kind = annotationMeantBy(text_.substr(start, end - start));
      if (kind.empty()) continue;
      diagnostics_.warning(
          {file_, static_cast<uint32_t>(start), static_cast<uint32_t>(end)},
          "this is a plain comment, so it is ignored",
          kind == "invariant"
              ? adviceOnAnnotation(kind)
              : fmt::format("begin it with '//@ {}', or with '// //@' to keep it switched off",
                            kind));
    }
  }

  void digits(std::string_view alphabet) {
    while (peek() == '\'' || alphabet.find(peek()) != std::string_view::npos) ++offset_;
  }

  /// After a dot only an index can follow, so that `t.1.2` is not `t` and `1.2`.
  TokenKind number(bool afterDot) {
    constexpr std::string_view kDecimal = "0123456789";
    const auto prefixed = [&](char letter, std::string_view alphabet) {
      if (afterDot || peek() != '0' || (peek(1) != letter && peek(1) != letter - 'a' + 'A') ||
          alphabet.find(peek(2)) == std::string_view::npos) {
        return false;
      }
      offset_ += 2;
      digits(alphabet);
      return true;
    };
    if (prefixed('b', "01") || prefixed('x', "0123456789abcdefABCDEF")) return TokenKind::Binary;
    if (prefixed('r', kDecimal)) {
      if (peek() == '/' && isDigit(peek(1))) {
        ++offset_;
        digits(kDecimal);
      }
      return TokenKind::Rational;
    }
    digits(kDecimal);
    if (afterDot || peek() != '.' || !isDigit(peek(1))) return TokenKind::Integer;
    ++offset_;
    while (isDigit(peek())) ++offset_;
    const size_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if ((peek() == 'e' || peek() == 'E') && isDigit(peek(1 + sign))) {
      offset_ += 1 + sign;
      while (isDigit(peek())) ++offset_;
    }
    return TokenKind::Decimal;
  }

  void string() {
    const size_t start = offset_++;
    while (peek() != '"') {
      const size_t here = offset_;
      if (offset_ >= text_.size() || peek() == '\n') {
        diagnostics_.error(since(start), "this string is not closed on its line");
        return;
      }
      if (startsWith(kReplacementCharacter) || peek() == '\0') {
        strayCharacter();
      } else if (text_[offset_++] == '\\' && offset_ < text_.size() && peek() != '\n') {
        if (std::string_view("nt\"\\").find(text_[offset_++]) == std::string_view::npos) {
          diagnostics_.error(since(here), "unknown escape in a string",
                             R"(the escapes are \n \t \" \\)");
        }
      }
    }
    ++offset_;
  }

  /// An annotation runs to its `;`, on further `//@` lines if need be.
  void annotation() {
    offset_ += 3;
    while (peek() != '\n' && spaceLength() > 0) offset_ += spaceLength();
    const size_t start = offset_;
    const std::string_view word = name();
    if (std::ranges::count(annotationKinds(), word) == 0) {
      if (word.empty()) offset_ = lineEnd();
      if (offset_ > start) {
        diagnostics_.warning(since(start),
                             fmt::format("'//@ {}' is ignored",
                                         abbreviate(text_.substr(start, offset_ - start), 40)),
                             adviceOnAnnotation(word));
      }
      offset_ = lineEnd();
      return;
    }
    std::vector<Token> tokens{{TokenKind::Annotation, since(start), word}};
    const bool bare = word == "fair";
    if (bare && peek() == ';') ++offset_;
    while (!bare && !tokens.back().is(";") && offset_ < text_.size() &&
           tokens.size() < limits::kTokens) {
      if (peek() == '\n') {
        offset_ = std::min(text_.find_first_not_of(" \t", offset_ + 1), text_.size());
        if (!startsWith("//@")) break;
        offset_ += 3;
      } else {
        step(tokens);
      }
    }
    if (bare || tokens.back().is(";")) restOfAnnotationLine();
    tokens.push_back(endToken(tokens));
    result_.annotations.push_back({result_.tokens.size(), std::move(tokens)});
  }

  void restOfAnnotationLine() {
    while (peek() != '\n' && spaceLength() > 0) offset_ += spaceLength();
    if (startsWith("//")) return;  // a comment, or the next annotation
    const size_t start = offset_;
    offset_ = lineEnd();
    if (offset_ > start) {
      diagnostics_.error(since(start), "text after the end of an annotation",
                         "start a new '//@' line");
    }
  }

  std::string_view text_;
  uint32_t file_;
  Diagnostics& diagnostics_;
  size_t offset_ = 0;
  TokenList result_;
};

}  // namespace

const std::vector<std::string>& keywords() {
  static const std::vector<std::string> all = {
      "CASM",   "init",     "derived", "enumeration", "rule",    "using",  "invariant",
      "import", "function", "defined", "seq",         "endseq",  "par",    "endpar",
      "skip",   "let",      "local",   "in",          "forall",  "choose", "iterate",
      "do",     "if",       "then",    "else",        "case",    "of",     "default",
      "holds",  "exists",   "with",    "as",          "while",   "undef",  "false",
      "true",   "and",      "or",      "xor",         "implies", "not"};
  return all;
}

TokenList tokenize(const Sources& sources, uint32_t file, Diagnostics& diagnostics) {
  return Lexer(sources.files()[file].text, file, diagnostics).run();
}

std::string stringValue(std::string_view token) {
  std::string value;
  for (size_t i = 1; i + 1 < token.size(); ++i) {
    char c = token[i];
    if (c == '\\') {
      c = token[++i];
      if (c == 'n') c = '\n';
      if (c == 't') c = '\t';
    }
    value += c;
  }
  return value;
}

}  // namespace casm::front
