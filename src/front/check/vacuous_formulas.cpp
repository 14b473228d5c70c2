// Warnings of formulas that are well-formed, but pass more easily than their author thinks.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "front/callees.h"
#include "front/check/checker.h"
#include "front/updates.h"

namespace casm::front {
namespace {

bool applies(const Term& term, Operator op) {
  return term.kind == TermKind::Operation && term.op == op;
}

bool applies(const Term& term, Temporal temporal) {
  return term.kind == TermKind::Temporal && term.temporal == temporal;
}

/// The parts that a formula demands one by one: those under its `and` and `forall`.
void forEachDemand(const Term& term, const std::function<void(const Term&)>& visit) {
  if (!term.spansTime || (term.kind != TermKind::Forall && !applies(term, Operator::And)))
    return visit(term);
  if (term.kind != TermKind::Forall) forEachDemand(term[0], visit);
  forEachDemand(term[1], visit);
}

/// Gives terms one number if they differ only in the names of their variables, the order of two
/// operands, or by writing `leadsto` out.
class Shapes {
 public:
  using Shape = size_t;

  /// Numbers the term and all its parts.
  Shape add(const Term& term, size_t depth = 0) {
    std::vector<Shape> parts;
    for (const TermPtr& operand : term.operands) {
      const bool isBody = operand == term.operands.back();
      for (size_t i = 0; isBody && i < term.variables.size(); ++i)
        variables_[&term.variables[i]] = number(fmt::format("variable {}", depth++), parts);
      parts.push_back(add(*operand, depth));
    }
    return shapes_[&term] = combine(term, std::move(parts));
  }

  Shape of(const Term& term) const { return shapes_.at(&term); }
  Shape temporal(Temporal temporal, const std::vector<Shape>& parts) {
    return number(kTemporalNames[static_cast<size_t>(temporal)], parts);
  }
  /// What `leadsto` demands of each state.
  Shape response(Shape premise, Shape goal) {
    return number(operatorText(Operator::Implies),
                  {premise, temporal(Temporal::Eventually, {goal})});
  }

 private:
  Shape combine(const Term& term, std::vector<Shape> parts) {
    if (term.kind == TermKind::Variable) return variables_.at(term.variable);
    if (applies(term, Temporal::LeadsTo))
      return temporal(Temporal::Always, {response(parts[0], parts[1])});
    if (term.kind == TermKind::Temporal) return temporal(term.temporal, parts);
    if (term.kind == TermKind::Operation || term.kind == TermKind::Unary) {
      if (term.op >= Operator::Or && term.op <= Operator::NotEqual) std::ranges::sort(parts);
      return number(operatorText(term.op), parts);
    }
    return number(
        fmt::format("{} {} {} {} {} {} {}/{} {} {}", static_cast<int>(term.kind),
                    static_cast<int>(term.builtin), fmt::ptr(term.type), fmt::ptr(term.domain),
                    fmt::ptr(term.target), term.index, term.number.toString(),
                    term.denominator.toString(), term.decimal, term.text),
        parts);
  }

  Shape number(const std::string& head, const std::vector<Shape>& parts) {
    return numbers_.try_emplace({head, parts}, numbers_.size()).first->second;
  }

  std::map<std::pair<std::string, std::vector<Shape>>, Shape> numbers_;
  std::map<const Term*, Shape> shapes_;
  std::map<const Variable*, Shape> variables_;
};

/// What follows from the fairness formulas at a glance, whatever the rules do.
class StatedFairness {
 public:
  explicit StatedFairness(const Program& program) {
    for (const Definition* formula : program.formulas) shapes_.add(*formula->term);
    for (const Definition* formula : program.fairness) {
      shapes_.add(*formula->term);
      state(*formula->term, initially_);
    }
  }

  bool grants(const Term& demand) { return follows(demand, initially_); }

 private:
  using Known = std::set<Shapes::Shape>;

  void state(const Term& formula, Known& known) {
    forEachDemand(formula, [&](const Term& part) {
      known.insert(shapes_.of(part));
      if (applies(part, Temporal::Always)) state(part[0], always_);
      if (applies(part, Temporal::LeadsTo))
        always_.insert(shapes_.response(shapes_.of(part[0]), shapes_.of(part[1])));
    });
  }

  bool follows(const Term& term, const Known& known) {
    if (known.contains(shapes_.of(term)) || always_.contains(shapes_.of(term))) return true;
    if (applies(term, Temporal::Always)) return follows(term[0], always_);
    if (applies(term, Temporal::Eventually)) return follows(term[0], known);
    if (applies(term, Temporal::LeadsTo))
      return always_.contains(shapes_.temporal(Temporal::Eventually, {shapes_.of(term[1])})) ||
             follows(term[1], always_);
    if (applies(term, Operator::And)) return follows(term[0], known) && follows(term[1], known);
    if (applies(term, Operator::Or)) return follows(term[0], known) || follows(term[1], known);
    return (applies(term, Operator::Implies) || term.kind == TermKind::Forall) &&
           follows(term[1], known);
  }

  Shapes shapes_;
  Known initially_;
  Known always_;
};

void warnOfStateZero(const Program& program, Diagnostics& diagnostics) {
  std::set<const Definition*> updated;
  forEachUpdate(program, [&](const Term& location, const Term& /*value*/) {
    updated.insert(location.target);
  });
  const auto isTimelessButVaries = [&](const Term& term) {
    return !term.spansTime &&
           findEvaluated(program, term, [&](const Term& part) {
             return part.kind == TermKind::Read &&
                    (updated.contains(part.target) || part.target->access == Access::In);
           }) != nullptr;
  };
  for (const auto* list : {&program.formulas, &program.fairness}) {
    for (const Definition* formula : *list) {
      if (isTimelessButVaries(*formula->term)) {
        diagnostics.warning(
            formula->term->span, "this formula speaks of state 0 alone",
            list == &program.fairness
                ? "write 'always( eventually( ... ) )' if it is to hold again and again"
                : "write 'always( ... )' if it is to hold in every state");
      }
      forEachDemand(*formula->term, [&](const Term& part) {
        if (part.spansTime && applies(part, Operator::Implies) && isTimelessButVaries(part[0]))
          diagnostics.warning(
              part[0].span, "this premise speaks of state 0 alone",
              "write 'always( P implies ... )' or 'leadsto( P, Q )' for every state");
      });
    }
  }
}

}  // namespace

void warnOfVacuousFormulas(const Program& program, Diagnostics& diagnostics) {
  warnOfStateZero(program, diagnostics);
  StatedFairness fairness(program);
  for (const Definition* formula : program.formulas) {
    forEachDemand(*formula->term, [&](const Term& part) {
      if (!fairness.grants(part)) return;
      diagnostics.warning(part.span,
                          "the fairness states this itself, so it holds whatever the rules do",
                          "let the fairness speak only of what the scheduler and the inputs grant");
    });
  }
}

}  // namespace casm::front
