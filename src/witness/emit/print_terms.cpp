#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "front/callees.h"
#include "support/text.h"
#include "witness/emit/printer.h"

namespace casm::witness::emit {

using front::Definition;
using front::TermKind;
using front::TypeKind;
using front::Variable;

namespace {

int64_t mostValuesToTry(size_t variables) {
  int64_t most = 1;
  while (!front::isTooWideToTry(most + 1, variables)) ++most;
  return most;
}

}  // namespace

Printer::Printer(const front::Program& program, const Places& places, Names& names)
    : program_(program), places_(places), names_(names) {
  for (size_t known = SIZE_MAX; std::exchange(known, choosing_.size()) != choosing_.size();) {
    for (const Definition* definition : program.definitions) {
      const bool callable = definition->rule || definition->kind == front::DefinitionKind::Derived;
      if (callable && (chooses(*definition) || (definition->rule && chooses(*definition->rule))))
        choosing_.insert(definition);
    }
  }
}

bool Printer::choosesItself(const Term& term) const {
  if (term.kind != TermKind::IndirectCall)
    return term.kind == TermKind::Choose ||
           (term.kind != TermKind::Reference && choosing_.contains(term.target));
  const std::vector<const Definition*> targets = program_.targetsOf(*term[0].type);
  return std::any_of(targets.begin(), targets.end(),
                     [this](const Definition* target) { return takesPlace(*target); });
}

bool Printer::hasWrapper(const Definition& definition) const {
  const bool runnable =
      definition.rule && definition.parameters.empty() && definition.result->is(TypeKind::Void);
  const auto& referenced = program_.referenced;
  return (runnable || takesPlace(definition)) &&
         std::find(referenced.begin(), referenced.end(), &definition) != referenced.end();
}

std::string Printer::bodyName(const Definition& definition) {
  return hasWrapper(definition) ? names_.fresh(names_.of(definition) + "_body", &definition)
                                : names_.of(definition);
}

std::vector<const Definition*> Printer::wrappedTargets(const Term& call) const {
  std::vector<const Definition*> targets = program_.targetsOf(*call[0].type);
  std::erase_if(targets, [this](const Definition* target) { return !hasWrapper(*target); });
  return targets;
}

std::string Printer::operand(const Term& term, const std::string& place) {
  const bool compound =
      term.kind >= TermKind::Cast || term.kind == TermKind::IndirectCall ||
      (term.kind == TermKind::BuiltinCall && term.builtin == front::Builtin::Size);
  return compound ? "(" + this->term(term, place) + ")" : this->term(term, place);
}

std::string Printer::list(const std::vector<front::TermPtr>& terms, size_t first,
                          const std::string& place, std::string_view separator) {
  std::vector<std::string> parts;
  for (size_t i = first; i < terms.size(); ++i) parts.push_back(term(*terms[i], place));
  return join(parts, separator);
}

std::string Printer::literal(const Term& term, const std::string& place) {
  switch (term.kind) {
    case TermKind::Enumerator:
      return names_.value(Value::of(static_cast<int64_t>(term.index)), *term.type);
    case TermKind::Reference: return "@" + names_.of(*term.target);
    case TermKind::List: return "[" + list(term.operands, 0, place) + "]";
    case TermKind::Range: return "[" + list(term.operands, 0, place, " .. ") + "]";
    case TermKind::Tuple: return "(" + list(term.operands, 0, place) + ")";
    case TermKind::Record: break;
    case TermKind::Undef: return "undef";
    case TermKind::Decimal: return decimalText(term.decimal);
    case TermKind::Rational: return "0r" + Fraction(term.number, term.denominator).toString();
    case TermKind::String: return quoteString(term.text);
    default: return names_.value(Value::of(term.number), *term.type);
  }
  std::vector<std::string> fields;
  for (size_t i = 0; i < term.operands.size(); ++i)
    fields.push_back(term.type->fields[i] + " : " + this->term(term[i], place));
  return "(" + join(fields) + ")";
}

std::string Printer::call(const Term& term, const Definition& callee, size_t firstArgument,
                          const std::string& place) {
  std::string arguments = list(term.operands, firstArgument, place);
  if (takesPlace(callee)) {
    arguments = fmt::format("{}({}, {}){}{}", names_.fresh("inside"), place, siteNumber(&term),
                            arguments.empty() ? "" : ", ", arguments);
  }
  return arguments.empty() ? bodyName(callee) : fmt::format("{}({})", bodyName(callee), arguments);
}

std::string Printer::plainIndirectCall(const Term& term, const std::string& place) {
  std::string target = this->term(term[0], place);
  if (!target.ends_with(')')) target += "()";
  return fmt::format("{}({})", target, list(term.operands, 1, place));
}

std::string Printer::builtin(const Term& term, const std::string& place) {
  using front::Builtin;
  if (term.builtin == Builtin::Size) return "| " + operand(term[0], place) + " |";
  const bool resizes = term.builtin >= Builtin::Zext && term.builtin <= Builtin::Trunc;
  return fmt::format("{}({}{})", front::builtinName(term.builtin), list(term.operands, 0, place),
                     resizes ? fmt::format(", {}", term.type->width) : "");
}

std::string Printer::declare(const Variable& variable) const {
  return variable.declared ? variable.name + " : " + names_.type(*variable.type) : variable.name;
}

std::string Printer::declare(const std::vector<Variable>& variables) const {
  std::vector<std::string> parts;
  parts.reserve(variables.size());
  for (const Variable& variable : variables) parts.push_back(declare(variable));
  return join(parts);
}

std::string Printer::bindings(const std::vector<Variable>& variables,
                              const std::vector<front::TermPtr>& values, const std::string& place) {
  std::vector<std::string> parts;
  for (size_t i = 0; i < variables.size(); ++i)
    parts.push_back(declare(variables[i]) + " = " + operand(*values[i], place));
  return "let " + join(parts) + " in";
}

std::string Printer::instance(const std::vector<Variable>& variables, std::string place) {
  for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
    if (!places_.instances.contains(&*variable)) return "0";
    if (std::find(instanceTables.begin(), instanceTables.end(), &*variable) == instanceTables.end())
      instanceTables.push_back(&*variable);
    const std::string key = names_.isSingleAgent(*variable->type) ? "" : ", " + variable->name;
    place = fmt::format("{}({}{})", names_.fresh("for_" + variable->name, &*variable), place, key);
  }
  return place;
}

