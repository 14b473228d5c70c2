#include "encode/arbitrary.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "encode/scalars.h"
#include "support/text.h"

namespace casm::encode {

using front::Type;
using front::TypeKind;

namespace {

constexpr size_t kLongestFreeString = 32;
constexpr size_t kLongestListedString = 256;

Term oneOf(TermTable& terms, const std::vector<Term>& options, const Arbitrary::NewNumber& number) {
  const Term position = number({0, static_cast<int64_t>(options.size()) - 1});
  Term result = options[0];
  for (size_t i = 1; i < options.size(); ++i)
    result = terms.ite(terms.equal(position, static_cast<int64_t>(i)), options[i], result);
  return result;
}

/// Bounds the constants that the text spells out, such as `1024 * 1024` or `2 ^ Bits`.
class Magnitudes {
 public:
  /// Zero unless the term is such a constant.
  BigInt of(const front::Term& term) {
    if (const auto known = known_.find(&term); known != known_.end()) return known->second;
    known_[&term] = 0;  // a derived may call itself
    return known_[&term] = std::min(compute(term), largest_);
  }

  static BigInt of(const Type& type) {
    BigInt most = type.bounds ? std::max(type.bounds->low.abs(), type.bounds->high.abs()) : 0;
    for (const Type* part : type.parts) most = std::max(most, of(*part));
    return most;
  }

 private:
  BigInt compute(const front::Term& term) {
    using front::Operator;
    using front::TermKind;
    if (term.kind == TermKind::Integer || term.kind == TermKind::Binary) return term.number.abs();
    if (term.kind == TermKind::Unary || term.kind == TermKind::Cast) return of(term[0]);
    if (term.kind == TermKind::DerivedCall) return of(*term.target->term);
    if (term.kind == TermKind::Read && term.target->initializers.size() == 1)
      return of(*term.target->initializers[0].value);
    if (term.kind != TermKind::Operation || !term.type->is(TypeKind::Integer)) return 0;
    BigInt a = of(term[0]);
    const BigInt b = of(term[1]);
    if (term.op == Operator::Add || term.op == Operator::Subtract) return a + b;
    if (term.op == Operator::Multiply) return a * b;
    if (term.op != Operator::Power || a <= 1) return a;
    return b * static_cast<int64_t>(a.bitLength() - 1) > kMostBits ? largest_ : a.pow(b.toSize());
  }

  static constexpr int64_t kMostBits = 4000;
  const BigInt largest_ = BigInt::powerOfTwo(kMostBits);
  std::unordered_map<const front::Term*, BigInt> known_;
};

/// The Strings that the text spells out, such as `"open" + "sesame"`.
class Texts {
 public:
  /// Nothing unless the term is such a constant.
  const std::optional<std::string>& of(const front::Term& term) {
    const auto [entry, added] = known_.try_emplace(&term);  // a derived may call itself
    if (added) entry->second = compute(term);
    return entry->second;
  }

 private:
  std::optional<std::string> compute(const front::Term& term) {
    using front::TermKind;
    if (term.kind == TermKind::String) return term.text;
    if (term.kind == TermKind::DerivedCall) return of(*term.target->term);
    if (term.kind == TermKind::Read && term.target->initializers.size() == 1)
      return of(*term.target->initializers[0].value);
    if (term.kind != TermKind::Operation) return std::nullopt;
    // Beside a part that varies, the others still say how long the whole is at least.
    const std::string text = of(term[0]).value_or("") + of(term[1]).value_or("");
    return text.substr(0, kLongestListedString + 1);
  }

