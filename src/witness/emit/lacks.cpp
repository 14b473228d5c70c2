// Where this checker goes beyond casmi 0.6.0; docs/language.md has the list.
#include <algorithm>
#include <map>

#include "front/check/builtins.h"
#include "witness/emit/places.h"

namespace casm::witness::emit {
namespace {

using front::Builtin;
using front::Operator;
using front::Term;
using front::TermKind;
using front::Type;
using front::TypeKind;

constexpr size_t kMachineBits = 64;
constexpr const char* kTablesOfLists = "dependable tables of lists";

std::string lackOfType(const Type& type) {
  if (type.bounds && type.bounds->low < 0) return "negative bounds of a type";
  if (type.width > kMachineBits) return "words of more than 64 bits";
  for (const Type* part : type.parts) {
    if (part->bounds && !type.isReference()) return "ranged Integers in tuples and lists";
    if (std::string lack = lackOfType(*part); !lack.empty()) return lack;
  }
  return "";
}

std::string lackOfOperator(const Term& term) {
  const Type& type = *term[0].type;
  const bool equality = term.op == Operator::Equal || term.op == Operator::NotEqual;
  if (equality && (type.isProduct() || type.isCollection()))
    return "'=' on tuples, records and lists";
  const bool bitwise =
      term.op == Operator::And || term.op == Operator::Or || term.op == Operator::Xor;
  const bool works =
      term.op == Operator::Plus ||
      (type.is(TypeKind::Binary) && (equality || bitwise || term.op == Operator::Add)) ||
      (type.is(TypeKind::Decimal) && (equality || term.op == Operator::Negate));
  if (works ||
      !(type.is(TypeKind::Binary) || type.is(TypeKind::Decimal) || type.is(TypeKind::Rational)))
    return "";
  return "'" + std::string(front::operatorText(term.op)) + "' on " +
         (type.is(TypeKind::Binary) ? "Binary" : type.name());
}

std::string lackOfBuiltin(const Term& term) {
  const bool integerSum = term.builtin == Builtin::Addu && term.type->is(TypeKind::Integer);
  const bool missing =
      term.builtin >= Builtin::Ashr || (front::builtinOperator(term.builtin) && !integerSum);
  if (term.builtin == Builtin::Shl) return "a 'shl' that drops the bits shifted out";
  if (term.builtin == Builtin::At) return "a dependable 'at'";
  return missing ? "the built-in '" + std::string(front::builtinName(term.builtin)) + "'" : "";
}

/// casmi keeps a sign beside the magnitude, and does not clear it for a zero.
bool isNegativeZero(const Term& term, const std::vector<Value>& operands, const Value& value) {
  if (!term.type->is(TypeKind::Integer) || value != Value::of(0)) return false;
  if (term.kind == TermKind::Unary) return term.op == Operator::Negate;
  const auto alias =
      term.kind == TermKind::BuiltinCall ? front::builtinOperator(term.builtin) : std::nullopt;
  if (term.kind != TermKind::Operation && !alias) return false;
  const Operator op = alias ? alias->op : term.op;
  const auto negative = [&](size_t i) { return operands.at(i).number().isNegative(); };
  return op == Operator::Multiply || op == Operator::Divide ? negative(0) != negative(1)
                                                            : negative(0);
}

bool isCompound(const Type& type) { return type.isProduct() || type.isCollection(); }

/// casmi frees a tuple as it makes it, and keeps one list for all entries of a table.
std::string lackOfLocation(const Term& read) {
  const auto isCompoundTerm = [](const front::TermPtr& term) { return isCompound(*term->type); };
  if (std::ranges::any_of(read.operands, isCompoundTerm))
    return "dependable functions of tuples, records and lists";
  return read.type->is(TypeKind::List) && (!read.operands.empty() || read.target->arbitrary())
             ? kTablesOfLists
             : "";
}

/// The emitted specification has its choices in a table.
std::string lackOfChoice(const std::vector<front::Variable>& variables) {
  return variables.front().type->is(TypeKind::List) ? kTablesOfLists : "";
}

/// casmi gives a range of literals a type with those bounds, and wants one type for all elements.
bool isListOfRanges(const Term& term) {
  return term.kind == TermKind::List && term.operands.size() > 1 &&
         term[0].type->is(TypeKind::Range);
}

}  // namespace

bool casmiSkipsElementsOf(const Type& type) {
  return type.is(TypeKind::List) && (isCompound(*type.parts[0]) || type.parts[0]->isReference());
}

std::string lackOfUniverse(const Term& universe) {
  constexpr const char* kWordsOrTuples = "visiting all words or tuples";
  if (universe.kind == TermKind::Domain)
    return universe.domain->is(TypeKind::Binary) || universe.domain->isProduct() ? kWordsOrTuples
                                                                                 : "";
  const Type& type = *universe.type;
  if (casmiSkipsElementsOf(type)) return "visiting a list of tuples, records, lists or references";
  if (type.isProduct()) return "a single tuple or record as a universe";
  if (!type.is(TypeKind::Range)) return "";
  if (type.parts[0]->is(TypeKind::Enumeration)) return "ranges of enumerators";
  if (type.parts[0]->is(TypeKind::Decimal)) return "telling whether a range of Decimals is empty";
  return type.parts[0]->is(TypeKind::Binary) ? kWordsOrTuples : "";
}

std::map<std::string, front::Span> staticLacks(const front::Program& program, bool endsInConflict) {
  std::map<std::string, front::Span> lacks;
  const auto examineSignature = [&](const front::Definition& definition) {
    for (const Type* type : definition.domain) lacks.emplace(lackOfType(*type), definition.span);
    lacks.emplace(lackOfType(*definition.result), definition.span);
  };
  const auto examineVariables = [&](const std::vector<front::Variable>& variables) {
    for (const front::Variable& variable : variables) {
      if (variable.declared) lacks.emplace(lackOfType(*variable.type), variable.span);
    }
  };
  for (const front::Definition* definition : program.definitions) {
    examineSignature(*definition);
    front::forEachTerm(*definition, [&](const Term& term) {
      examineVariables(term.variables);
      if (!term.type->isCollection()) lacks.emplace(lackOfType(*term.type), term.span);
      const size_t first = term.kind == TermKind::Conditional ? 1 : 0;
      const bool alike = term.kind == TermKind::Range || term.kind == TermKind::Conditional ||
                         term.kind == TermKind::List;
      for (size_t i = first + 1; alike && i < term.operands.size(); ++i) {
        if (term[i].type != term[first].type)
          lacks.emplace("mixing ranged and plain Integers in a range, a list or an 'if' term",
                        term.span);
      }
      if (term.kind == TermKind::List && term.operands.empty())
        lacks.emplace("the empty list", term.span);
      if (isListOfRanges(term)) lacks.emplace("lists of ranges with different bounds", term.span);
      if (term.kind == TermKind::Component && term[0].type->is(TypeKind::Record))
        lacks.emplace("reading the fields of a record", term.span);
      if (term.kind == TermKind::Unary && term[0].type->bounds)
        lacks.emplace("a sign before a ranged Integer", term.span);
      if (term.kind == TermKind::BuiltinCall && front::builtinOperator(term.builtin))
        lacks.emplace(lackOfBuiltin(term), term.span);
      if (term.kind == TermKind::IndirectCall && term[0].kind == TermKind::Variable)
        lacks.emplace("calls through a variable", term.span);
      if (term.kind == TermKind::Forall || term.kind == TermKind::Exists)
        lacks.emplace(lackOfUniverse(term[0]), term.span);
      if (term.kind == TermKind::Choose) lacks.emplace(lackOfChoice(term.variables), term.span);
      if (term.kind == TermKind::Operation && term.op == Operator::Divide &&
          term.type->is(TypeKind::Decimal))
        lacks.emplace(lackOfOperator(term), term.span);
    });
    if (!definition->rule) continue;
    front::forEachRule(*definition->rule, [&](const front::Rule& rule) {
      examineVariables(rule.variables);
      for (const auto& local : rule.locals) examineSignature(*local);
      if (rule.kind == front::RuleKind::Case &&
          (rule.terms[0]->type->isProduct() || rule.terms[0]->type->isCollection()))
        lacks.emplace("'case' on tuples, records and lists", rule.span);
      if (endsInConflict && rule.kind == front::RuleKind::Update &&
          rule.terms[0]->type->is(TypeKind::Decimal))
        lacks.emplace("telling two updates of a Decimal apart", rule.span);
      if (rule.kind == front::RuleKind::Forall)
        lacks.emplace(lackOfUniverse(*rule.terms[0]), rule.span);
      if (rule.kind == front::RuleKind::Choose)
        lacks.emplace(lackOfChoice(rule.variables), rule.span);
    });
  }
  lacks.erase("");
  return lacks;
}

/// casmi takes two equal ones for a conflict, and may read one back as `undef`.
std::string dynamicLack(const front::Rule& rule) {
  if (rule.kind != front::RuleKind::Update) return "";
  return isCompound(*rule.terms[0]->type) ? "dependable updates with tuples, records and lists"
                                          : lackOfLocation(*rule.terms[0]);
}

std::string dynamicLack(const Term& term, const std::vector<Value>& operands, const Value& value) {
  if (isNegativeZero(term, operands, value))
    return "a single zero: there this term gives a negative zero, which is less than 0";
  if (term.type->is(TypeKind::Integer) && value.defined() && !value.isSmall())
    return "Integers of more than 64 bits";
  if (term.type->bounds && !value.defined()) return "'undef' in a ranged type";
  switch (term.kind) {
    case TermKind::Operation:
      if (term.op == Operator::Power && !value.defined()) return "negative exponents";
      return lackOfOperator(term);
    case TermKind::Unary: return lackOfOperator(term);
    case TermKind::Range:
      return value.parts()[0].defined() && value.parts()[1].defined()
                 ? ""
                 : "ranges that end in 'undef'";
    case TermKind::Cast:
      if (term.type->is(TypeKind::Binary) && term[0].type->width > term.type->width)
        return "casts to a narrower Binary";
      return term.type->bounds ? "casts to a ranged type" : "";
    case TermKind::BuiltinCall: return lackOfBuiltin(term);
    case TermKind::Read: return lackOfLocation(term);
    case TermKind::Component:
      return term[0].type->is(TypeKind::Tuple) && term[0].kind != TermKind::Tuple
                 ? "dependable components of a tuple that was made earlier"
                 : "";
    default: return "";
  }
}

}  // namespace casm::witness::emit
