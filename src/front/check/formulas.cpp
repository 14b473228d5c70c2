// Temporal formulas. They are typed as Boolean terms, and then checked for what may nest in what.
#include <fmt/core.h>

#include <algorithm>

#include "front/callees.h"
#include "front/check/checker.h"

namespace casm::front {
namespace {

bool joinsFormulas(const Term& term) {
  switch (term.kind) {
    case TermKind::Temporal: return true;
    case TermKind::Unary: return term.op == Operator::Not;
    case TermKind::Operation:
      return term.op == Operator::And || term.op == Operator::Or || term.op == Operator::Implies;
    case TermKind::Forall:
    case TermKind::Exists: return !term[0].spansTime;
    default: return false;
  }
}

}  // namespace

void Checker::checkFormula(Term& formula) {
  const size_t errors = diagnostics_.errorCount();
  context_.inFormula = true;
  require(formula, boolean_, "a formula");
  if (diagnostics_.errorCount() == errors) checkNesting(formula, false);
}

const Type* Checker::checkTemporalName(Term& term, const Type* expected) {
  const std::string& name = term.path.back();
  const bool qualified = term.path.size() == 2 && term.path[0] == "ltl";
  if (!qualified && (term.path.size() > 1 || term.operands.empty())) return nullptr;
  if (name == "old" && context_.inFormula) {
    term.kind = TermKind::Previous;
    return checkArity(term, term.operands.size(), 1, name) ? check(*term.operands[0], expected)
                                                           : error_;
  }
  const auto* known = std::ranges::find(kTemporalNames, name);
  if (known == kTemporalNames.end() ||
      (!context_.inFormula && findDefinition(term.path) != nullptr))
    return nullptr;
  if (!context_.inFormula) {
    return fail(
        term.span, fmt::format("unknown name '{}'", name),
        "a temporal operator stands only in '//@ property', '//@ fairness', --ltl and --fairness");
  }
  term.kind = TermKind::Temporal;
  term.temporal = static_cast<Temporal>(known - kTemporalNames.begin());
  if (!checkArity(term, term.operands.size(), term.temporal >= Temporal::Until ? 2 : 1, name))
    return error_;
  for (const TermPtr& operand : term.operands)
    require(*operand, boolean_, fmt::format("an argument of '{}'", name));
  return boolean_;
}

void Checker::checkNesting(Term& term, bool insideOld) {
  const bool old = term.kind == TermKind::Previous;
  if (old && insideOld)
    fail(term.span, "'old' cannot stand inside 'old'",
         "keep the earlier value in a function, or use 'next'");
  for (const TermPtr& operand : term.operands) checkNesting(*operand, insideOld || old);
  const auto inner = std::ranges::find_if(term.operands, &Term::spansTime);
  if (inner != term.operands.end() && !joinsFormulas(term)) {
    std::string hint =
        "formulas combine only by 'not', 'and', 'or', 'implies', 'forall' and 'exists'";
    if (term.kind == TermKind::DerivedCall || term.kind == TermKind::Read) {
      const std::string& name = term.target->name;
      if (std::ranges::count(kTemporalNames, name) > 0)
        hint = fmt::format("'{0}' is defined here; the operator is 'ltl::{0}'", name);
    }
    fail((*inner)->span, "a temporal formula cannot stand here", hint);
    return;
  }
  term.spansTime = term.kind == TermKind::Temporal || inner != term.operands.end();
}

void requireFormulasToBeDefinite(const Program& program, Diagnostics& diagnostics) {
  const auto requireConstant = [&](const Term& quantifier) {
    if (!quantifier.spansTime || quantifier.variables.empty()) return;
    const Term* varying = findEvaluated(program, quantifier[0], [](const Term& part) {
      const bool reads = part.kind == TermKind::Read || part.kind == TermKind::Reference;
      return reads && part.target->kind == DefinitionKind::Function &&
             part.target->access != Access::Static;
    });
    if (varying == nullptr) return;
    diagnostics.error(
        quantifier[0].span,
        fmt::format(
            "the universe around a temporal formula must be constant, but this one depends on '{}'",
            varying->target->name),
        "take a whole type, and add the condition with 'implies' or 'and'");
  };
  for (const auto* list : {&program.formulas, &program.fairness}) {
    for (const Definition* formula : *list) {
      forEachTerm(*formula, requireConstant);
      const Term* choice = findEvaluated(
          program, *formula->term, [](const Term& part) { return part.kind == TermKind::Choose; });
      if (choice != nullptr) {
        diagnostics.error(choice->span,
                          fmt::format("the formula '{}' cannot choose", formula->fullName),
                          "use 'forall' or 'exists'");
      }
    }
  }
}

}  // namespace casm::front
