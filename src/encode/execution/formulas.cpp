#include "encode/execution/formulas.h"

#include "encode/execution/execution.h"

namespace casm::encode::execution {

using front::Operator;
using front::Temporal;
using front::TermKind;

ir::Formula encodeFormula(Execution& run, const Syntax& term, ir::Ltl& ltl) {
  if (!term.spansTime) return ltl.now(run.evaluator.condition(term));
  std::vector<ir::Formula> parts;
  if (!term.variables.empty()) {
    const bool universal = term.kind == TermKind::Forall;
    // The universe is constant, so an instance that exists does so in every frame.
    run.universes.forEach(term.variables, term[0], [&](Term present) {
      const ir::Formula body = encodeFormula(run, term[1], ltl);
      parts.push_back(universal ? ltl.any({ltl.now(!present), body})
                                : ltl.all({ltl.now(present), body}));
    });
    return universal ? ltl.all(parts) : ltl.any(parts);
  }
  for (const front::TermPtr& operand : term.operands)
    parts.push_back(encodeFormula(run, *operand, ltl));
  if (term.kind == TermKind::Unary) return ltl.negation(parts[0]);
  if (term.kind == TermKind::Operation) {
    if (term.op == Operator::Implies) parts[0] = ltl.negation(parts[0]);
    return term.op == Operator::And ? ltl.all(parts) : ltl.any(parts);
  }
  switch (term.temporal) {
    case Temporal::Always: return ltl.always(parts[0]);
    case Temporal::Eventually: return ltl.eventually(parts[0]);
    case Temporal::Next: return ltl.next(parts[0]);
    case Temporal::Until: return ltl.until(parts[0], parts[1]);
    case Temporal::LeadsTo: break;
  }
  if (ltl.isNow(parts[0])) run.journal.markPremise(&term, ltl.node(parts[0]).term);
  return ltl.always(ltl.any({ltl.negation(parts[0]), ltl.eventually(parts[1])}));
}

}  // namespace casm::encode::execution
