#include "front/syntax/term_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "front/check/builtins.h"
#include "front/syntax/bit_slices.h"
#include "support/limits.h"

namespace casm::front {
namespace {

struct Infix {
  std::string_view symbol;
  Operator op;
  int precedence;
};

constexpr std::array<Infix, 17> kInfix = {{
    {"implies", Operator::Implies, 1},
    {"=>", Operator::Implies, 1},
    {"or", Operator::Or, 2},
    {"xor", Operator::Xor, 3},
    {"and", Operator::And, 4},
    {"=", Operator::Equal, 5},
    {"!=", Operator::NotEqual, 5},
    {"<", Operator::Less, 6},
    {"<=", Operator::LessEqual, 6},
    {">", Operator::Greater, 6},
    {">=", Operator::GreaterEqual, 6},
    {"+", Operator::Add, 7},
    {"-", Operator::Subtract, 7},
    {"*", Operator::Multiply, 8},
    {"/", Operator::Divide, 8},
    {"%", Operator::Modulo, 8},
    {"^", Operator::Power, 9},
}};

constexpr std::string_view kNoSets =
    "CASM has no sets: constants stand in a list such as [1, 2], and a set that changes is a "
    "function such as 'function member : T -> Boolean defined { false }'";

bool takesTypeArguments(const Path& path) {
  constexpr std::array<std::string_view, 6> kNames = {"List",    "Range", "RuleRef",
                                                      "FuncRef", "File",  "Port"};
  return std::find(kNames.begin(), kNames.end(), path.back()) != kNames.end();
}

}  // namespace

TermPtr TermParser::start(TermKind kind) const {
  auto term = std::make_unique<Term>();
  term->kind = kind;
  term->span = in_.peek().span;
  return term;
}

TermPtr TermParser::finish(TermPtr term) const {
  term->span = in_.since(term->span);
  return term;
}

TermPtr TermParser::extend(TermKind kind, TermPtr left) {
  in_.lengthenChain();
  TermPtr term = start(kind);
  term->span = left->span;
  term->operands.push_back(std::move(left));
  return term;
}

TermPtr TermParser::outermost() {
  in_.resetChain();
  return term();
}

TermPtr TermParser::term(int minimumPrecedence) {
  TermPtr left = operand();
  while (true) {
    const auto* infix = std::find_if(kInfix.begin(), kInfix.end(),
                                     [&](const Infix& entry) { return in_.at(entry.symbol); });
    if (infix == kInfix.end() || infix->precedence < minimumPrecedence) return left;
    in_.next();
    left = extend(TermKind::Operation, std::move(left));
    left->op = infix->op;
    left->operands.push_back(term(infix->precedence + 1));
    left = finish(std::move(left));
  }
}

TermPtr TermParser::operand() {
  const TokenCursor::Nested nested(in_);
  if (in_.at("choose")) return binder(TermKind::Choose, "do");
  if (in_.at("forall")) return binder(TermKind::Forall, "holds");
  if (in_.at("exists")) return binder(TermKind::Exists, "with");
  TermPtr result = start(TermKind::Unary);
  if (in_.accept("not")) {
    result->op = Operator::Not;
    result->operands.push_back(operand());
  } else if (in_.accept("let")) {
    result->kind = TermKind::Let;
    bindings(result->variables, result->operands);
    result->operands.push_back(term());
  } else if (in_.accept("if")) {
    result->kind = TermKind::Conditional;
    for (const std::string_view keyword : {"then", "else"}) {
      result->operands.push_back(term());
      in_.expect(keyword);
    }
    result->operands.push_back(term());
  } else if (in_.accept("|")) {
    result->kind = TermKind::BuiltinCall;
    result->builtin = Builtin::Size;
    result->operands.push_back(postfix());
    in_.expect("|");
  } else {
    result = postfix();
    if (!in_.accept("as")) return result;
    result = extend(TermKind::Cast, std::move(result));
    result->castType = type(true);
  }
  return finish(std::move(result));
}

TermPtr TermParser::binder(TermKind kind, std::string_view separator) {
  TermPtr result = start(kind);
  const std::string_view keyword = in_.next().text;
  result->variables = variables();
  in_.expect("in");
  result->operands.push_back(term());
  refuseSecondUniverse(keyword, separator);
  if (kind == TermKind::Choose && in_.at("with"))
    in_.expected("'do'",
                 "'choose' has no 'with'; choose in a rule, where 'choose x in U do if C then ...' "
                 "can test the value");
  in_.expect(separator);
  result->operands.push_back(term());
  return finish(std::move(result));
}

void TermParser::refuseSecondUniverse(std::string_view keyword, std::string_view separator) {
  if (!in_.at(",")) return;
  in_.expected(
      fmt::format("'{}'", separator),
      fmt::format("each universe needs its own '{0}': write '{0} a in A {1} {0} b in B {1} ...'",
                  keyword, separator));
}

TermPtr TermParser::postfix() { return suffixes(signedTerm(), false); }

/// A sign binds tighter than a built-in method, as in casmi: `-x.dec()` is `dec(-x)`.
TermPtr TermParser::signedTerm() {
  if (!in_.at("+") && !in_.at("-")) return suffixes(primary(), true);
  const TokenCursor::Nested nested(in_);
  TermPtr result = start(TermKind::Unary);
  result->op = in_.next().is("-") ? Operator::Negate : Operator::Plus;
  result->operands.push_back(signedTerm());
  return finish(std::move(result));
}

TermPtr TermParser::suffixes(TermPtr left, bool stopAtMethod) {
  while (true) {
    refuseBitSlice(in_, left->span);
    const bool callable = left->kind == TermKind::Name || left->kind == TermKind::Method ||
                          left->kind == TermKind::IndirectCall;
    if (in_.at(".") && !(stopAtMethod && findBuiltin(in_.peek(1).text))) {
      left = selection(std::move(left));
    } else if (in_.at("(") && callable && !left->bracketed) {
      left = extend(TermKind::IndirectCall, std::move(left));
      arguments(*left);
      left = finish(std::move(left));
    } else {
      return left;
    }
  }
}

TermPtr TermParser::selection(TermPtr object) {
  in_.expect(".");
  TermPtr result = extend(TermKind::Method, std::move(object));
  if (in_.peek().kind == TokenKind::Integer) {
    result->kind = TermKind::Component;
    result->number = number()->number;
  } else {
    result->path = {in_.identifier("a method, a field or an index")};
    if (in_.at("(")) arguments(*result);
  }
  return finish(std::move(result));
}

void TermParser::arguments(Term& call) {
  in_.expect("(");

  if (in_.accept(")")) return;
  do {
    call.operands.push_back(term());
  } while (in_.accept(","));
  in_.expect(")");
}

TermPtr TermParser::primary() {
  if (in_.at("(")) return bracketed();
  if (in_.at("[")) return listOrRange();
  TermPtr result = start(TermKind::Undef);
  const TokenKind kind = in_.peek().kind;
  if (in_.at("true") || in_.at("false")) {
    result->kind = TermKind::Boolean;
    result->number = in_.next().is("true") ? 1 : 0;
  } else if (in_.accept("@")) {
    result->kind = TermKind::Reference;
    result->path = path();
  } else if (kind == TokenKind::String) {
    result->kind = TermKind::String;
    result->text = stringValue(in_.next().text);
  } else if (in_.atIdentifier()) {
    result->kind = TermKind::Name;
    result->path = path();
    refuseBitSlice(in_, in_.since(result->span));
    if (in_.at("(")) arguments(*result);
    if (in_.at("'")) refuseApostrophe(*result);
  } else if (in_.at("case")) {
    in_.fail(result->span, "'case' is a rule, and cannot stand in a term",
             "write 'if x = A then TERM else if x = B then TERM else TERM'");
  } else if (kind == TokenKind::Symbol || kind == TokenKind::End) {
    if (!in_.accept("undef")) in_.expected("a term", in_.at("{") ? std::string(kNoSets) : "");
  } else {
    return number();
  }
  return finish(std::move(result));
}

void TermParser::refuseApostrophe(const Term& name) {
  if (name.path.back() == "Integer" || name.path.back() == "Binary")
    in_.fail(name.span.through(in_.peek().span), "a sized type cannot stand in a term",
             "write a range such as [0..9], or name the type with 'using'");
  in_.fail(in_.peek().span, "CASM has no primed names",
           fmt::format("a rule sets the next value by '{0} := TERM'; in 'ensures' and in formulas, "
                       "'old( {0} )' is the value before",
                       name.path.back() + (name.operands.empty() ? "" : "( ... )")));
}

TermPtr TermParser::number() {
  TermPtr result = start(TermKind::Integer);
  const Token& token = in_.next();
  std::string digits(token.text);
  std::erase(digits, '\'');
  if (digits.size() > limits::kWordBits + 2)
    in_.fail(token.span, "this number has too many digits");
  if (token.kind == TokenKind::Integer) {
    result->number = *BigInt::parse(digits);
  } else if (token.kind == TokenKind::Decimal) {
    result->kind = TermKind::Decimal;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), result->decimal).ec !=
        std::errc()) {
      in_.fail(token.span, "this number is outside the range of Decimal");
    }
  } else if (token.kind == TokenKind::Binary) {
    const bool hexadecimal = digits[1] == 'x' || digits[1] == 'X';
    result->kind = TermKind::Binary;
    result->index = (digits.size() - 2) * (hexadecimal ? 4 : 1);
    result->number = *BigInt::parse(digits.substr(2), hexadecimal ? 16 : 2);
    if (result->index > limits::kWordBits) {
      in_.fail(token.span, fmt::format("a word has at most {} bits", limits::kWordBits));
    }
  } else {
    const size_t slash = digits.find('/');
    result->kind = TermKind::Rational;
    result->number = *BigInt::parse(digits.substr(0, slash).substr(2));
    result->denominator = slash == std::string::npos ? 1 : *BigInt::parse(digits.substr(slash + 1));
    if (result->denominator == 0) in_.fail(token.span, "the denominator is zero");
  }
  return result;
}

