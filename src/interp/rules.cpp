// The execution of rules. Each leaves its update set at the end of the log.
#include <fmt/core.h>

#include "interp/evaluator.h"
#include "support/text.h"

namespace casm::interp {

using front::Definition;
using front::RuleKind;
using front::ViolationKind;

void Evaluator::execute(const Rule& rule) {
  if (observer != nullptr) observer->fired(rule);
  const size_t start = log_.size();
  const auto inParallel = [&](const Rule& part) {
    const size_t begin = log_.size();
    execute(part);
    if (log_.size() > begin) joinParallel(start, begin);
  };
  switch (rule.kind) {
    case RuleKind::Skip: break;
    case RuleKind::If:
      if (const size_t branch = condition(*rule.terms[0]) ? 0 : 1; branch < rule.rules.size())
        execute(*rule.rules[branch]);
      break;
    case RuleKind::Case: executeCase(rule); break;
    case RuleKind::Let: executeLet(rule); break;
    case RuleKind::Local: executeLocal(rule); break;
    case RuleKind::Forall:
      forEach(rule.variables, *rule.terms[0], universe(*rule.terms[0]), [&] {
        if (rule.terms.size() == 1 || condition(*rule.terms[1])) inParallel(*rule.rules[0]);
      });
      break;
    case RuleKind::Choose:
      if (choose(rule.variables, *rule.terms[0], rule.fair ? &rule : nullptr))
        execute(*rule.rules[0]);
      break;
    case RuleKind::Loop: executeLoop(rule); break;
    case RuleKind::Parallel:
      for (const front::RulePtr& part : rule.rules) inParallel(*part);
      break;
    case RuleKind::Sequence:
      for (const front::RulePtr& part : rule.rules) {
        const size_t begin = log_.size();
        execute(*part);
        log_.joinSequential(start, begin);
      }
      log_.toggleSequence(start);
      break;
    case RuleKind::Update: executeUpdate(rule); break;
    case RuleKind::Call:
      bindingStart_ = start;
      evaluate(*rule.terms[0]);
      break;
  }
}

void Evaluator::executeBody(const Definition& rule) {
  requireContracts(rule.preconditions, "precondition");
  const size_t start = log_.size();
  execute(*rule.rule);
  if (rule.postconditions.empty()) return;
  log_.joinSequential(start, start);
  contractStart_ = start;
  requireContracts(rule.postconditions, "postcondition");
  log_.toggleSequence(start);
}

void Evaluator::requireContracts(const std::vector<front::TermPtr>& terms, std::string_view what) {
  for (const front::TermPtr& term : terms) {
    const Value value = evaluate(*term);
    if (value.isTrue()) continue;
    throw Violation{
        ViolationKind::Contract, term->span,
        fmt::format("the {} '{}' is {}", what, abbreviate(program_.sources.text(term->span), 80),
                    value.defined() ? "false" : "undef")};
  }
}

void Evaluator::executeCase(const Rule& rule) {
  const Value subject = evaluate(*rule.terms[0]);
  size_t branch = 0;
  while (branch + 1 < rule.terms.size() && evaluate(*rule.terms[branch + 1]) != subject) ++branch;
  if (branch < rule.rules.size()) execute(*rule.rules[branch]);
}

void Evaluator::executeLet(const Rule& rule) {
  const size_t start = bindingStart_ = log_.size();
  for (size_t i = 0; i < rule.variables.size(); ++i)
    bind(rule.variables[i], evaluate(*rule.terms[i]), rule.terms[i]->span);
  if (log_.size() == start) return execute(*rule.rules[0]);
  log_.joinSequential(start, start);
  const size_t body = log_.size();
  execute(*rule.rules[0]);
  log_.joinSequential(start, body);
  log_.toggleSequence(start);
}

void Evaluator::executeLocal(const Rule& rule) {
  const size_t start = log_.size();
  for (const auto& local : rule.locals) {
    Value fallback = local->term ? evaluate(*local->term) : Value();
    tables_[local->id].emplace_back().fallback = std::move(fallback);
    runInitializers(*local, start);
  }
  log_.joinSequential(start, start);
  const size_t body = log_.size();
  execute(*rule.rules[0]);
  log_.joinSequential(start, body);
  log_.toggleSequence(start);
  for (const auto& local : rule.locals) {
    log_.drop(start, *local);
    locations_ -= tables_[local->id].back().cells().size();
    tables_[local->id].pop_back();
  }
}

void Evaluator::executeLoop(const Rule& rule) {
  const size_t start = log_.size();
  const front::Place outer = actor_.place;
  for (size_t iteration = 1;; ++iteration) {
    work(rule.span);
    actor_.place = outer.within(&rule, iteration - 1);
    const uint64_t choicesBefore = choices_;
    const size_t part = log_.size();
    if (observer != nullptr) observer->entered(&rule, iteration);
    requireContracts(rule.loopInvariants, "loop invariant");
    if (rule.terms.empty() || condition(*rule.terms[0])) execute(*rule.rules[0]);
    if (observer != nullptr) observer->left();
    if (log_.size() == part) break;
    if (!log_.joinSequential(start, part) && choices_ == choicesBefore) {
      throw LimitExceeded{
          rule.span,
          "this loop never ends: it keeps rewriting the same values, and that counts as an update"};
    }
  }
  actor_.place = outer;
  log_.toggleSequence(start);
}

void Evaluator::executeUpdate(const Rule& rule) {
  const Term& location = *rule.terms[0];
  Value value = evaluate(*rule.terms[1]);
  requireInRange(value, *location.target->result, rule.terms[1]->span);
  write(*location.target, pushArguments(location.operands, 0, *location.target), std::move(value),
        rule.span);
}

void Evaluator::runInitializers(const Definition& function, size_t start) {
  bindingStart_ = start;
  for (const front::Initializer& initializer : function.initializers) {
    const size_t base = pushArguments(initializer.arguments, 0, function);
    Value value = evaluate(*initializer.value);
    requireInRange(value, *function.result, initializer.value->span);
    write(function, base, std::move(value), initializer.span);
    joinParallel(start, log_.size() - 1);
  }
}

void Evaluator::write(const Definition& function, size_t base, Value value, front::Span span) {
  log_.add(cellAt(function, stackFrom(base)), std::move(value), span, actor_.agent);
  stack_.resize(base);
}

void Evaluator::joinParallel(size_t start, size_t part) {
  const auto clash = log_.joinParallel(start, part);
  if (!clash) return;
  const Definition& function = *clash->first.cell->function;
  const std::string location = showLocation(function, clash->first.cell->arguments, program_);
  const std::string first = show(clash->first.value, *function.result, program_);
  const std::string second = show(clash->second.value, *function.result, program_);
  throw Violation{
      .kind = ViolationKind::Conflict,
      .span = clash->second.span,
      .message = fmt::format("'{}' is set to both {} and {}", location, first, second),
      .clashes = {{location + " := " + first, clash->first.span, clash->first.agent},
                  {location + " := " + second, clash->second.span, clash->second.agent}}};
}

}  // namespace casm::interp
