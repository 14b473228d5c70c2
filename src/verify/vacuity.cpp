#include "verify/vacuity.h"

#include <map>
#include <set>

#include "front/callees.h"
#include "front/updates.h"
#include "interp/explorer.h"
#include "support/interrupt.h"
#include "support/scheduler.h"

namespace casm::verify {
namespace {

using front::Definition;
using front::Operator;

/// Whether the term is `undef` whenever all of the function's locations are.
bool needsValueOf(const front::Term& term, const Definition* function) {
  if (term.kind == front::TermKind::Read) return term.target == function;
  return term.kind == front::TermKind::Operation &&
         (term.op == Operator::Add || term.op == Operator::Subtract ||
          term.op == Operator::Multiply || term.op == Operator::Modulo) &&
         (needsValueOf(term[0], function) || needsValueOf(term[1], function));
}

}  // namespace

std::vector<front::Diagnostic> vacuityWarnings(const front::Program& program, bool seeksDeadlocks) {
  std::vector<front::Diagnostic> warnings;
  if (program.invariants.empty() && program.formulas.empty() && program.goals.empty() &&
      !program.refinement && !seeksDeadlocks) {
    warnings.push_back({front::Severity::Warning,
                        {},
                        "there is no invariant, so only errors are looked for",
                        "add 'invariant NAME = TERM', or pass --invariant TERM"});
  }
  std::map<const Definition*, bool> canGetValue;
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& value) {
    if (!canGetValue[location.target])
      canGetValue[location.target] = !needsValueOf(value, location.target);
  });
  for (const Definition* function : program.functions) {
    if (!canGetValue.contains(function) || canGetValue[function] || function->term ||
        !function->initializers.empty() || function->symbolic)
      continue;
    warnings.push_back({front::Severity::Warning, function->span,
                        "'" + function->name + "' is always undef: each update needs its old value",
                        "give it a first value, with '= { 0 }' or 'defined { 0 }'"});
  }
  return warnings;
}

std::vector<front::Diagnostic> warningsOfCutRuns(const front::Program& program) {
  std::set<const Definition*> updated;
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& /*value*/) {
    updated.insert(location.target);
  });
  std::vector<front::Diagnostic> warnings;
  for (const Definition* assumption : program.assumptions) {
    const front::Term* read =
        front::findEvaluated(program, *assumption->term, [&](const front::Term& term) {
          return term.kind == front::TermKind::Read && updated.contains(term.target);
        });
    if (read == nullptr) continue;
    warnings.push_back(
        {front::Severity::Warning, assumption->term->span,
         "the temporal properties were not checked on runs that ever break this assumption",
         "if it is a bound, a run in which '" + read->target->name +
             "' grows for ever may still break them"});
  }
  return warnings;
}

bool neverMoves(const front::Program& program) {
  constexpr uint64_t kMostSteps = 200;
  constexpr uint64_t kEffort = 1'000;
  bool updates = false;
  front::forEachUpdate(program, [&](const front::Term& /*location*/, const front::Term& /*value*/) {
    updates = true;
  });
  if (!updates) return false;
  const auto stopAtChange = [](const interp::Evaluator::Snapshot& /*state*/, size_t depth) {
    if (depth > 0) throw Cancelled{};
  };
  bool stands = false;
  const InterruptShield shield;
  withinEffort(kEffort, [&] {
    const interp::Exploration found =
        interp::explore(program, front::Selection(std::vector<front::Property>()),
                        {2, kMostSteps, kMostSteps, {}, stopAtChange});
    stands = found.end == interp::Exploration::End::Exhausted && found.hasInitialState &&
             !found.cutAfter;
  });
  return stands;
}

}  // namespace casm::verify
