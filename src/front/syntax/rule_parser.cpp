#include "front/syntax/rule_parser.h"

#include <fmt/core.h>

#include <algorithm>

namespace casm::front {
namespace {

bool isAnyOf(const Token& token, std::initializer_list<std::string_view> symbols) {
  return std::any_of(symbols.begin(), symbols.end(),
                     [&](std::string_view s) { return token.is(s); });
}

bool opensBlock(const Token& token) { return isAnyOf(token, {"{", "{|", "par", "seq"}); }
bool closesBlock(const Token& token) { return isAnyOf(token, {"}", "|}", "endpar", "endseq"}); }

}  // namespace

bool startsDefinition(const Token& token) {
  return isAnyOf(token, {"init", "enumeration", "derived", "rule", "function", "using", "invariant",
                         "import"});
}

RulePtr RuleParser::rule() {
  const TokenCursor::Nested nested(in_);
  auto result = std::make_unique<Rule>();
  Rule& rule = *result;
  rule.span = in_.peek().span;
  if (in_.accept("skip")) {
    rule.kind = RuleKind::Skip;
  } else if (in_.accept("if")) {
    conditional(rule);
  } else if (in_.accept("case")) {
    cases(rule);
  } else if (in_.accept("let")) {
    rule.kind = RuleKind::Let;
    in_.resetChain();
    terms_.bindings(rule.variables, rule.terms);
    rule.rules.push_back(this->rule());
  } else if (in_.accept("local")) {
    local(rule);
  } else if (in_.at("forall") || in_.at("choose")) {
    rule.fair = in_.at("choose") && annotations_.fair();
    binder(rule, in_.next().is("forall") ? RuleKind::Forall : RuleKind::Choose);
  } else if (in_.at("iterate") || in_.at("while")) {
    loop(rule);
  } else if (in_.at("{") || in_.at("par")) {
    block(rule, RuleKind::Parallel, in_.next().is("{") ? "}" : "endpar");
  } else if (in_.at("{|") || in_.at("seq")) {
    block(rule, RuleKind::Sequence, in_.next().is("{|") ? "|}" : "endseq");
  } else {
    updateOrCall(rule);
  }
  rule.span = in_.since(rule.span);
  return result;
}

void RuleParser::conditional(Rule& rule) {
  rule.kind = RuleKind::If;
  rule.terms.push_back(terms_.outermost());
  in_.expect("then");
  rule.rules.push_back(this->rule());
  if (in_.accept("else")) rule.rules.push_back(this->rule());
}

void RuleParser::cases(Rule& rule) {
  rule.kind = RuleKind::Case;
  rule.terms.push_back(terms_.outermost());
  in_.expect("of");
  in_.expect("{");
  RulePtr fallback;
  repeatUntil("}", [&] {
    const Span label = in_.peek().span;
    const bool isDefault = in_.accept("default") || in_.accept("_");
    if (!isDefault) rule.terms.push_back(terms_.outermost());
    if (!isDefault) refuseSecondLabel(*rule.terms[0], *rule.terms.back());
    in_.expect(":");
    if (isDefault && fallback) in_.diagnostics().error(label, "this 'case' already has a default");
    (isDefault ? fallback : rule.rules.emplace_back()) = this->rule();
  });
  if (fallback) rule.rules.push_back(std::move(fallback));
}

void RuleParser::refuseSecondLabel(const Term& subject, const Term& first) {
  if (!in_.at(",") && !in_.at("|")) return;
  const Span separator = in_.peek().span;
  const auto operand = [this](const Term& term) {
    const bool loose = !term.bracketed && term.kind >= TermKind::Operation;
    return loose ? "( " + in_.textOf(term.span) + " )" : in_.textOf(term.span);
  };
  std::string arms = in_.textOf(first.span) + " : RULE";
  std::string condition = operand(subject) + " = " + operand(first);
  while (in_.accept(",") || in_.accept("|")) {
    in_.accept("|");
    const TermPtr label = terms_.outermost();
    arms += "  " + in_.textOf(label->span) + " : RULE";
    condition += " or " + operand(subject) + " = " + operand(*label);
  }
  in_.fail(separator, "an arm of a 'case' has only one label",
           fmt::format("give each its own arm, '{}', or write 'if {} then RULE'", arms, condition));
}

void RuleParser::local(Rule& rule) {
  rule.kind = RuleKind::Local;
  do {
    auto definition = std::make_unique<Definition>();
    definition->attributes = terms_.attributes();
    definition->span = in_.peek().span;
    definition->local = true;
    function(*definition);
    definition->span = in_.since(definition->span);
    rule.locals.push_back(std::move(definition));
  } while (in_.accept(","));
  in_.expect("in");
  rule.rules.push_back(this->rule());
}

void RuleParser::binder(Rule& rule, RuleKind kind) {
  rule.kind = kind;
  rule.variables = terms_.variables();
  in_.expect("in");
  rule.terms.push_back(terms_.outermost());
  terms_.refuseSecondUniverse(kind == RuleKind::Choose ? "choose" : "forall", "do");
  if (kind == RuleKind::Choose && in_.at("with")) {
    in_.expected(
        "'do'",
        "'choose' has no 'with'. 'choose x in U do if C then R' may pick an x that fails C, and "
        "then leaves R out: that will do unless the step makes other updates. Then write 'if "
        "exists x in U with C then choose x in U do if C then R else missed := true', with "
        "'function missed : -> Boolean = { false }' and '//@ assume not missed;'");
  }
  if (in_.accept("with")) rule.terms.push_back(terms_.outermost());
  in_.expect("do");
  rule.rules.push_back(this->rule());
}

void RuleParser::loop(Rule& rule) {
  rule.kind = RuleKind::Loop;
  rule.loopInvariants = annotations_.loopInvariants();
  if (in_.next().is("while")) {
    rule.terms.push_back(terms_.outermost());
    in_.expect("do");
  }
  rule.rules.push_back(this->rule());
}

void RuleParser::block(Rule& rule, RuleKind kind, std::string_view closer) {
  rule.kind = kind;
  if (in_.at(closer)) {
    in_.diagnostics().error(in_.next().span, "a block needs at least one rule", "write 'skip'");
    return;
  }
  repeatUntil(closer, [&] { rule.rules.push_back(this->rule()); });
}

void RuleParser::repeatUntil(std::string_view closer, const std::function<void()>& parse) {
  const auto outside = [&] { return in_.atEnd() || startsDefinition(in_.peek()); };
  try {
    do {
      parse();
      if (!in_.at(closer) && (outside() || closesBlock(in_.peek()))) in_.expect(closer);
    } while (!in_.accept(closer));
  } catch (const SyntaxError&) {
    for (size_t depth = 1; depth > 0;) {
      if (outside()) throw;
      const Token& token = in_.next();
      if (opensBlock(token)) ++depth;
      if (closesBlock(token)) --depth;
    }
  }
}

void RuleParser::updateOrCall(Rule& rule) {
  const Token first = in_.peek();
  if (first.is("in") && in_.peek(1).is("[")) in_.expected("a rule");
  const bool symbolStartsTerm =
      isAnyOf(first, {"(", "[", "@", "+", "-", "in", "true", "false", "undef"});
  if (in_.atEnd() || (first.kind == TokenKind::Symbol && !symbolStartsTerm)) in_.expected("a rule");
  in_.resetChain();
  rule.terms.push_back(terms_.postfix());
  const Term& head = *rule.terms[0];
  if (head.kind == TermKind::Name && in_.accept(":=")) {
    rule.kind = RuleKind::Update;
    rule.terms.push_back(terms_.outermost());
  } else if (head.kind == TermKind::Name && in_.at("=")) {
    in_.expected("':='", "an update is written 'location := value'");
  } else if (in_.at(":=")) {
    in_.fail(head.span, "only a function can be updated", "update a tuple or record as a whole");
  } else if (head.kind == TermKind::Name || head.kind == TermKind::Method ||
             head.kind == TermKind::IndirectCall) {
    rule.kind = RuleKind::Call;
  } else {
    in_.fail(head.span, "expected a rule, found a term");
  }
}

void RuleParser::function(Definition& definition) {
  definition.kind = DefinitionKind::Function;
  definition.nameSpan = in_.peek().span;
  definition.name = in_.identifier("the function's name");
  in_.expect(":");
  definition.domainSyntax = terms_.domain();
  definition.resultSyntax = terms_.type();
  if (in_.accept("defined")) {
    in_.expect("{");
    definition.term = terms_.outermost();
    in_.expect("}");
  }
  if (in_.peek().text == "initially") {
    in_.diagnostics().error(in_.next().span,
                            "'initially { ... }' is the syntax of older CASM versions",
                            "write '= { ... }'");
    definition.initializers = initializers();
  } else if (in_.accept("=")) {
    if (!in_.at("{")) in_.expected("'{'", "initial values stand in braces: '= { 0 }'");
    definition.initializers = initializers();
  }
}

std::vector<Initializer> RuleParser::initializers() {
  std::vector<Initializer> result;
  in_.expect("{");
  do {
    Initializer initializer;
    const Token first = in_.peek();
    initializer.value = terms_.outermost();
    if (in_.accept("->")) {
      TermPtr key = std::move(initializer.value);
      if (!first.is("("))
        in_.fail(key->span, "the arguments of an initializer stand in parentheses",
                 "write '(...) -> value'");
      // `(1, 2)` is two arguments, and `((1, 2))` is one.
      if (key->kind == TermKind::Tuple && !key->bracketed) {
        initializer.arguments = std::move(key->operands);
      } else {
        initializer.arguments.push_back(std::move(key));
      }
      initializer.value = terms_.outermost();
    }
    initializer.span = in_.since(first.span);
    result.push_back(std::move(initializer));
  } while (in_.accept(","));
  in_.expect("}");
  return result;
}

}  // namespace casm::front
