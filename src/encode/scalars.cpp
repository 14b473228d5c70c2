#include "encode/scalars.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace casm::encode {
namespace {

using ir::Op;

constexpr size_t kByte = 8;

size_t lengthOfCode(const BigInt& code) { return (code.bitLength() + kByte - 1) / kByte; }

}  // namespace

BigInt stringCode(const std::string& text) {
  BigInt code = 0;
  for (const char byte : text) code = (code << kByte) + static_cast<unsigned char>(byte);
  return code;
}

std::string stringFromCode(const BigInt& code) {
  std::string text;
  for (size_t i = lengthOfCode(code); i-- > 0;)
    text += static_cast<char>((code >> (kByte * i)).wrapped(kByte).toInt64());
  return text;
}

Term concatenate(TermTable& terms, Term a, Term b) {
  size_t bits = kByte * lengthOfCode(terms.range(b).low);
  Term distance = terms.constant(static_cast<int64_t>(bits));
  for (; bits < terms.range(b).high.bitLength(); bits += kByte) {
    distance = terms.ite(terms.less(b, BigInt::powerOfTwo(bits)), distance,
                         terms.constant(static_cast<int64_t>(bits + kByte)));
  }
  return terms.binary(Op::Or, terms.binary(Op::ShiftLeft, a, distance), b);
}

Term digitsOf(TermTable& terms, Term number, int base) {
  const Term negative = terms.less(number, 0);
  const Interval& range = terms.range(number);
  const Term magnitude = terms.narrow(terms.ite(negative, terms.subtract(kFalse, number), number),
                                      {0, std::max(range.low.abs(), range.high.abs())});
  const Term radix = terms.constant(base);
  Term code = kFalse;
  Term rest = magnitude;
  for (size_t position = 0; position == 0 || rest != kFalse; ++position) {
    const Term digit = terms.binary(Op::Remainder, rest, radix);
    const Term letter =
        terms.ite(terms.less(digit, 10), terms.add(digit, '0'), terms.add(digit, 'a' - 10));
    const Term shown = position == 0 ? letter : terms.ite(terms.equal(rest, 0), kFalse, letter);
    code = terms.binary(
        Op::Or, code,
        terms.binary(Op::ShiftLeft, shown, terms.constant(static_cast<int64_t>(kByte * position))));
    rest = terms.binary(Op::Divide, rest, radix);
  }
  return terms.ite(negative, concatenate(terms, terms.constant('-'), code), code);
}

BigInt decimalCode(double value) {
  const auto magnitude = std::bit_cast<int64_t>(std::fabs(value));
  return value < 0 ? -magnitude : magnitude;
}

double decimalFromCode(const BigInt& code) {
  const auto magnitude = std::bit_cast<double>(code.abs().toInt64());
  return code < 0 ? -magnitude : magnitude;
}

Interval finiteDecimals() {
  const BigInt largest = decimalCode(std::numeric_limits<double>::max());
  return {-largest, largest};
}

BigInt Fractions::code(const Fraction& value) {
  const auto [entry, added] = codes_.emplace(value, values_.size());
  if (added) values_.push_back(value);
  return entry->second;
}

}  // namespace casm::encode