  std::map<const front::Term*, std::optional<std::string>> known_;
};

std::set<std::string> stringsOf(const front::Program& program) {
  std::set<std::string> strings = program.strings;
  Texts texts;
  for (const front::Definition* definition : program.definitions) {
    front::forEachTerm(*definition, [&](const front::Term& term) {
      if (term.type != nullptr && term.type->is(TypeKind::String) && texts.of(term))
        strings.insert(*texts.of(term));
    });
  }
  return strings;
}

}  // namespace

std::optional<size_t> bitsOfArbitraryIntegers(const front::Program& program,
                                              const Guesses& guesses) {
  constexpr size_t kUsualBits = 32;
  if (guesses.pinnedBits) return guesses.pinnedBits;
  if (guesses.arbitrariness != Arbitrariness::PastConstants) return std::nullopt;

  Magnitudes magnitudes;
  BigInt most = 0;
  for (const front::Definition* definition : program.definitions) {
    if (definition->result != nullptr) most = std::max(most, Magnitudes::of(*definition->result));
    for (const Type* type : definition->domain) most = std::max(most, Magnitudes::of(*type));
    front::forEachTerm(*definition, [&](const front::Term& term) {
      if (term.type != nullptr && term.type->is(TypeKind::Integer))
        most = std::max({most, magnitudes.of(term), Magnitudes::of(*term.type)});
    });
  }
  return std::max(kUsualBits, (most + 1).bitLength() + 1);
}

bool Arbitrary::cutsIntegers(const Type& type) const {
  if (type.is(TypeKind::Integer)) return !type.bounds && integerBits_;
  return !type.isReference() &&
         std::ranges::any_of(type.parts, [this](const Type* part) { return cutsIntegers(*part); });
}

bool Arbitrary::supports(const Type& type) {
  return !type.is(TypeKind::Rational) &&
         (type.isReference() || std::all_of(type.parts.begin(), type.parts.end(),
                                            [](const Type* part) { return supports(*part); }));
}

const std::set<std::string>& Arbitrary::strings() const {
  if (!strings_) strings_ = stringsOf(program_);
  return *strings_;
}

size_t Arbitrary::longestString() const {
  size_t length = 4;
  for (const std::string& text : strings())
    length = std::max(length, std::min(text.size() + 1, kLongestFreeString));
  return length;
}

Term Arbitrary::string(const NewNumber& number) const {
  Term code = kFalse;
  const Term length = number({0, static_cast<int64_t>(longestString())});
  for (int64_t i = 0; i < static_cast<int64_t>(longestString()); ++i) {
    const Term letter = terms_.ite(terms_.less(length, i + 1), kFalse, number({' ', '~'}));
    code = terms_.binary(ir::Op::Or, code,
                         terms_.binary(ir::Op::ShiftLeft, letter, terms_.constant(8 * i)));
  }
  std::vector<Term> options{code};
  for (const std::string& text : strings()) {
    const bool covered =
        text.size() <= kLongestFreeString &&
        std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; });
    if (!covered && text.size() <= kLongestListedString)
      options.push_back(terms_.constant(stringCode(text)));
  }
  return oneOf(terms_, options, number);
}

Symbolic Arbitrary::make(const Type& type, const NewNumber& number) const {
  if (const auto bounds = front::ordinalBounds(type))
    return Symbolic::of(number(toInterval(*bounds)));
  if (!front::hasValues(type)) return {};
  if (type.is(TypeKind::Integer))
    return Symbolic::of(
        number(integerBits_ ? Interval::ofSigned(*integerBits_) : Interval::everything()));
  if (type.is(TypeKind::Decimal)) return Symbolic::of(number(finiteDecimals()));
  if (type.is(TypeKind::Rational)) return Symbolic::of(kFalse);
  if (type.is(TypeKind::String))
    return Symbolic::of(anyString_ ? number({0, BigInt::infinity()}) : string(number));
  if (type.isReference()) {
    std::vector<Term> targets;
    for (const front::Definition* target : program_.targetsOf(type))
      targets.push_back(terms_.constant(target->id));
    return targets.empty() ? Symbolic{} : Symbolic::of(oneOf(terms_, targets, number));
  }
  size_t count = type.isProduct() ? type.parts.size() : 2;
  Symbolic value = Symbolic::of(kFalse);
  if (type.is(TypeKind::List)) {
    count = longestList();
    value.payload = number({0, static_cast<int64_t>(count)});
  }
  for (size_t i = 0; i < count; ++i) value.parts.push_back(make(type.part(i), number));
  return value;
}

std::string Arbitrary::finitePart(const Type& type) const {
  if (type.is(TypeKind::Integer) && !type.bounds && integerBits_)
    return fmt::format("Integers of {} bits", *integerBits_);
  if (type.is(TypeKind::String) && !anyString_)
    return fmt::format("Strings of up to {} printable ASCII characters or from the specification",
                       longestString());
  if (type.isReference()) return "references that occur in the specification";
  std::vector<std::string> parts;
  if (type.is(TypeKind::List))
    parts.push_back(fmt::format("lists of up to {} elements", longestList()));
  for (const Type* part : type.parts) {
    const std::string inner = finitePart(*part);
    if (!inner.empty() && std::find(parts.begin(), parts.end(), inner) == parts.end())
      parts.push_back(inner);
  }
  return join(parts, " and ");
}

}  // namespace casm::encode
