#include "verify/warnings.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "engine/integers/z3.h"
#include "engine/portfolio/queries.h"
#include "front/callees.h"
#include "front/updates.h"
#include "interp/explorer.h"
#include "verify/cegar/first_guesses.h"
#include "verify/cegar/limits.h"
#include "verify/plan/budgets.h"
#include "verify/plan/plan.h"

namespace casm::verify {
namespace {

using front::Definition;
using front::Operator;
using Warnings = std::vector<front::Diagnostic>;

front::Diagnostic warning(std::string message, std::string hint, front::Span span = {}) {
  return {front::Severity::Warning, span, std::move(message), std::move(hint)};
}

/// Whether the term is `undef` whenever all of the function's locations are.
bool needsValueOf(const front::Term& term, const Definition* function) {
  if (term.kind == front::TermKind::Read) return term.target == function;
  return term.kind == front::TermKind::Operation &&
         (term.op == Operator::Add || term.op == Operator::Subtract ||
          term.op == Operator::Multiply || term.op == Operator::Modulo) &&
         (needsValueOf(term[0], function) || needsValueOf(term[1], function));
}

/// The pass has shown that no run gets beyond a limit of its encoding.
bool isNeverTrue(ir::Term premise, const Finding& pass, const engine::Options& options) {
  if (premise == ir::kFalse) return true;
  ir::TransitionSystem system = withinLimits(*pass.encoding);
  system.bads = {{"premise", premise}};
  const engine::Answer::Kind kind =
      solveAside(system, pass.checkedDepth, budget::kPremise, options).kind;
  return kind == engine::Answer::Kind::Safe || kind == engine::Answer::Kind::Proved;
}

void warnOfIdlePremises(const PropertyResult& passed, const Audit& audit,
                        const engine::Options& options, Warnings& warnings) {
  const Finding& pass = passed.inquiry->finding;
  if (!pass.encoding || pass.encoding->settings.guesses.unbounded) return;
  const Definition& formula = *passed.property.definition;
  front::forEachTerm(formula, [&](const front::Term& term) {
    const auto premise = pass.encoding->reachedInState.find(&term);
    if (premise == pass.encoding->reachedInState.end() || audit.premisesSeen.contains(&term) ||
        interruptPending() || !isNeverTrue(premise->second, pass, options))
      return;
    warnings.push_back(warning(
        fmt::format("this premise of '{}' is never true{}, so it checks nothing", formula.fullName,
                    pass.checkedDepth ? " within the bound" : ""),
        pass.checkedDepth ? "raise -k, or use 'prove'" : "see whether it says what you mean",
        term[0].span));
  });
}

engine::RunLength lengthOfRuns(const Question& question, const Finding& pass) try {
  constexpr size_t kBits = 40;
  const InterruptShield shield;
  std::shared_ptr<const encode::Encoding> encoding = pass.encoding;
  if (encoding->settings.guesses.unbounded) {
    encode::Settings settings = encoderSettings(question);
    settings.guesses.widenAllTo(kBits);
    encoding = encode::encode(question.program, settings);
  }
  return engine::longestRun(encoding->system, encoding->stops, encoding->moves,
                            pass.checkedDepth ? *pass.checkedDepth + 1 : SIZE_MAX, budget::kCutRuns,
                            question.settings.engine);
} catch (const encode::TooLarge&) {
  return {};
}

/// A read of a function that a rule updates, or null.
const front::Term* findChangingRead(const front::Program& program, const Definition& assumption) {
  std::set<const Definition*> updated;
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& /*value*/) {
    updated.insert(location.target);
  });
  return front::findEvaluated(program, *assumption.term, [&](const front::Term& term) {
    return term.kind == front::TermKind::Read && updated.contains(term.target);
  });
}

/// Assumptions that read nothing that is updated can be met in each state as in the first.
bool mayCutRuns(const front::Program& program) {
  return std::ranges::any_of(program.assumptions, [&](const Definition* assumption) {
    return findChangingRead(program, *assumption) != nullptr;
  });
}

}  // namespace