std::string Printer::nonEmpty(const Term& universe, const std::string& place) {
  if (universe.kind == TermKind::Domain) return "";
  if (universe.kind == TermKind::Range) {
    const auto number = [](const Term& end) -> std::optional<double> {
      const Term& digits =
          end.kind == TermKind::Unary && end.op == front::Operator::Negate ? end[0] : end;
      if (digits.kind != TermKind::Integer && digits.kind != TermKind::Decimal) return std::nullopt;
      return (digits.decimal + digits.number.toDouble()) * (&digits == &end ? 1 : -1);
    };
    if (number(universe[0]) && number(universe[1]) && number(universe[0]) < number(universe[1]))
      return "";
    // Unlike `<=`, this is undef whenever an end is.
    if (universe.type->parts[0]->is(TypeKind::Integer))
      return fmt::format("not ({} > {})", operand(universe[0], place), operand(universe[1], place));
  }
  const auto isLiteral = [](const front::TermPtr& element) {
    return element->kind < TermKind::List;
  };
  if (universe.kind == TermKind::List && !universe.operands.empty() &&
      std::all_of(universe.operands.begin(), universe.operands.end(), isLiteral))
    return "";
  if (universe.kind != TermKind::Undef && casmiSkipsElementsOf(*universe.type))
    return fmt::format("(|{}| > 0)", operand(universe, place));
  if (const std::string lack = lackOfUniverse(universe); !lack.empty())
    lacks.emplace(lack, universe.span);
  const std::string type =
      universe.kind == TermKind::Undef ? " : " + names_.type(*universe.type) : "";
  return fmt::format("(exists {}{} in {} with true)", names_.fresh("member", &universe), type,
                     operand(universe, place));
}

