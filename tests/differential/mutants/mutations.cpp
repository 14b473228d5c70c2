#include "differential/mutants/mutations.h"

#include <fmt/core.h>

#include "differential/generator.h"

namespace casm::test {
namespace {

using front::Definition;
using front::Operator;
using front::Rule;
using front::RuleKind;
using front::Term;
using front::TermKind;
using front::TypeKind;

using Result = std::optional<Draft>;

class Mutator {
 public:
  Mutator(const Draft& draft, Dice& dice) : draft_(draft), dice_(dice) {}

  Result mutate() {
    using M = Mutator;
    const auto change = dice_.among<Result (M::*)()>(
        {&M::changeConstant, &M::changeConstant, &M::changeOperator, &M::changeOperator,
         &M::changeName, &M::changeName, &M::graftTerm, &M::wrapInteger, &M::wrapInteger,
         &M::changeGuard, &M::changeGuard, &M::changeBlock, &M::repeatUpdate, &M::dropRange,
         &M::dropInvariants, &M::addBooks, &M::addBooks});
    return (this->*change)();
  }

 private:
  std::string textOf(const Term& term) const { return "(" + draft_.textOf(term.span) + ")"; }
  Result replace(front::Span span, std::string text) const {
    return draft_.edited({{span, std::move(text)}});
  }

  Result changeConstant() {
    const Term* term = drawIf(draft_.terms(), dice_, [](const Term& each) {
      return each.kind == TermKind::Integer || each.kind == TermKind::Boolean ||
             each.kind == TermKind::Binary;
    });
    if (term == nullptr) return std::nullopt;
    if (term->kind != TermKind::Integer) return replace(term->span, "(not " + textOf(*term) + ")");
    const BigInt& old = term->number;
    const auto value = dice_.among<BigInt>({old + 1, old - 1, 0, old * 2, -old, old + 32, 100});
    return replace(term->span, "(" + value.toString() + ")");
  }

  Result changeOperator() {
    const Term* term = drawIf(draft_.terms(), dice_,
                              [](const Term& each) { return each.kind == TermKind::Operation; });
    if (term == nullptr) return std::nullopt;
    std::vector<std::string> kin{"+", "-", "*", "/", "%"};
    if (term->op <= Operator::GreaterEqual) kin = {"=", "!=", "<", "<=", ">", ">="};
    if (term->op <= Operator::And) kin = {"and", "or", "xor", "implies"};
    return replace(term->span, fmt::format("({} {} {})", textOf((*term)[0]), dice_.among(kin),
                                           textOf((*term)[1])));
  }

  /// Puts one term in the place of another that has its type.
  template <typename Fits>
  Result exchange(const Fits& fits) {
    const Term* term = drawIf(draft_.terms(), dice_, fits);
    if (term == nullptr) return std::nullopt;
    const Term* other = drawIf(draft_.terms(), dice_, [&](const Term& each) {
      return fits(each) && front::compatible(*each.type, *term->type) &&
             textOf(each) != textOf(*term);
    });
    return other == nullptr ? std::nullopt : replace(term->span, textOf(*other));
  }
  Result changeName() {
    return exchange([](const Term& term) {
      return term.kind == TermKind::Read || term.kind == TermKind::Variable ||
             term.kind == TermKind::Enumerator || term.kind == TermKind::Self;
    });
  }
  Result graftTerm() {
    return exchange([](const Term& /*term*/) { return true; });
  }

  Result wrapInteger() {
    const Term* term = drawIf(draft_.terms(), dice_, [](const Term& each) {
      return each.type->is(TypeKind::Integer) && each.kind != TermKind::Integer;
    });
    if (term == nullptr) return std::nullopt;
    const auto form = dice_.among<std::string>(
        {"({0} + 1)", "({0} * 2)", "({0} * 20)", "({0} / {1})", "({0} % {1})", "({0} + {0} / {1})",
         "({1} / ({1} - {0}))", "(({0} as Binary'7) as Integer)"});
    return replace(term->span, fmt::format(fmt::runtime(form), textOf(*term),
                                           dice_.among<int>({3, 33, 40, 100})));
  }