TermPtr TermParser::bracketed() {
  TermPtr result = start(TermKind::Tuple);
  in_.expect("(");
  if (in_.atIdentifier() && in_.peek(1).is(":")) result->kind = TermKind::Record;
  do {
    if (result->kind == TermKind::Record) {
      result->path.push_back(in_.identifier("a field name"));
      in_.expect(":");
    }
    result->operands.push_back(term());
  } while (in_.accept(","));
  in_.expect(")");
  if (result->kind == TermKind::Record || result->operands.size() > 1)
    return finish(std::move(result));
  TermPtr inner = std::move(result->operands[0]);
  inner->span = in_.since(result->span);
  inner->bracketed = true;
  return inner;
}

TermPtr TermParser::listOrRange() {
  TermPtr result = start(TermKind::List);
  in_.expect("[");
  if (in_.accept("]")) return finish(std::move(result));
  result->operands.push_back(term());
  if (in_.accept("..")) {
    result->kind = TermKind::Range;
    result->operands.push_back(term());
  } else {
    while (in_.accept(",")) result->operands.push_back(term());
  }
  in_.expect("]");
  return finish(std::move(result));
}

Path TermParser::path() {
  Path result{in_.identifier()};
  while (in_.at("::") && !in_.peek(1).is("*")) {
    in_.next();
    result.push_back(in_.identifier());
  }
  return result;
}