Warnings warningsOfCutRuns(const front::Program& program) {
  Warnings warnings;
  for (const Definition* assumption : program.assumptions) {
    const front::Term* read = findChangingRead(program, *assumption);
    if (read == nullptr) continue;
    warnings.push_back(
        warning("the temporal properties were not checked on runs that ever break this assumption",
                "if it is a bound, a run in which '" + read->target->name +
                    "' grows for ever may still break them",
                assumption->term->span));
  }
  return warnings;
}

bool neverMoves(const front::Program& program) {
  constexpr uint64_t kMostSteps = 200;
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
  withinEffort(budget::kNeverMoves, [&] {
    const interp::Exploration found =
        interp::explore(program, front::Selection(std::vector<front::Property>()),
                        {2, kMostSteps, kMostSteps, {}, stopAtChange});
    stands = found.end == interp::Exploration::End::Exhausted && found.hasInitialState &&
             !found.cutAfter;
  });
  return stands;
}

Warnings warningsBeforeSearch(const Request& request, const front::Selection& selection) {
  const front::Program& program = *request.levels[0];
  Warnings warnings;
  if (program.invariants.empty() && program.formulas.empty() && program.goals.empty() &&
      !program.refinement && !request.deadlock)
    warnings.push_back(warning("there is no invariant, so only errors are looked for",
                               "add 'invariant NAME = TERM', or pass --invariant TERM"));
  std::map<const Definition*, bool> canGetValue;
  front::forEachUpdate(program, [&](const front::Term& location, const front::Term& value) {
    if (!canGetValue[location.target])
      canGetValue[location.target] = !needsValueOf(value, location.target);
  });
  for (const Definition* function : program.functions) {
    if (!canGetValue.contains(function) || canGetValue[function] || function->term ||
        !function->initializers.empty() || function->symbolic)
      continue;
    warnings.push_back(
        warning("'" + function->name + "' is always undef: each update needs its old value",
                "give it a first value, with '= { 0 }' or 'defined { 0 }'", function->span));
  }
  if (request.changesFairness && !selection.has(front::ViolationKind::Temporal))
    warnings.push_back(
        warning("--fairness and --unfair play no part, since no temporal property is checked",
                "--assume restricts the runs for invariants and errors"));
  return warnings;
}

std::optional<front::Diagnostic> warningOfAssumptions(const Question& question,
                                                      const Finding& finding) {
  using Kind = engine::RunLength::Kind;
  engine::RunLength runs{finding.cutAfter ? Kind::CutOff : Kind::Unhindered,
                         finding.cutAfter.value_or(0) + 1};
  if (passes(finding.verdict) && finding.encoding && mayCutRuns(question.program))
    runs = lengthOfRuns(question, finding);
  const size_t last = std::max<size_t>(runs.frames, 1) - 1;
  if (runs.kind == Kind::Unhindered) return std::nullopt;
  return runs.kind == Kind::CutOff
             ? warning(fmt::format("the assumptions cut off every run after state {}", last),
                       "the later states were not checked; weaken the assumptions")
             : warning(fmt::format("the assumptions allow a run up to state {}; it was not settled "
                                   "whether they cut off every run later",
                                   last),
                       "");
}

Warnings warningsAfterSearch(const Request& request, const Report& report) {
  const front::Program& program = *request.levels[0];
  const Finding& first = report.first->finding;
  Warnings warnings;
  bool isFirstFormula = true;
  for (const PropertyResult& result : report.properties) {
    if (result.property.kind != front::ViolationKind::Temporal || !passes(result.verdict)) continue;
    if (std::exchange(isFirstFormula, false)) warnings = warningsOfCutRuns(program);
    // Coverage names those premises itself.
    if (!request.coverage)
      warnOfIdlePremises(result, report.audit, request.settings.engine, warnings);
  }
  if (passes(first.verdict) && neverMoves(program))
    warnings.push_back(warning(
        "no step changes the initial state",
        "--coverage shows where the rules get stuck; a function without a first value is undef"));
  if (!request.settings.bound &&
      (first.verdict == Verdict::Unknown || (first.cutsIntegers && !first.run)) &&
      !engine::Z3::isInstalled())
    warnings.push_back(warning("nothing was tried over unbounded Integers, since z3 is not on PATH",
                               "install z3"));
  return warnings;
}

}  // namespace casm::verify
