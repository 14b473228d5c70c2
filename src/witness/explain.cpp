#include "witness/explain.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <span>

#include "support/text.h"
#include "witness/script.h"

namespace casm::witness {
namespace {

using front::Operator;
using front::Term;
using front::TermKind;

/// One evaluation of a term.
struct Evaluation {
  const Term* term = nullptr;
  Value value{};
  std::vector<Evaluation> parts{};
  std::string instance{};  ///< For the body of a quantifier: the values of its variables.
  const front::Definition* function = nullptr;
  std::vector<Value> arguments{};
};

/// Keeps the evaluations in progress, and the last few that are not part of another.
class Tracer final : public interp::Observer {
 public:
  explicit Tracer(const front::Program& program) : program_(program) {}

  void beganTerm(const Term& term) override {
    Evaluation evaluation{&term};
    if (isQuantifier(open_) && &term == open_.back().term->operands[1].get()) {
      const size_t count = open_.back().term->variables.size();
      evaluation.instance =
          join({bindings_.rbegin(), bindings_.rbegin() + static_cast<ptrdiff_t>(count)});
    }
    open_.push_back(std::move(evaluation));
  }
  void endedTerm(const Value& value) override {
    constexpr size_t kRemembered = 16;
    constexpr ptrdiff_t kInstancesKept = 4;
    Evaluation done = std::move(open_.back());
    open_.pop_back();
    done.value = value;
    if (open_.empty() || front::isRuleCall(*open_.back().term)) {
      recent_.push_front(std::move(done));
      recent_.resize(std::min(recent_.size(), kRemembered));
      return;
    }
    std::vector<Evaluation>& siblings = open_.back().parts;
    const auto alike = [&](const Evaluation& other) {
      return other.term == done.term && other.value == value;
    };
    if (done.instance.empty() ||
        std::count_if(siblings.begin(), siblings.end(), alike) < kInstancesKept)
      siblings.push_back(std::move(done));
  }
  void read(const front::Definition& function, std::span<const Value> arguments) override {
    open_.back().function = &function;
    open_.back().arguments.assign(arguments.begin(), arguments.end());
  }
  void entered(const void* /*site*/, size_t /*iteration*/) override { bindings_.emplace_back(); }
  void bound(const front::Variable& variable, const Value& value) override {
    bindings_.push_back(variable.name + " = " + interp::show(value, *variable.type, program_));
  }
  void left() override { bindings_.pop_back(); }
  void abandoned() override {
    open_.clear();
    bindings_.clear();
  }

  /// The instances of `forall` and the quantifiers that the run is inside of.
  std::string context() const {
    std::vector<std::string> named;
    std::copy_if(bindings_.begin(), bindings_.end(), std::back_inserter(named),
                 [](const std::string& text) { return !text.empty(); });
    return join(named);
  }

  /// The innermost operation that is in its right operand, although the left has decided it.
  const Term* needlessOperation() const {
    for (auto open = open_.rbegin(); open != open_.rend(); ++open) {
      const Term& term = *open->term;
      if (term.kind != TermKind::Operation || !term.type->is(front::TypeKind::Boolean) ||
          open->parts.size() != 1)
        continue;
      const Value& left = open->parts[0].value;
      if (term.op == Operator::Or
              ? left.isTrue()
              : (term.op == Operator::And || term.op == Operator::Implies) && left.isFalse())
        return &term;
    }
    return nullptr;
  }

  /// The last finished evaluation of a term within `span`.
  const Evaluation* within(front::Span span) const {
    const auto inside = [&](const Evaluation& evaluation) {
      const front::Span own = evaluation.term->span;
      return own.file == span.file && own.begin >= span.begin && own.end <= span.end;
    };
    if (!open_.empty()) {
      const auto part =
          std::find_if(open_.back().parts.rbegin(), open_.back().parts.rend(), inside);
      if (part != open_.back().parts.rend()) return &*part;
    }
    const auto found = std::find_if(recent_.begin(), recent_.end(), inside);
    return found == recent_.end() ? nullptr : &*found;
  }

