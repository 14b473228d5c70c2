#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"
#include "witness/emit/printer.h"

namespace casm::witness::emit {
namespace {

using front::Definition;
using front::RuleKind;
using front::TermKind;

std::string newLine(size_t indent) { return "\n" + std::string(4 * indent, ' '); }

bool isBlock(const front::Rule& rule) {
  return rule.kind == RuleKind::Parallel || rule.kind == RuleKind::Sequence;
}

}  // namespace

/// A rule that follows a keyword. `closed` puts it in braces, so that nothing after it can join it.
std::string Printer::nested(const Rule& rule, const std::string& place, size_t indent,
                            bool closed) {
  if (isBlock(rule)) return " " + this->rule(rule, place, indent);
  const std::string text = newLine(indent + 1) + this->rule(rule, place, indent + 1);
  return closed ? " {" + text + newLine(indent) + "}" : text;
}

std::string Printer::assertions(const std::vector<front::TermPtr>& terms, const std::string& place,
                                size_t indent) {
  std::string text;
  for (const front::TermPtr& contract : terms)
    text += fmt::format("{}assert({})", newLine(indent), term(*contract, place));
  return text;
}

std::string Printer::cases(const Rule& rule, const std::string& place, size_t indent) {
  std::string text = fmt::format("case {} of {{", term(*rule.terms[0], place));
  for (size_t i = 0; i < rule.rules.size(); ++i) {
    text += newLine(indent + 1) +
            (i + 1 < rule.terms.size() ? operand(*rule.terms[i + 1], place) : "default") + " :" +
            nested(*rule.rules[i], place, indent + 1, true);
  }
  return text + newLine(indent) + "}";
}

/// A loop that chooses keeps the place of its iteration in a local function. That is only updated
/// if the run has another iteration, so the loop still ends when it should.
std::string Printer::loop(const Rule& rule, const std::string& place, size_t indent) {
  const bool counts = chooses(rule);
  if (!counts && rule.loopInvariants.empty()) {
    return (rule.terms.empty() ? "iterate" : "while " + term(*rule.terms[0], place) + " do") +
           nested(*rule.rules[0], place, indent);
  }
  const std::string turn = counts ? names_.fresh("iteration", &rule) : place;
  std::string text = counts ? fmt::format("local {} : -> Integer = {{ {}({}, {}) }} in ", turn,
                                          names_.fresh("inside"), place, siteNumber(&rule))
                            : "";
  text += "iterate {" + assertions(rule.loopInvariants, turn, indent + 1) + newLine(indent + 1);
  text += rule.terms.empty() ? this->rule(*rule.rules[0], turn, indent + 1)
                             : "if " + term(*rule.terms[0], turn) + " then" +
                                   nested(*rule.rules[0], turn, indent + 1);
  if (counts)
    text += fmt::format("{0}if {1}({2}) != 0 then {2} := {1}({2})", newLine(indent + 1),
                        names_.fresh("next_iteration"), turn);
  return text + newLine(indent) + "}";
}

std::string Printer::callRule(const Term& term, const std::string& place, size_t indent) {
  if (term.kind != TermKind::IndirectCall) {
    const bool call = term.kind == TermKind::Read || term.kind == TermKind::DerivedCall ||
                      term.kind == TermKind::RuleCall || term.type->is(front::TypeKind::Void);
    return call ? this->term(term, place)
                : fmt::format("let {} = {} in skip", names_.fresh("unused"), operand(term, place));
  }
  std::string text;
  for (const Definition* target : wrappedTargets(term)) {
    text += fmt::format("if {} = @{} then {}{}else ", operand(term[0], place), names_.of(*target),
                        call(term, *target, 1, place), newLine(indent));
  }
  return text + plainIndirectCall(term, place);
}

std::string Printer::rule(const Rule& rule, const std::string& place, size_t indent) {
  switch (rule.kind) {
    case RuleKind::Skip: return "skip";
    case RuleKind::If: {
      const bool hasElse = rule.rules.size() > 1;
      const RuleKind first = rule.rules[0]->kind;
      std::string text = "if " + term(*rule.terms[0], place) + " then" +
                         nested(*rule.rules[0], place, indent,
                                hasElse && first != RuleKind::Update && first != RuleKind::Skip);
      if (!hasElse) return text;
      const Rule& otherwise = *rule.rules[1];
      return text + newLine(indent) + "else" +
             (otherwise.kind == RuleKind::If ? " " + this->rule(otherwise, place, indent)
                                             : nested(otherwise, place, indent));
    }
    case RuleKind::Case: return cases(rule, place, indent);
    case RuleKind::Let:
      return bindings(rule.variables, rule.terms, place) + nested(*rule.rules[0], place, indent);
    case RuleKind::Local: {
      std::vector<std::string> locals;
      for (const auto& local : rule.locals) locals.push_back(function(*local, place));
      return "local " + join(locals) + " in" + nested(*rule.rules[0], place, indent);
    }
    case RuleKind::Forall: {
      const std::string inner = instance(rule.variables, place);
      if (isList(*rule.terms[0])) {
        noteListInVisit(front::footprintOf(program_, *rule.rules[0]), rule.span);
        if (rule.terms.size() > 1)
          noteListInVisit(front::footprintOf(program_, *rule.terms[1]), rule.span);
      }
      return fmt::format("forall {} in {}{} do{}", declare(rule.variables),
                         operand(*rule.terms[0], place),
                         rule.terms.size() > 1 ? " with " + term(*rule.terms[1], inner) : "",
                         nested(*rule.rules[0], inner, indent));
    }
    case RuleKind::Choose: {
      const std::string possible = nonEmpty(*rule.terms[0], place);
      const std::string start = (possible.empty() ? "" : "if " + possible + " then ") +
                                picks(rule.variables, *rule.terms[0], place);
      return start + nested(*rule.rules[0], place, indent);
    }
    case RuleKind::Loop: return loop(rule, place, indent);
    case RuleKind::Update:
      return term(*rule.terms[0], place) + " := " + term(*rule.terms[1], place);
    case RuleKind::Call: return callRule(*rule.terms[0], place, indent);
    default: break;
  }
  std::string text = rule.kind == RuleKind::Parallel ? "{" : "{|";
  for (const front::RulePtr& part : rule.rules)
    text += newLine(indent + 1) + this->rule(*part, place, indent + 1);
  return text + newLine(indent) + (rule.kind == RuleKind::Parallel ? "}" : "|}");
}

std::string Printer::body(const Definition& rule, const std::string& place) {
  if (rule.preconditions.empty() && rule.postconditions.empty())
    return nested(*rule.rule, place, 0);
  std::string olds;
  std::string ensured;
  for (const front::TermPtr& contract : rule.postconditions) {
    std::string bound;
    bool expressible = true;
    front::forEachTerm(*contract, [&](const Term& part) {
      if (part.kind != TermKind::Old) return;
      front::forEachTerm(part[0], [&](const Term& inner) {
        const bool outerVariable = inner.variable != nullptr &&
                                   inner.variable->offset >= rule.parameters.size() &&
                                   inner.variable->span.begin < part.span.begin;
        expressible = expressible && !outerVariable && inner.kind != TermKind::Old;
      });
      bound +=
          fmt::format(" let {} = {} in", names_.fresh("old_value", &part), operand(part[0], place));
    });
    if (expressible) {
      olds += bound;
      ensured += fmt::format("{}assert({})", newLine(1), term(*contract, place));
    } else {
      lacks.emplace("'old' of a bound variable, so this postcondition is left out", contract->span);
    }
  }
  return olds + " {|" + assertions(rule.preconditions, place, 1) + newLine(1) +
         this->rule(*rule.rule, place, 1) + ensured + newLine(0) + "|}";
}

std::string Printer::function(const Definition& function, const std::string& place,
                              std::vector<std::string> more) {
  std::vector<std::string> domain;
  for (const front::Type* type : function.domain) domain.push_back(names_.type(*type));
  std::string text = fmt::format("{} : {}{}-> {}", names_.of(function), join(domain, " * "),
                                 domain.empty() ? "" : " ", names_.type(*function.result));
  if (function.term) text += " defined { " + term(*function.term, place) + " }";
  // casmi crashes on a variable in an initializer, but not on a derived that has one.
  std::string helpers;
  const auto hoisted = [&](const Term& part) {
    bool binds = false;
    front::forEachTerm(part, [&](const Term& inner) { binds = binds || !inner.variables.empty(); });
    if (!binds || function.local) return term(part, place);
    const std::string& name = names_.fresh("initial_" + function.name, &part);
    helpers +=
        fmt::format("\nderived {} -> {} = {}", name, names_.type(*part.type), term(part, place));
    return name;
  };
  for (const front::Initializer& initializer : function.initializers) {
    std::vector<std::string> arguments;
    arguments.reserve(initializer.arguments.size());
    for (const front::TermPtr& argument : initializer.arguments)
      arguments.push_back(hoisted(*argument));
    const std::string key = arguments.empty() ? "" : "(" + join(arguments) + ") -> ";
    more.push_back(key + hoisted(*initializer.value));
  }
  return more.empty() ? text : text + " = " + braced(more) + helpers;
}

std::string braced(const std::vector<std::string>& entries) {
  constexpr size_t kWidth = 92;
  if (const std::string oneLine = join(entries); oneLine.size() < kWidth / 2)
    return "{ " + oneLine + " }";
  std::string text = "{";
  size_t column = kWidth;
  for (const std::string& entry : entries) {
    if (&entry != entries.data()) text += ",";
    const bool wraps = column + entry.size() > kWidth;
    text += (wraps ? newLine(1) : " ") + entry;
    column = (wraps ? 0 : column) + entry.size() + 2;
  }
  return text + "\n}";
}

}  // namespace casm::witness::emit
