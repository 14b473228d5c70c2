#include "front/tree.h"

#include <array>

namespace casm::front {

bool isRuleCall(const Term& term) {
  return term.kind == TermKind::RuleCall ||
         (term.kind == TermKind::IndirectCall && term[0].type != nullptr &&
          term[0].type->is(TypeKind::RuleRef));
}

const char* operatorText(Operator op) {
  static constexpr std::array kTexts = {"implies", "or", "xor", "and", "=",  "!=", "<",
                                        "<=",      ">",  ">=",  "+",   "-",  "*",  "/",
                                        "%",       "^",  "+",   "-",   "not"};
  static_assert(kTexts.size() == static_cast<size_t>(Operator::Not) + 1);
  return kTexts[static_cast<size_t>(op)];
}

const char* builtinName(Builtin builtin) {
  static constexpr std::array kNames = {
      "isSymbolic", "abort", "assert", "assure", "size", "at",   "print", "println", "dec",
      "hex",        "oct",   "bin",    "addu",   "adds", "subu", "subs",  "mulu",    "muls",
      "lesu",       "less",  "lequ",   "leqs",   "greu", "gres", "gequ",  "geqs",    "zext",
      "sext",       "trunc", "shl",    "shr",    "ashr", "clz",  "clo",   "cls"};
  static_assert(kNames.size() == static_cast<size_t>(Builtin::Cls) + 1);
  return kNames[static_cast<size_t>(builtin)];
}

void forEachTerm(const Term& term, const std::function<void(const Term&)>& visit) {
  visit(term);
  for (const TermPtr& operand : term.operands) forEachTerm(*operand, visit);
}

void forEachTerm(const Rule& rule, const std::function<void(const Term&)>& visit) {
  forEachRule(rule, [&](const Rule& inner) {
    for (const TermPtr& term : inner.terms) forEachTerm(*term, visit);
    for (const TermPtr& term : inner.loopInvariants) forEachTerm(*term, visit);
    for (const auto& local : inner.locals) forEachTerm(*local, visit);
  });
}

void forEachTerm(const Definition& definition, const std::function<void(const Term&)>& visit) {
  if (definition.term) forEachTerm(*definition.term, visit);
  if (definition.rule) forEachTerm(*definition.rule, visit);
  for (const Initializer& initializer : definition.initializers) {
    for (const TermPtr& argument : initializer.arguments) forEachTerm(*argument, visit);
    forEachTerm(*initializer.value, visit);
  }
  for (const TermPtr& term : definition.preconditions) forEachTerm(*term, visit);
  for (const TermPtr& term : definition.postconditions) forEachTerm(*term, visit);
}

void forEachRule(const Rule& rule, const std::function<void(const Rule&)>& visit) {
  visit(rule);
  for (const RulePtr& inner : rule.rules) forEachRule(*inner, visit);
}

}  // namespace casm::front