std::string Printer::namedInstances(const Term& quantifier, const front::Type& type) const {
  std::set<Value> values;
  for (const Variable& variable : quantifier.variables) {
    if (const auto tried = places_.tried.find(&variable); tried != places_.tried.end())
      values.insert(tried->second.begin(), tried->second.end());
  }
  if (quantifier[0].kind == TermKind::Domain)
    values.insert(interp::Universe::ofType(type, program_).simplest());
  std::vector<std::string> texts;
  texts.reserve(values.size());
  for (const Value& value : values) texts.push_back(names_.value(value, type));
  return "[" + join(texts) + "]";
}

bool Printer::isOverWideRange(const Term& quantifier) const {
  const auto widest = places_.widest.find(quantifier.variables.data());
  return widest != places_.widest.end() && quantifier[0].kind == TermKind::Range &&
         !quantifier[0].type->parts[0]->is(TypeKind::Enumeration) &&
         front::isTooWideToTry(widest->second, quantifier.variables.size());
}

bool Printer::shrinks(const Term& term) const {
  if (term.kind != TermKind::Forall && term.kind != TermKind::Exists) return false;
  if (term[0].kind != TermKind::Domain) return isOverWideRange(term);
  return front::isTooWideToTry(front::cardinality(*term[0].domain).value_or(BigInt::infinity()),
                               term.variables.size());
}

/// casmi goes on with the elements of the list that it has made last.
void Printer::noteListInVisit(const front::Footprint& body, front::Span visit) {
  const auto makesList = [&](const Term* term) {
    return term->kind == TermKind::List || shrinks(*term);
  };
  if (std::ranges::any_of(body.terms, makesList))
    lacks.emplace("making a list while it visits another", visit);
}

/// A universe that is too wide to try shrinks to the instances that the run names.
std::string Printer::quantifier(const Term& term, const std::string& place) {
  const bool universal = term.kind == TermKind::Forall;
  const size_t count = term.variables.size();
  const auto over = [&](const std::string& values, const std::string& body) {
    return fmt::format("{} {} in {} {} ({})", universal ? "forall" : "exists",
                       declare(term.variables), values, universal ? "holds" : "with", body);
  };
  const Term& universe = term[0];
  const std::string whole = operand(universe, place);
  const std::string within = instance(term.variables, place);
  const std::string body = this->term(term[1], within);
  // Another evaluation may have named an instance, whose choices this one has not made.
  const std::string ifNamedHere =
      within == "0" ? body : fmt::format("if {} != 0 then ({}) else {}", within, body, universal);
  if (isList(universe) || shrinks(term))
    noteListInVisit(front::footprintOf(program_, term[1]), term.span);
  if (!shrinks(term)) return over(whole, body);
  if (universe.kind == TermKind::Domain)
    return over(namedInstances(term, *universe.domain), ifNamedHere);
  const front::Type& element = *universe.type->parts[0];
  const std::string named = namedInstances(term, element);
  if (universe[0].kind < TermKind::List && universe[1].kind < TermKind::List)
    return over(named, ifNamedHere);
  // The ends may differ from state to state. Where they are close, the run has tried each value.
  const std::string low = operand(universe[0], place);
  const std::string high = operand(universe[1], place);
  std::vector<std::string> inside;
  for (const Variable& variable : term.variables)
    inside.push_back(fmt::format("{0} <= {1} and {1} <= {2}", low, variable.name, high));
  return fmt::format("if {} - {} < {} then ({}) else ({})", high, low,
                     names_.value(Value::of(mostValuesToTry(count)), element), over(whole, body),
                     over(named, fmt::format("if {} then ({}) else {}", join(inside, " and "),
                                             ifNamedHere, universal)));
}

