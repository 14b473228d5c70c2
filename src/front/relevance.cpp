#include "front/relevance.h"

#include <fmt/core.h>
#include <algorithm>
#include <iterator>
#include <unordered_set>
#include <utility>

#include "front/callees.h"

namespace casm::front {
namespace {

/// A backward slice (Weiser, 1984). It marks functions, variables and rule definitions until
/// nothing is added.
class Slice {
 public:
  explicit Slice(const Program& program) : program_(program) {}

  void need(const Term& term) {
    std::vector<const Term*> pending{&term};
    while (!pending.empty()) {
      const Term& next = *pending.back();
      pending.pop_back();
      forEachTerm(next, [&](const Term& part) {
        if (part.kind == TermKind::Variable) mark(part.variable);
        for (const Definition* callee : calleesOf(program_, part)) {
          if (!callee->rule && mark(callee) && callee->term) pending.push_back(callee->term.get());
        }
      });
    }
  }

  bool mark(const void* item) { return marked_.insert(item).second; }
  bool has(const void* item) const { return marked_.contains(item); }

  void close() {
    for (size_t size = 0;
         std::exchange(size, marked_.size() + looped_.size()) != marked_.size() + looped_.size();) {
      for (const Definition* definition : program_.definitions) {
        if (definition->rule && visit(*definition->rule, looped_.contains(definition)))
          mark(definition);
      }
    }
  }

 private:
  /// Whether the rule matters. Any update does `inLoop`, since it keeps that going.
  bool visit(const Rule& rule, bool inLoop) {
    if (rule.kind == RuleKind::Update) {
      const bool stored = has(rule.terms[0]->target);
      for (size_t i = 0; stored && i < rule.terms.size(); ++i) need(*rule.terms[i]);
      return stored || inLoop;
    }
    inLoop = inLoop || (rule.kind == RuleKind::Loop && has(&rule));
    bool matters = rule.fair;
    for (const RulePtr& inner : rule.rules) matters = visit(*inner, inLoop) || matters;
    for (const TermPtr& term : rule.terms) matters = visitCalls(*term, inLoop) || matters;
    for (const auto& local : rule.locals) {
      for (const Initializer& initializer : local->initializers) {
        matters = visitCalls(*initializer.value, inLoop) || matters;
        if (!has(local.get())) continue;
        need(*initializer.value);
        for (const TermPtr& argument : initializer.arguments) need(*argument);
      }
    }
    if (matters && rule.kind == RuleKind::Loop) mark(&rule);
    for (size_t i = 0; i < rule.terms.size() && rule.kind != RuleKind::Call; ++i) {
      if (rule.kind == RuleKind::Let ? has(&rule.variables[i]) : matters) need(*rule.terms[i]);
    }
    return matters;
  }

  bool visitCalls(const Term& term, bool inLoop) {
    bool matters = false;
    forEachTerm(term, [&](const Term& call) {
      if (!isRuleCall(call)) return;
      const size_t first = call.kind == TermKind::IndirectCall ? 1 : 0;
      for (const Definition* callee : calleesOf(program_, call)) {
        if (inLoop) looped_.insert(callee);
        if (!has(callee)) continue;
        matters = true;
        if (first == 1) need(call[0]);
        for (size_t i = 0; i < callee->parameters.size(); ++i) {
          if (has(&callee->parameters[i])) need(call[first + i]);
        }
      }
    });
    // A condition within the term may decide whether the call is made.
    if (matters && !isRuleCall(term)) need(term);
    return matters;
  }

  const Program& program_;
  std::unordered_set<const void*> marked_;
  std::unordered_set<const Definition*> looped_;  ///< Called from a loop that matters.
};

}  // namespace

std::string describeWideChoice(const Program& program) {
  constexpr int64_t kManyValues = 1 << 16;
  std::string text;
  const auto note = [&](const std::string& name, Span span, const Type& type, const char* remedy) {
    if (text.empty() && cardinality(type).value_or(kManyValues) >= kManyValues)
      text = fmt::format("{}: '{}' has too many values to try each; {}",
                         program.sources.place(span), name, remedy);
  };
  const auto noteChoice = [&](const Variable& variable, const Term& universe) {
    if (universe.kind == TermKind::Domain)
      note(variable.name, variable.span, *universe.domain,
           "choose it from a small range such as [0..2]");
  };
  for (const Definition* definition : program.definitions) {
    forEachTerm(*definition, [&](const Term& term) {
      if (term.kind == TermKind::Choose) noteChoice(term.variables[0], term[0]);
    });
    if (!definition->rule) continue;
    forEachRule(*definition->rule, [&](const Rule& rule) {
      if (rule.kind == RuleKind::Choose) noteChoice(rule.variables[0], *rule.terms[0]);
    });
  }
  for (const Definition* function : program.functions) {
    if (function->arbitrary())
      note(function->fullName, function->span, *function->result,
           "give it a small type such as Integer'[0..2]");
  }
  return text;
}

std::vector<const Definition*> functionsThatMatter(const Program& program,
                                                   const std::vector<const Definition*>& formulas) {
  Slice slice(program);
  slice.mark(program.programFunction);
  for (const auto* list : {&formulas, &program.assumptions}) {
    for (const Definition* definition : *list) slice.need(*definition->term);
  }
  slice.close();
  std::vector<const Definition*> functions;
  std::ranges::copy_if(program.functions, std::back_inserter(functions),
                       [&](const Definition* function) { return slice.has(function); });
  return functions;
}

}  // namespace casm::front
