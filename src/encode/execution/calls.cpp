#include "encode/execution/calls.h"

#include <fmt/core.h>
#include <algorithm>
#include <utility>

#include "encode/execution/execution.h"
#include "support/deep_stack.h"
#include "support/limits.h"

namespace casm::encode::execution {

using front::DefinitionKind;
using front::ViolationKind;

Calls::Calls(Execution& run) : run_(run), terms_(*run.system.terms), path_(run.path) {}

Symbolic Calls::apply(const Syntax& term, const Definition& callee,
                      std::vector<Symbolic> arguments) {
  if (callee.kind == DefinitionKind::Function)
    return run_.locations.read(callee, run_.locations.locate(callee, arguments));
  for (size_t i = 0; i < arguments.size(); ++i)
    run_.journal.requireInRange(arguments[i], *callee.domain[i]);
  if (std::optional<Symbolic> result = run_.pureCalls.call(term, callee, arguments)) return *result;
  return call(term, callee, std::move(arguments));
}

Symbolic Calls::defaultOf(const Definition& function) {
  if (!function.term) return {};
  if (depth_ >= limits::kNesting)
    throw TooLarge{function.term->span, "this 'defined' value depends on itself",
                   "give it a constant"};
  Frame outer = std::exchange(run_.frame, {std::vector<Symbolic>(function.frameSize)});
  ++depth_;
  Symbolic value = run_.evaluator.evaluate(*function.term);
  --depth_;
  run_.frame = std::move(outer);
  return value;
}

Symbolic Calls::call(const Syntax& term, const Definition& callee,
                     std::vector<Symbolic> arguments) {
  run_.journal.checkSize(term.span);
  // After a certain error nothing matters, and a recursion on `undef` would never end.
  if (terms_.both(path_.guard(), !run_.journal.effects.failed) == kFalse) return {};
  if (run_.unknowns.isOpaque(&callee)) {
    if (!callee.rule) return run_.unknowns.skip(callee, arguments);
    UpdateSet* destination = run_.bindingUpdates;
    UpdateSet updates = run_.repetitions.call(callee, arguments);
    run_.locations.joinParallel(*(run_.bindingUpdates = destination), std::move(updates));
    return {};
  }
  // A recursive call counts as an unfolding if it is not sure to be made.
  const auto [entry, outermost] = recursion_.try_emplace(&callee, path_.guard(), 0);
  const std::pair<Term, size_t> outerCall = entry->second;
  const size_t unfoldings = outerCall.second + (outerCall.first == path_.guard() ? 0 : 1);
  if (const size_t guess = run_.settings.guesses.unwinding(&callee); unfoldings > guess) {
    run_.journal.cut(kTrue,
                     {Limit::Kind::Unwinding, &callee, term.span,
                      fmt::format("the recursion of '{}' goes deeper than {}", callee.name, guess),
                      "raise --unwind, or bound its arguments with ranged types", guess});
    return {};
  }
  if (depth_ >= limits::kCallDepth || stackIsLow()) {
    const std::string problem =
        fmt::format("calls of '{}' are nested {} deep, which is the limit", callee.name, depth_);
    if (path_.guard() == kTrue) throw TooLarge{term.span, problem, "is the recursion endless?"};
    run_.journal.cut(
        kTrue, {Limit::Kind::Unwinding, &callee, term.span, problem, "make sure that they end"});
    return {};
  }
  entry->second = {path_.guard(), unfoldings};
  const Nested nested(run_, &term, 0);
  arguments.resize(callee.frameSize);
  Frame outer = std::exchange(run_.frame, {std::move(arguments)});
  ++depth_;
  Symbolic result;
  if (callee.rule) {
    CASM_ASSERT(run_.bindingUpdates != nullptr);
    UpdateSet* destination = run_.bindingUpdates;
    UpdateSet updates = run_.rules.executeBody(callee);
    run_.bindingUpdates = destination;
    run_.locations.joinParallel(*destination, std::move(updates));
  } else {
    result = run_.evaluator.evaluate(*callee.term);
    run_.journal.requireInRange(result, *callee.result);
  }
  --depth_;
  run_.frame = std::move(outer);
  if (outermost) {
    recursion_.erase(&callee);
  } else {
    recursion_[&callee] = outerCall;
  }
  return result;
}

Symbolic Calls::callIndirectly(const Syntax& term) {
  const Symbolic reference = run_.evaluator.evaluate(term[0]);
  run_.journal.fail(ViolationKind::Undefined, !reference.defined);
  const std::vector<Symbolic> arguments = run_.evaluator.evaluateArguments(term.operands, 1);
  const std::vector<const Definition*> targets = targetsOf(reference, *term[0].type);
  std::vector<Symbolic> values(targets.size());
  const std::vector<Term> conditions = run_.branches.firstOf(
      targets.size(),
      [&](size_t i) {
        return i + 1 == targets.size() ? kTrue : terms_.equal(reference.payload, targets[i]->id);
      },
      [&](size_t i) { values[i] = apply(term, *targets[i], arguments); });
  Symbolic result;
  for (size_t i = conditions.size(); i-- > 0;)
    result = select(terms_, conditions[i], values[i], result);
  return result;
}

std::vector<const front::Definition*> Calls::targetsOf(const Symbolic& reference,
                                                       const front::Type& type) const {
  if (reference.neverDefined()) return {};
  std::vector<const Definition*> targets = run_.program.targetsOf(type);
  if (const auto ids = possibleValues(terms_, reference.payload)) {
    std::erase_if(targets, [&](const Definition* target) {
      return !std::binary_search(ids->begin(), ids->end(), BigInt(target->id));
    });
  }
  return targets;
}

}  // namespace casm::encode::execution
