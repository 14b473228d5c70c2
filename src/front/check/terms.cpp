// Literals, conditionals and the terms that bind variables.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "front/check/builtins.h"
#include "front/check/checker.h"
#include "front/check/word_advice.h"
#include "support/deep_stack.h"
#include "support/limits.h"

namespace casm::front {

const Type* Checker::check(Term& term, const Type* expected) {
  if (term.type != nullptr) return term.type;  // the object of a method is looked at twice
  if (expected != nullptr && expected->is(TypeKind::Unknown)) expected = nullptr;
  term.type =
      stackIsLow() ? fail(term.span, "this term is nested too deeply") : infer(term, expected);
  if (term.type->size > limits::kTypeSize) {
    term.type = fail(term.span, fmt::format("this value has more than the limit of {} parts",
                                            limits::kTypeSize));
  }
  return term.type;
}

const Type* Checker::infer(Term& term, const Type* expected) {
  switch (term.kind) {
    case TermKind::Undef: return expected != nullptr ? expected : unknown_;
    case TermKind::Boolean: return boolean_;
    case TermKind::Integer: return integer_;
    case TermKind::Binary: return types_.binary(term.index);
    case TermKind::Decimal: return types_.basic(TypeKind::Decimal);
    case TermKind::Rational: return types_.basic(TypeKind::Rational);
    case TermKind::String: program_.strings.insert(term.text); return string_;
    case TermKind::Name: return checkName(term, expected);
    case TermKind::Method: return checkMethod(term, expected);
    case TermKind::Reference: return checkReference(term, expected);
    case TermKind::List:
    case TermKind::Range: return checkCollection(term, expected);
    case TermKind::Tuple: return checkTuple(term, expected);
    case TermKind::Record: return checkRecord(term, expected);
    case TermKind::BuiltinCall: return checkBuiltin(term, expected);
    case TermKind::IndirectCall: return checkIndirectCall(term);
    case TermKind::Component: check(*term.operands[0]); return checkComponent(term);
    case TermKind::Cast: return checkCast(term);
    case TermKind::Unary: return checkUnary(term, expected);
    case TermKind::Operation: return checkOperation(term, term.op, expected);
    case TermKind::Conditional:
      require(*term.operands[0], boolean_, "a condition");
      return checkAlike({term.operands[1].get(), term.operands[2].get()}, expected, "the branches");
    default: return checkScoped(term, expected);
  }
}

void Checker::require(Term& term, const Type* type, std::string_view role) {
  const Type* actual = check(term, type);
  if (compatible(*actual, *type)) return;
  const std::string hint =
      type->is(TypeKind::String) ? "convert it with 'as String'" : adviseWord(term, *type);
  fail(term.span,
       fmt::format("{} must be of type {}, but this is of type {}", role, type->name(),
                   actual->name()),
       hint);
}

bool Checker::needsContext(const Term& term) {
  const auto needs = [this](const TermPtr& operand) { return needsContext(*operand); };
  switch (term.kind) {
    case TermKind::Undef:
    case TermKind::Record: return true;
    case TermKind::Name:
      if (const Variable* variable = findVariable(term.path)) return variable->type->incomplete;
      return term.path.size() == 1 && term.path[0] != "self" && !findBuiltin(term.path[0]) &&
             findDefinition(term.path) == nullptr;
    case TermKind::Tuple: return std::any_of(term.operands.begin(), term.operands.end(), needs);
    case TermKind::List:
    case TermKind::Range: return std::all_of(term.operands.begin(), term.operands.end(), needs);
    case TermKind::Conditional: return needs(term.operands[1]) && needs(term.operands[2]);
    case TermKind::Unary:
      return term[0].kind == TermKind::Name && findVariable(term[0].path) != nullptr &&
             needs(term.operands[0]);
    default: return false;
  }
}

/// Checks terms that must have one type. Those that can tell their type go first.
const Type* Checker::checkAlike(const std::vector<Term*>& terms, const Type* expected,
                                std::string_view role, const char* hintForList) {
  std::vector<Term*> ordered = terms;
  std::stable_partition(ordered.begin(), ordered.end(),
                        [this](const Term* term) { return !needsContext(*term); });
  const Type* common = unknown_;
  for (Term* term : ordered) {
    const Type* type = check(*term, common->incomplete && expected != nullptr ? expected : common);
    const Type* joined = types_.join(common, type);
    if (joined != nullptr) {
      common = joined;
      continue;
    }
    const bool lists = common->is(TypeKind::List) || type->is(TypeKind::List);
    common = fail(term->span,
                  fmt::format("{} must have one type, but there are {} and {}", role,
                              common->name(), type->name()),
                  lists ? hintForList : adviseAlikeWords(*ordered[0], *term));
  }
  return common;
}

const Type* Checker::checkCollection(Term& term, const Type* expected) {
  const bool list = term.kind == TermKind::List;
  std::vector<Term*> elements;
  for (const TermPtr& operand : term.operands) elements.push_back(operand.get());
  // For a universe, the context gives the type of one element.
  const Type* hint =
      expected != nullptr && expected->isCollection() ? expected->parts[0] : expected;
  const Type* element =
      checkAlike(elements, hint, list ? "the elements of a list" : "the ends of a range");
  if (elements.empty() && hint != nullptr) element = hint;
  if (list) program_.longestList = std::max(program_.longestList, elements.size());
  return types_.composite(list ? TypeKind::List : TypeKind::Range, {element});
}

const Type* Checker::checkTuple(Term& term, const Type* expected) {
  const bool guided = expected != nullptr && expected->isProduct() &&
                      expected->parts.size() == term.operands.size();
  Type type{.kind = guided ? expected->kind : TypeKind::Tuple};
  if (guided) type.fields = expected->fields;
  for (size_t i = 0; i < term.operands.size(); ++i) {
    type.parts.push_back(check(*term.operands[i], guided ? expected->parts[i] : nullptr));
  }
  if (type.is(TypeKind::Record)) term.kind = TermKind::Record;
  return types_.intern(std::move(type));
}

/// Puts the fields in the order of the expected type, with `undef` for those left out.
const Type* Checker::checkRecord(Term& term, const Type* expected) {
  if (std::set(term.path.begin(), term.path.end()).size() != term.path.size()) {
    return fail(term.span, "a field is given twice");
  }
  if (expected == nullptr || !expected->is(TypeKind::Record)) {
    Type type{.kind = TypeKind::Record, .fields = term.path};
    for (const TermPtr& operand : term.operands) type.parts.push_back(check(*operand));
    return types_.intern(std::move(type));
  }
  const std::vector<std::string>& fields = expected->fields;
  for (size_t i = 0; i < term.path.size(); ++i) {
    if (std::find(fields.begin(), fields.end(), term.path[i]) != fields.end()) continue;
    return fail(term[i].span, fmt::format("{} has no field '{}'", expected->name(), term.path[i]),
                suggest(term.path[i], fields));
  }
  std::vector<TermPtr> ordered;
  for (const std::string& field : fields) {
    const size_t given = std::find(term.path.begin(), term.path.end(), field) - term.path.begin();
    ordered.push_back(given < term.path.size() ? std::move(term.operands[given])
                                               : std::make_unique<Term>());
    if (given == term.path.size()) ordered.back()->span = term.span;
  }
  term.operands = std::move(ordered);
  term.path = fields;
  return checkTuple(term, expected);
}

const Type* Checker::checkComponent(Term& term) {
  const Type* object = term[0].type;
  if (object == error_) return error_;
  if (!object->isProduct()) {
    return fail(term.span, fmt::format("a value of type {} has no components", object->name()),
                object->is(TypeKind::List) ? "the elements of a list are read with '.at(i)'" : "");
  }
  if (term.number < 1 || term.number > static_cast<int64_t>(object->parts.size())) {
    return fail(term.span, fmt::format("the components of {} count from 1 to {}", object->name(),
                                       object->parts.size()));
  }
  term.index = term.number.toSize() - 1;
  return object->parts[term.index];
}

const Type* Checker::checkScoped(Term& term, const Type* expected) {
  if (term.kind == TermKind::Let) {
    bindValues(term.variables, term.operands);
  } else {
    bindUniverse(term.variables, *term.operands[0],
                 term.kind == TermKind::Choose ? Binder::Choice : Binder::Quantifier);
  }
  Term& body = *term.operands.back();
  const bool quantifier = term.kind == TermKind::Forall || term.kind == TermKind::Exists;
  if (quantifier) {
    require(body, boolean_, "the body of a quantifier");
  } else {
    check(body, expected);
  }
  endScope(term.variables);
  return quantifier ? boolean_ : body.type;
}

}  // namespace casm::front
