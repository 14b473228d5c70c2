#include "front/footprint.h"

#include <unordered_set>
#include <utility>

#include "front/callees.h"

namespace casm::front {
namespace {

class FootprintCollector {
 public:
  explicit FootprintCollector(const Program& program) : program_(program) {}

  /// A term or a rule, whose variables may be those of the frame around it.
  template <typename Text>
  void addInFrame(const Text& text) {
    forEachTerm(text, [this](const Term& term) {
      bind(term.variables);
      if (term.kind == TermKind::Variable && seen_.insert(term.variable).second)
        result_.freeVariables.push_back(term.variable);
      addTerm(term);
    });
  }

  void addRules(const Rule& root) {
    forEachRule(root, [this](const Rule& rule) {
      bind(rule.variables);
      if (rule.kind == RuleKind::Update && updated_.insert(rule.terms[0]->target).second)
        result_.updated.push_back(rule.terms[0]->target);
    });
  }

  void add(const Definition& callee) {
    if (!seen_.insert(&callee).second) return;
    (callee.kind == DefinitionKind::Function ? result_.touched : pending_).push_back(&callee);
  }

  Footprint finish() {
    while (!pending_.empty()) {
      const Definition& callee = *pending_.back();
      pending_.pop_back();
      if (callee.rule) addRules(*callee.rule);
      forEachTerm(callee, [this](const Term& term) { addTerm(term); });
    }
    return std::move(result_);
  }

 private:
  void bind(const std::vector<Variable>& variables) {
    for (const Variable& variable : variables) seen_.insert(&variable);
  }

  void addTerm(const Term& term) {
    result_.terms.push_back(&term);
    for (const Definition* callee : calleesOf(program_, term)) add(*callee);
  }

  const Program& program_;
  Footprint result_;
  std::unordered_set<const void*> seen_;
  std::unordered_set<const Definition*> updated_;
  std::vector<const Definition*> pending_;
};

}  // namespace

Footprint footprintOf(const Program& program, const Term& term) {
  FootprintCollector collector(program);
  collector.addInFrame(term);
  return collector.finish();
}

Footprint footprintOf(const Program& program, const Rule& rule) {
  FootprintCollector collector(program);
  collector.addRules(rule);
  collector.addInFrame(rule);
  return collector.finish();
}

Footprint footprintOf(const Program& program, const Definition& callee) {
  FootprintCollector collector(program);
  collector.add(callee);
  return collector.finish();
}

}  // namespace casm::front
