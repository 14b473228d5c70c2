#include "front/check/word_advice.h"

#include <fmt/core.h>

#include <optional>
#include <tuple>

namespace casm::front {
namespace {

std::optional<BigInt> numberWritten(const Term& term) {
  if (term.kind == TermKind::Integer || term.kind == TermKind::Binary) return term.number;
  if (term.kind == TermKind::Unary && term.op == Operator::Negate &&
      term[0].kind == TermKind::Integer)
    return -term[0].number;
  return std::nullopt;
}

std::string wordLiteral(const BigInt& number, size_t width) {
  const bool hexadecimal = width % 4 == 0;
  const std::string digits = number.toString(hexadecimal ? 16 : 2);
  return (hexadecimal ? "0x" : "0b") +
         std::string((hexadecimal ? width / 4 : width) - digits.size(), '0') + digits;
}

std::string adviseNumber(const BigInt& number, const Type& word) {
  constexpr size_t kWidestLiteral = 64;
  const BigInt half = BigInt::powerOfTwo(word.width - 1);
  if (number < -half || number > BigInt::mask(word.width))
    return fmt::format("{} does not fit in a {}", number.toString(), word.name());
  const std::string cast = fmt::format("'{} as {}'", number.toString(), word.name());
  // A cast is undef unless the number fits as signed.
  const bool casts = number < half;
  if (casts && (number < 0 || word.width > kWidestLiteral)) return "write " + cast;
  return fmt::format("a word has as many bits as its digits: write '{}'{}",
                     wordLiteral(number, word.width), casts ? " or " + cast : "");
}

}  // namespace

std::string adviseWord(const Term& term, const Type& wanted) {
  if (!wanted.is(TypeKind::Binary)) return "";
  if (const std::optional<BigInt> number = numberWritten(term))
    return adviseNumber(*number, wanted);
  if (term.type->is(TypeKind::Integer))
    return fmt::format("cast the Integer: '( TERM ) as {}' is undef unless it fits as signed",
                       wanted.name());
  if (!term.type->is(TypeKind::Binary)) return "";
  return term.type->width < wanted.width
             ? fmt::format("widen the {1} with 'zext( TERM, {0} )' or 'sext( TERM, {0} )'",
                           wanted.width, term.type->name())
             : fmt::format("narrow it with 'trunc( TERM, {} )'", wanted.width);
}

std::string adviseAlikeWords(const Term& a, const Term& b) {
  // An Integer gives way to a word, a literal to what is none, and a word to a wider one.
  const auto rank = [](const Term& term) {
    return std::tuple(term.type->is(TypeKind::Binary), term.kind != TermKind::Binary,
                      term.type->width);
  };
  return rank(a) < rank(b) ? adviseWord(a, *b.type) : adviseWord(b, *a.type);
}

}  // namespace casm::front
