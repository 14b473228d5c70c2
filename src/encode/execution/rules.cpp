#include "encode/execution/rules.h"

#include <fmt/core.h>
#include <optional>
#include <utility>

#include "encode/execution/execution.h"

namespace casm::encode::execution {

using front::RuleKind;
using front::ViolationKind;

Rules::Rules(Execution& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

UpdateSet Rules::execute(const Rule& rule) {
  run_.journal.markReached(&rule, kTrue);
  if (rule.kind == RuleKind::Loop && run_.unknowns.isOpaque(&rule))
    return run_.repetitions.loop(rule);
  if (rule.kind == RuleKind::Forall && run_.unknowns.isOpaque(rule.terms[0].get()))
    return run_.repetitions.forall(rule);
  if (rule.fair && (run_.unknowns.isOpaque(&rule) || run_.unknowns.isOpaque(rule.terms[0].get())))
    return run_.unknowns.skip(rule);
  UpdateSet updates;
  switch (rule.kind) {
    case RuleKind::Skip: break;
    case RuleKind::If:
      return executeFirstOf(
          rule.rules.size(),
          [&](size_t i) { return i == 0 ? run_.evaluator.condition(*rule.terms[0]) : kTrue; },
          [&](size_t i) { return execute(*rule.rules[i]); });
    case RuleKind::Case: return executeCase(rule);
    case RuleKind::Let: return executeLet(rule);
    case RuleKind::Local: return executeLocal(rule);
    case RuleKind::Forall:
      run_.universes.forEach(rule.variables, *rule.terms[0], [&](Term) {
        const Term selected =
            rule.terms.size() == 1 ? kTrue : path_.decide(run_.evaluator.condition(*rule.terms[1]));
        if (selected == kFalse) return;
        const Path::Scope scope(path_, selected);
        run_.locations.joinParallel(updates, execute(*rule.rules[0]));
      });
      break;
    case RuleKind::Choose:
      run_.universes.choose(
          rule.variables, *rule.terms[0], [&] { updates = execute(*rule.rules[0]); },
          rule.fair && run_.settings.lassos ? &rule : nullptr);
      break;
    case RuleKind::Loop: return executeLoop(rule);
    case RuleKind::Parallel:
      for (const front::RulePtr& part : rule.rules)
        run_.locations.joinParallel(updates, execute(*part));
      break;
    case RuleKind::Sequence:
      for (const front::RulePtr& part : rule.rules) continueWith(updates, *part);
      break;
    case RuleKind::Update: return executeUpdate(rule);
    case RuleKind::Call:
      run_.bindingUpdates = &updates;
      run_.evaluator.evaluate(*rule.terms[0]);
      break;
  }
  return updates;
}

void Rules::continueWith(UpdateSet& done, const Rule& rule) {
  run_.layers.push_back(&done);
  UpdateSet later = execute(rule);
  run_.layers.pop_back();
  if (done.functions().empty()) {
    done = std::move(later);
  } else {
    done.joinSequential(terms_, later, run_.decide);
  }
}

UpdateSet Rules::executeBody(const Definition& rule) {
  requireContracts(rule.preconditions);
  UpdateSet updates = execute(*rule.rule);
  run_.layers.push_back(&updates);
  requireContracts(rule.postconditions);
  run_.layers.pop_back();
  return updates;
}

void Rules::requireContracts(const std::vector<front::TermPtr>& terms) {
  for (const front::TermPtr& term : terms)
    run_.journal.fail(ViolationKind::Contract, !isTrue(terms_, run_.evaluator.evaluate(*term)));
}

UpdateSet Rules::executeFirstOf(size_t count, const std::function<Term(size_t)>& condition,
                                const std::function<UpdateSet(size_t)>& branch) {
  std::vector<UpdateSet> branches(count);
  const std::vector<Term> conditions =
      run_.branches.firstOf(count, condition, [&](size_t i) { branches[i] = branch(i); });
  UpdateSet updates;
  for (size_t i = conditions.size(); i-- > 0;)
    updates.joinAlternative(terms_, conditions[i], std::move(branches[i]));
  return updates;
}

UpdateSet Rules::executeCase(const Rule& rule) {
  const Syntax& subject = *rule.terms[0];
  const Symbolic value = run_.evaluator.evaluate(subject);
  const auto matches = [&](size_t i) {
    if (i + 1 == rule.terms.size()) return kTrue;
    const Syntax& label = *rule.terms[i + 1];
    return equal(terms_, value, run_.evaluator.evaluate(label),
                 *(subject.type->incomplete ? label : subject).type);
  };
  return executeFirstOf(rule.rules.size(), matches,
                        [&](size_t i) { return execute(*rule.rules[i]); });
}

UpdateSet Rules::executeLet(const Rule& rule) {
  UpdateSet updates;
  run_.bindingUpdates = &updates;
  for (size_t i = 0; i < rule.variables.size(); ++i)
    run_.evaluator.bind(rule.variables[i], run_.evaluator.evaluate(*rule.terms[i]));
  if (updates.functions().empty()) return execute(*rule.rules[0]);
  continueWith(updates, *rule.rules[0]);
  return updates;
}

UpdateSet Rules::executeLocal(const Rule& rule) {
  UpdateSet updates;
  for (const auto& local : rule.locals) {
    Symbolic fallback = local->term ? run_.evaluator.evaluate(*local->term) : Symbolic{};

    run_.frame.locals[local.get()] = {++activations_, std::move(fallback)};
    runInitializers(*local, updates);
  }
  continueWith(updates, *rule.rules[0]);
  for (const auto& local : rule.locals) updates.erase(run_.locations.instanceOf(*local));
  return updates;
}

/// Each iteration runs on the path on which all earlier ones have run, and sees their updates as
/// they are on that path, so that a counter stays a constant. `result` is merged over all paths.
UpdateSet Rules::executeLoop(const Rule& rule) {
  constexpr size_t kMostIterations = 1'000'000;
  const size_t guess = run_.settings.guesses.unwinding(&rule);
  const Term entry = path_.guard();
  const UpdateSet::Decide onEntry = [entry](Term guard) { return guard == entry ? kTrue : guard; };
  const Path::Scope scope(path_);
  const auto goOnIf = [&](Term holds) {
    holds = path_.decide(holds);
    if (holds != kFalse) path_.restrict(holds);
    return holds != kFalse;
  };
  UpdateSet onPath;
  std::optional<UpdateSet> result;
  run_.layers.push_back(&onPath);
  Term previous = entry;
  for (size_t iteration = 0, unfoldings = 0;; ++iteration) {
    run_.journal.checkSize(rule.span);
    const Nested nested(run_, &rule, iteration);
    const size_t inputsBefore = run_.branches.inputsTaken();
    requireContracts(rule.loopInvariants);
    if (!rule.terms.empty() && !goOnIf(run_.evaluator.condition(*rule.terms[0]))) break;
    if (std::exchange(previous, path_.guard()) != path_.guard()) {
      if (!result) result = onPath;
      if (++unfoldings > guess) {
        run_.journal.cut(
            kTrue,
            {Limit::Kind::Unwinding, &rule, rule.span,
             fmt::format("this loop runs more than {} times", guess),
             "bound what it depends on with a ranged type or --assume, or raise --unwind", guess});
        break;
      }
    }
    const UpdateSet updates = execute(*rule.rules[0]);
    if (result) result->joinSequential(terms_, updates, onEntry);
    const Term again = path_.decide(updates.nonEmpty(terms_));
    if (again == kFalse) break;
    if (again != kTrue && !result) {
      result = onPath;
      result->joinSequential(terms_, updates, onEntry);
    }
    path_.restrict(again);
    const bool changed = onPath.joinSequential(terms_, updates, run_.decide) ||
                         run_.branches.inputsTaken() != inputsBefore;
    if (!changed || iteration == kMostIterations) {
      run_.journal.cut(kTrue,
                       {Limit::Kind::Unwinding, &rule, rule.span,
                        changed ? fmt::format("this loop runs more than {} times", kMostIterations)
                                : "this loop never ends",
                        "a loop ends when its body makes no update, and rewriting a value is one"});
      break;
    }
  }
  run_.layers.pop_back();
  return result ? std::move(*result) : std::move(onPath);
}

Symbolic Rules::evaluateStored(const Definition& function, const Syntax& value) {
  Symbolic stored = run_.evaluator.evaluate(value);
  run_.journal.requireInRange(stored, *function.result);
  return stored;
}

UpdateSet Rules::executeUpdate(const Rule& rule) {
  const Syntax& location = *rule.terms[0];
  const Definition& function = *location.target;
  Symbolic value = evaluateStored(function, *rule.terms[1]);
  return run_.locations.write(
      function,
      run_.locations.locate(function, run_.evaluator.evaluateArguments(location.operands, 0)),
      std::move(value));
}

void Rules::runInitializers(const Definition& function, UpdateSet& updates) {
  run_.bindingUpdates = &updates;
  for (const front::Initializer& initializer : function.initializers) {
    Access access =
        run_.locations.locate(function, run_.evaluator.evaluateArguments(initializer.arguments, 0));
    run_.locations.joinParallel(updates,
                                run_.locations.write(function, std::move(access),
                                                     evaluateStored(function, *initializer.value)));
  }
}

}  // namespace casm::encode::execution
