#include "engine/integers/horn.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/integers/reader.h"
#include "engine/integers/writer.h"
#include "ir/linear.h"
#include "ir/rewriter.h"
#include "ir/transforms.h"
#include "support/text.h"

namespace casm::engine {
namespace {

using ir::Term;

class HornWriter {
 public:
  HornWriter(const IntegerSystem& system, const std::vector<Term>& facts) : system_(system) {
    ir::Rewriter copy(*system.terms, terms_, [&](Term variable) {
      ir::Variable named = system.terms->variable(variable);
      named.name += "@0";
      return terms_.newVariable(std::move(named));
    });
    for (const ir::State& state : system.states) {
      before_.push_back(copy(state.current));
      ir::Variable named = system.terms->variable(state.current);
      named.name += "@1";
      after_.push_back(terms_.newVariable(std::move(named)));
      initial_.push_back(copy(state.initial));
      next_.push_back(copy(state.next));
    }
    constraint_ = copy(system.constraint);
    for (const ir::Signal& bad : system.bads) bads_.push_back(copy(bad.term));
    for (const Term input : system.inputs) inputs_.push_back(copy(input));
    for (const Term fact : facts) facts_.push_back(copy(fact));
  }

  std::string text() {
    std::vector<std::string> sorts;
    for (const Term variable : before_) sorts.push_back(IntegerWriter(terms_).sortOf(variable));
    std::string text = fmt::format(
        "(set-logic HORN)\n(declare-fun reach ({}) Bool)\n; the initial states\n{}; the steps\n",
        join(sorts, " "), clause(false, ir::kTrue, &initial_));
    for (std::vector<Term> move : moves()) {
      const Term guard = move.back();
      move.pop_back();
      if (guard != ir::kFalse && move != before_) text += clause(true, guard, &move);
    }
    for (size_t i = 0; i < bads_.size(); ++i) {
      text += fmt::format("; {}\n{}", printable(system_.bads[i].name),
                          clause(true, terms_.both(constraint_, bads_[i]), nullptr));
    }
    return text + "(check-sat)\n";
  }

 private:
  /// The next states and the guard, for each value of the inputs that have few. Spacer does much
  /// better with a clause for each action.
  std::set<std::vector<Term>> moves() {
    constexpr int64_t kFewValues = 32;
    constexpr size_t kMostMoves = 128;
    std::vector<Term> whole = next_;
    whole.push_back(terms_.all({constraint_, !terms_.any(bads_), terms_.all(facts_)}));
    std::set<std::vector<Term>> found{whole};
    for (const Term input : inputs_) {
      const ir::Interval range = terms_.range(input);
      if (terms_.node(input).isArray || range.size() > kFewValues ||
          found.size() * range.size().toSize() > kMostMoves)
        continue;
      const std::set<std::vector<Term>> coarser = std::exchange(found, {});
      for (BigInt value = range.low; value <= range.high; value = value + 1) {
        ir::Rewriter fix(terms_, terms_, [&](Term variable) {
          return variable == input ? terms_.constant(value) : variable;
        });
        for (std::vector<Term> move : coarser) {
          for (Term& term : move) term = fix(term);
          found.insert(std::move(move));
        }
      }
    }
    return found;
  }

  /// Without `values` for the state that follows, the conclusion is false.
  std::string clause(bool fromState, Term condition, const std::vector<Term>* values) {
    IntegerWriter writer(terms_, true);
    const auto reach = [&](const std::vector<Term>& state) {
      std::string text;
      for (const Term variable : state) text += " " + writer.symbolOf(variable);
      return state.empty() ? "reach" : "(reach" + text + ")";
    };
    std::vector<std::pair<Term, Term>> equations;
    for (size_t i = 0; values != nullptr && i < after_.size(); ++i)
      equations.emplace_back(after_[i], (*values)[i]);
    std::vector<std::string> premises{fromState ? reach(before_) : "true",
                                      writer.conjunction({condition}, equations)};
    for (std::string& range : writer.takeConditions()) premises.push_back(std::move(range));
    const std::string rule = fmt::format("(=> (and {})\n    {})", join(premises, " "),
                                         values != nullptr ? reach(after_) : "false");
    std::string binders;
    for (const Term variable : writer.variables())
      binders += fmt::format("({} {})", writer.symbolOf(variable), writer.sortOf(variable));
    // CHC-COMP has no implication without a variable.
    return fmt::format("(assert (forall ({})\n  {}))\n",
                       binders.empty() ? "(unused Bool)" : binders, rule);
  }

  const IntegerSystem& system_;
  ir::TermTable terms_;
  std::vector<Term> before_;
  std::vector<Term> after_;
  std::vector<Term> initial_;
  std::vector<Term> next_;
  std::vector<Term> inputs_;
  std::vector<Term> bads_;
  std::vector<Term> facts_;
  Term constraint_;
};

/// A predicate on states cannot tie the initial state to the inputs of the first step.
bool startsFromInputsOfStep(const ir::TransitionSystem& system) {
  std::vector<Term> start;
  std::vector<Term> step = system.constraints;
  for (const ir::Signal& bad : system.bads) step.push_back(bad.term);
  for (const ir::State& state : system.states) {
    start.push_back(state.initial);
    step.push_back(state.next);
  }
  const std::unordered_set<Term> ofStart = ir::coneOf(*system.terms, start);
  const std::unordered_set<Term> ofStep = ir::coneOf(*system.terms, step);
  return std::ranges::any_of(
      system.inputs, [&](Term input) { return ofStart.contains(input) && ofStep.contains(input); });
}

ir::TransitionSystem withOneBadSignal(ir::TransitionSystem system) {
  std::vector<std::string> names;
  std::vector<Term> terms;
  for (const ir::Signal& bad : system.bads) {
    names.push_back(bad.name);
    terms.push_back(bad.term);
  }
  system.bads = {{"the query: [" + join(names, "] [") + "]", system.terms->any(terms)}};
  return system;
}

}  // namespace

std::string toHornClauses(const ir::TransitionSystem& system) {
  CASM_ASSERT(system.quantifiers.empty());
  const IntegerSystem separate(
      withOneBadSignal(startsFromInputsOfStep(system) ? ir::withPlainResets(system) : system));
  return "; From casm-bmc. The answer is sat if nothing goes wrong at any depth.\n" +
         HornWriter(separate, {}).text();
}

std::optional<std::vector<Term>> askSpacer(const IntegerSystem& system,
                                           const std::vector<Term>& facts, const Options& options) {
  Z3 z3(options);
  // Each of these would change the predicate that the model speaks of.
  for (const char* transformation :
       {"slice", "inline_eager", "inline_linear", "subsumption_checker"})
    z3.send(fmt::format("(set-option :fp.xform.{} false)\n", transformation));
  z3.send("(set-option :fp.engine spacer)\n" + HornWriter(system, facts).text());
  if (z3.outcome() != Outcome::Sat) return std::nullopt;
  z3.send("(get-model)\n");
  std::vector<Term> states;
  for (const ir::State& state : system.states) states.push_back(state.current);
  const SExpression model = z3.reply();
  for (const SExpression& definition : model.items) {
    if (definition.items.size() < 2 || definition.items[1].atom != "reach") continue;
    if (const std::optional<Term> invariant = readDefinition(definition, states, *system.terms))
      return conjunctsOf(*system.terms, *invariant);
  }
  options.trouble->note("z3 has found an invariant that is not understood");
  return std::nullopt;
}

}  // namespace casm::engine