  Result changeGuard() {
    const Rule* rule =
        drawIf(draft_.rules(), dice_, [](const Rule& each) { return each.kind == RuleKind::If; });
    if (rule == nullptr) return std::nullopt;
    const Term& guard = *rule->terms[0];
    std::vector<std::string> guards{"true", "true", "not " + textOf(guard)};
    if (guard.kind == TermKind::Operation && guard.op <= Operator::And)
      guards.insert(guards.end(), {textOf(guard[0]), textOf(guard[1])});
    return replace(guard.span, " " + dice_.among(guards) + " ");
  }

  /// Drops a part, or exchanges parallel and sequential execution.
  Result changeBlock() {
    const Rule* block = drawIf(draft_.rules(), dice_, [](const Rule& each) {
      return (each.kind == RuleKind::Parallel || each.kind == RuleKind::Sequence) &&
             each.rules.size() > 1;
    });
    if (block == nullptr) return std::nullopt;
    if (dice_.percent(50))
      return replace(block->rules[dice_.below(block->rules.size())]->span, "skip");
    const std::string parts =
        draft_.textOf(block->rules[0]->span.through(block->rules.back()->span));
    return replace(block->span,
                   block->kind == RuleKind::Parallel ? "{| " + parts + " |}" : "{ " + parts + " }");
  }

  /// A later mutation may then move one of the two, or change its value.
  Result repeatUpdate() {
    const auto isUpdate = [](const Rule& each) { return each.kind == RuleKind::Update; };
    const Rule* update = drawIf(draft_.rules(), dice_, isUpdate);
    if (update == nullptr) return std::nullopt;
    const Rule* other = drawIf(draft_.rules(), dice_, [&](const Rule& each) {
      return isUpdate(each) && each.terms[0]->target == update->terms[0]->target;
    });
    return replace(update->span, fmt::format("{{ {}\n{} }}", draft_.textOf(update->span),
                                             draft_.textOf(other->span)));
  }

  /// Its width, or the window of its arguments, then has to be guessed.
  Result dropRange() {
    std::vector<front::Span> ranged;
    for (const Definition* function : draft_.definitions()) {
      if (function->kind != front::DefinitionKind::Function || function->arbitrary()) continue;
      if (function->resultSyntax && function->result->bounds)
        ranged.push_back(function->resultSyntax->span);
      for (size_t i = 0; i < function->domainSyntax.size(); ++i) {
        if (function->domain[i]->bounds) ranged.push_back(function->domainSyntax[i]->span);
      }
    }
    return ranged.empty() ? std::nullopt : replace(dice_.among(ranged), "Integer");
  }

  /// Then only errors give the checker a reason to track a value.
  Result dropInvariants() {
    std::vector<Edit> edits;
    for (const Definition* definition : draft_.definitions()) {
      if (definition->kind == front::DefinitionKind::Invariant)
        edits.push_back({definition->term->span, "true"});
    }
    return edits.empty() ? std::nullopt : draft_.edited(edits);
  }

  Result addBooks() {
    const std::vector<const Definition*> rules = draft_.agentRules();
    if (rules.empty()) return std::nullopt;
    const Definition* integer = drawIf(draft_.definitions(), dice_, [](const Definition& each) {
      return each.kind == front::DefinitionKind::Function && each.domain.empty() &&
             each.result->is(TypeKind::Integer);
    });
    const front::Span body = dice_.among(rules)->rule->span;
    const Books books =
        generateBooks(dice_, integer != nullptr ? integer->name : "1", 4 + dice_.below(10));
    return draft_.edited({{body, fmt::format("{{ {{ {} }}\n{}{} }}", draft_.textOf(body),
                                             books.advance, books.entries)}},
                         books.definitions);
  }

  const Draft& draft_;
  Dice& dice_;
};

}  // namespace

std::optional<Draft> mutate(const Draft& draft, Dice& dice) {
  return Mutator(draft, dice).mutate();
}

}  // namespace casm::test