 private:
  static bool isQuantifier(const std::vector<Evaluation>& open) {
    return !open.empty() && (open.back().term->kind == TermKind::Forall ||
                             open.back().term->kind == TermKind::Exists);
  }

  const front::Program& program_;
  std::vector<Evaluation> open_;
  std::deque<Evaluation> recent_;
  std::vector<std::string> bindings_;
};

class Narrator {
 public:
  /// The terms were evaluated in `state`.
  Narrator(const front::Program& program, const Run& run, size_t state)
      : program_(program), run_(run), state_(state) {}

  /// It goes no further than to the line `end`.
  void describe(const Evaluation& evaluation, size_t depth, size_t end = kMostReasons) {
    const Term& term = *evaluation.term;
    if (reasons.size() + ownLinesOf(evaluation) > end || isLiteral(term)) return;
    if (!evaluation.instance.empty()) reasons.push_back({depth++, "for " + evaluation.instance});
    Reason reason{depth, abbreviate(program_.sources.text(term.span), 70),
                  abbreviate(interp::show(evaluation.value, *term.type, program_), 200)};
    if (evaluation.function != nullptr) {
      reason.term = interp::showLocation(*evaluation.function, evaluation.arguments, program_);
      addOrigin(evaluation, reason);
    }
    const auto repeats = [&](const Reason& other) {
      return other.term == reason.term && other.value == reason.value;
    };
    const bool leaf = evaluation.function != nullptr || evaluation.parts.empty();
    if (leaf && std::any_of(reasons.begin(), reasons.end(), repeats)) return;
    reasons.push_back(std::move(reason));
    // A long part leaves each later one its share of the lines.
    const std::vector<const Evaluation*> parts = decisiveParts(evaluation);
    const size_t share = (end - reasons.size()) / std::max<size_t>(parts.size(), 1);
    size_t kept = 0;
    for (const Evaluation* part : parts) kept += linesOf(*part, share);
    for (const Evaluation* part : parts) {
      kept -= linesOf(*part, share);
      describe(*part, depth + 1, end - kept);
    }
  }

  std::vector<Reason> reasons;

 private:
  static constexpr size_t kMostReasons = 60;

  static size_t ownLinesOf(const Evaluation& evaluation) {
    return evaluation.instance.empty() ? 1 : 2;
  }

  static size_t linesOf(const Evaluation& evaluation, size_t most) {
    if (isLiteral(*evaluation.term)) return 0;
    size_t lines = ownLinesOf(evaluation);
    for (const Evaluation* part : decisiveParts(evaluation)) {
      if (lines < most) lines += linesOf(*part, most - lines);
    }
    return std::min(lines, most);
  }

  /// What says nothing that the line above it has not said.
  static bool isLiteral(const Term& term) {
    if (term.kind == TermKind::Variable) return term.variable->quantified;
    if (term.kind == TermKind::Unary ||
        (term.kind >= TermKind::List && term.kind <= TermKind::Record)) {
      return std::all_of(term.operands.begin(), term.operands.end(),
                         [](const front::TermPtr& operand) {
                           return operand->kind != TermKind::Variable && isLiteral(*operand);
                         });
    }
    return term.kind < TermKind::List || term.kind == TermKind::Domain;
  }

  static std::vector<const Evaluation*> decisiveParts(const Evaluation& evaluation) {
    const Term& term = *evaluation.term;
    const bool logical =
        term.kind == TermKind::Operation && term.type->is(front::TypeKind::Boolean);
    const bool conjunction = term.kind == TermKind::Forall || (logical && term.op == Operator::And);
    const bool disjunction = term.kind == TermKind::Exists ||
                             (logical && (term.op == Operator::Or || term.op == Operator::Implies));
    const bool oneSuffices =
        (conjunction && !evaluation.value.isTrue()) || (disjunction && !evaluation.value.isFalse());
    std::vector<const Evaluation*> parts;
    for (const Evaluation& part : evaluation.parts) {
      const bool first = !term.operands.empty() && part.term == term.operands[0].get();
      const bool premise = logical && term.op == Operator::Implies && first && part.value.defined();
      const bool universe = !logical && first;
      if (oneSuffices && !universe &&
          (premise ? part.value != evaluation.value : part.value == evaluation.value))
        return {&part};
      parts.push_back(&part);
    }
    return parts;
  }