TypeSyntaxPtr TermParser::type(bool inCast) {
  const TokenCursor::Nested nested(in_);
  auto syntax = std::make_unique<TypeSyntax>();
  syntax->span = in_.peek().span;
  if (in_.at("(")) {
    productType(*syntax);
  } else {
    if (!in_.atIdentifier())
      in_.expected("a type", in_.at("{") ? "name the values first, as in 'enumeration T = { A, B "
                                           "}', or write a range such as Integer'[1..3]"
                                         : "");
    syntax->path = path();
    if (in_.accept("'")) {
      syntax->kind = TypeSyntax::Kind::Sized;
      syntax->size = signedTerm();
    } else if (in_.at("<") && (!inCast || takesTypeArguments(syntax->path))) {
      typeArguments(*syntax);
    }
  }
  syntax->span = in_.since(syntax->span);
  return syntax;
}

void TermParser::productType(TypeSyntax& syntax) {
  in_.expect("(");
  const bool record = in_.atIdentifier() && in_.peek(1).is(":");
  syntax.kind = record ? TypeSyntax::Kind::Record : TypeSyntax::Kind::Tuple;
  do {
    if (record) {
      syntax.fields.push_back(in_.identifier("a field name"));
      in_.expect(":");
    }
    syntax.parts.push_back(type());
  } while (in_.accept(","));
  if (syntax.parts.size() < 2) in_.expected("','", "a tuple or record type has at least two parts");
  in_.expect(")");
}

void TermParser::typeArguments(TypeSyntax& syntax) {
  in_.expect("<");
  syntax.kind = TypeSyntax::Kind::Template;
  if (!in_.at("->")) syntax.parts.push_back(type());
  if (in_.at("*") || in_.at("->")) {
    syntax.kind = TypeSyntax::Kind::Relation;
    while (in_.accept("*")) syntax.parts.push_back(type());
    in_.expect("->");
    syntax.parts.push_back(type());
  } else {
    while (in_.accept(",")) syntax.parts.push_back(type());
  }
  in_.expectClosingAngle();
}

std::vector<TypeSyntaxPtr> TermParser::domain() {
  std::vector<TypeSyntaxPtr> types;
  if (in_.accept("->")) return types;
  do {
    types.push_back(type());
  } while (in_.accept("*"));
  if (!in_.accept("->")) {
    in_.expected(
        "'->'",
        "write 'f : -> T' for a function without arguments, and 'f : A * B -> T' for one with two");
  }
  return types;
}

std::vector<Attribute> TermParser::attributes() {
  std::vector<Attribute> result;
  while (in_.accept("[")) {
    Attribute attribute;
    attribute.span = in_.peek().span;
    attribute.name = in_.identifier("an attribute");
    attribute.hasTerm = !in_.at("]");
    if (attribute.hasTerm) term();
    in_.expect("]");
    result.push_back(std::move(attribute));
  }
  return result;
}

Variable TermParser::variable() {
  Variable result;
  result.attributes = attributes();
  result.span = in_.peek().span;
  result.name = in_.identifier("a variable");
  if (in_.accept(":")) result.declared = type();
  return result;
}

std::vector<Variable> TermParser::variables() {
  std::vector<Variable> result;
  do {
    if (result.size() >= limits::kNesting) in_.fail(in_.peek().span, "too many variables");
    result.push_back(variable());
  } while (in_.accept(","));
  return result;
}

void TermParser::bindings(std::vector<Variable>& variables, std::vector<TermPtr>& values) {
  do {
    variables.push_back(variable());
    in_.expect("=");
    values.push_back(term());
  } while (in_.accept(","));
  in_.expect("in");
}

}  // namespace casm::front