std::string Printer::picks(const std::vector<Variable>& variables, const Term& universe,
                           const std::string& place) {
  const front::Type* element =
      universe.kind == TermKind::Domain
          ? universe.domain
          : (universe.type->isCollection() ? universe.type->parts[0] : universe.type);
  if (names_.isSingleAgent(*element))
    return fmt::format("choose {} in {} do", declare(variables), term(universe, place));
  std::vector<std::string> parts;
  for (const Variable& variable : variables) {
    const std::pair table(&variable, element->incomplete ? variable.type : element);
    if (std::find(choiceTables.begin(), choiceTables.end(), table) == choiceTables.end())
      choiceTables.push_back(table);
    parts.push_back(fmt::format("{} = {}({})", declare(variable),
                                names_.fresh("chosen_" + variable.name, &variable), place));
  }
  return "let " + join(parts) + " in";
}

std::string Printer::term(const Term& term, const std::string& place) {
  switch (term.kind) {
    case TermKind::Variable: return term.variable->name;
    case TermKind::Self: return "self";
    case TermKind::Domain: return names_.domain(*term.domain);
    case TermKind::Read:
    case TermKind::DerivedCall:
    case TermKind::RuleCall: return call(term, *term.target, 0, place);
    case TermKind::BuiltinCall: return builtin(term, place);
    case TermKind::IndirectCall: {
      std::string text;
      for (const Definition* target : wrappedTargets(term)) {
        text += fmt::format("if {} = @{} then {} else ", operand(term[0], place),
                            names_.of(*target), call(term, *target, 1, place));
      }
      return text + plainIndirectCall(term, place);
    }
    case TermKind::Component: {
      const std::string object = term[0].kind == TermKind::Component
                                     ? "(" + this->term(term[0], place) + ")"
                                     : operand(term[0], place);
      return object + "." +
             (term[0].type->fields.empty() ? std::to_string(term.index + 1)
                                           : term[0].type->fields[term.index]);
    }
    case TermKind::Cast: return operand(term[0], place) + " as " + names_.type(*term.type);
    case TermKind::Unary:
      return (term.op == front::Operator::Not ? "not " : front::operatorText(term.op)) +
             operand(term[0], place);
    case TermKind::Operation: {
      const bool chain = term[0].kind == TermKind::Operation && term[0].op == term.op;
      return fmt::format("{} {} {}", chain ? this->term(term[0], place) : operand(term[0], place),
                         front::operatorText(term.op), operand(term[1], place));
    }
    case TermKind::Let:
      return bindings(term.variables, term.operands, place) + " " +
             this->term(*term.operands.back(), place);
    case TermKind::Conditional:
      return fmt::format("if {} then {} else {}", this->term(term[0], place),
                         operand(term[1], place), this->term(term[2], place));
    case TermKind::Choose: {
      const std::string possible = nonEmpty(term[0], place);
      std::string text = picks(term.variables, term[0], place) + " " + this->term(term[1], place);
      if (possible.empty()) return text;
      if (term.type->is(front::TypeKind::Unknown))
        return fmt::format("if {} then ({}) else undef", possible, text);
      // casmi finds no type for a bare `undef` under a cast, or between ranged and plain Integers.
      return fmt::format(
          "if {0} then (let {2} : {3} = ({1}) in {2}) else (let {2} : {3} = undef in {2})",
          possible, text, names_.fresh("picked", &term),
          term.type->is(front::TypeKind::Integer) ? "Integer" : names_.type(*term.type));
    }
    case TermKind::Forall:
    case TermKind::Exists: return quantifier(term, place);
    case TermKind::Old: return names_.fresh("old_value", &term);
    default: return literal(term, place);
  }
}

}  // namespace casm::witness::emit