  void addOrigin(const Evaluation& read, Reason& reason) const {
    const front::Definition& function = *read.function;
    if (function.access == front::Access::In || function.local) {
      reason.origin = function.local ? "local" : "input";
      return;
    }
    for (size_t step = state_ + 1; step-- > 0;) {
      for (const Assignment& update : run_.steps[step].updates) {
        if (!update.sameLocation(function, read.arguments)) continue;
        if (update.value != read.value) {
          reason.origin = "written in this step";
          return;
        }
        if (step == 0 && !run_.imposed.empty()) {
          reason.origin = "as before the step";
          return;
        }
        reason.origin = step == 0 ? "initial value" : fmt::format("written in step {}", step);
        if (step > 0 && !program_.singleAgent)
          reason.origin += " by " + interp::show(update.agent, program_.agentType(), program_);
        reason.writtenInStep = step;
        reason.writtenAt = update.span;
        return;
      }
    }
    reason.origin =
        read.value == run_.defaults[function.id] ? "never written" : "written in this step";
    if (function.symbolic) reason.origin = "arbitrary initial value";
  }

  const front::Program& program_;
  const Run& run_;
  size_t state_;
};

std::string adviseConditional(const front::Program& program, const Term& operation) {
  const auto textOf = [&](size_t i) {
    return abbreviate(program.sources.text(operation[i].span), 60);
  };
  const bool disjunction = operation.op == Operator::Or;
  return fmt::format(
      "nothing short-circuits: '{}' evaluates both sides; write 'if {} then {} else {}'",
      front::operatorText(operation.op), textOf(0), disjunction ? "true" : textOf(1),
      disjunction ? textOf(1) : (operation.op == Operator::And ? "false" : "true"));
}

std::vector<Reason> explainConflict(const front::Program& program,
                                    const interp::Violation& violation) {
  std::vector<Reason> reasons;
  for (const interp::Clash& clash : violation.clashes) {
    Reason& reason = reasons.emplace_back(
        Reason{0, clash.update, "", "in this step", violation.step, clash.span});
    if (clash.agent.defined() && !program.singleAgent)
      reason.origin = "by " + interp::show(clash.agent, program.agentType(), program);
  }
  return reasons;
}

}  // namespace

std::vector<Reason> explain(const front::Program& program, const front::Selection& selection,
                            const Run& run) {
  const interp::Violation& violation = *run.violation;
  if (violation.kind == front::ViolationKind::Conflict) return explainConflict(program, violation);
  const bool ofRefinement =
      program.refinement && violation.property == &program.refinement->property;
  if (violation.kind == front::ViolationKind::Deadlock || ofRefinement) return {};
  if (violation.kind == front::ViolationKind::Temporal) return run.reasons;
  ScriptOracle oracle(program, run);
  interp::Machine machine(program, selection, oracle);
  Tracer tracer(program);
  for (size_t step = 0; step <= run.length(); ++step) {
    if (step == run.length()) {
      machine.evaluator().observer = &tracer;
      machine.evaluator().traceTerms = true;
    }
    step == 0 ? machine.start(run.imposed) : machine.step();
  }
  Narrator narrator(
      program, run,
      violation.property != nullptr || run.length() == 0 ? run.length() : run.length() - 1);
  const std::string context = tracer.context();
  if (!context.empty()) narrator.reasons.push_back({0, "for " + abbreviate(context, 200)});
  if (const Evaluation* failing = tracer.within(violation.span))
    narrator.describe(*failing, narrator.reasons.size());
  if (const Term* operation = tracer.needlessOperation())
    narrator.reasons.push_back({0, adviseConditional(program, *operation)});
  return std::move(narrator.reasons);
}

}  // namespace casm::witness
