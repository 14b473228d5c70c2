#include "front/instances.h"

#include <algorithm>
#include <map>
#include <set>

namespace casm::front {
namespace {

/// How a value depends on the instance. Each says less than the one before.
enum class Variation : uint8_t {
  None,
  Instance,  ///< It is a variable of the quantifier.
  Value,     ///< It is defined in every instance or in none.
  Any,
};

class InstanceAnalysis {
 public:
  std::optional<Bounds> run(const Term& quantifier) {
    for (const Variable& variable : quantifier.variables)
      variations_[&variable] = Variation::Instance;
    visit(quantifier[1]);
    return alike_ ? std::optional(bounds_) : std::nullopt;
  }

 private:
  void requireInRange(Variation variation, const Type& type) {
    if (variation == Variation::None || !type.containsBounds) return;
    if (variation == Variation::Instance && type.bounds) {
      bounds_ = {std::max(bounds_.low, type.bounds->low),
                 std::min(bounds_.high, type.bounds->high)};
    } else {
      alike_ = false;
    }
  }

  Variation call(const Term& term) {
    const Definition& callee = *term.target;
    const bool reads = callee.kind == DefinitionKind::Function;
    std::vector<Variation> arguments;
    for (const TermPtr& operand : term.operands) arguments.push_back(visit(*operand));
    if (std::ranges::count(arguments, Variation::None) == std::ssize(arguments))
      return Variation::None;
    for (size_t i = 0; i < arguments.size(); ++i) {
      requireInRange(arguments[i], *callee.domain[i]);
      alike_ = alike_ && !(reads && arguments[i] == Variation::Any);
      if (!reads) variations_[&callee.parameters[i]] = arguments[i];
    }
    if (reads) return Variation::Any;
    // Each derived is followed once, which also rules out recursion.
    alike_ = alike_ && called_.insert(&callee).second;
    const Variation result = alike_ ? visit(*callee.term) : Variation::Any;
    requireInRange(result, *callee.result);
    return result;
  }

  Variation visit(const Term& term) {
    if (term.kind == TermKind::Variable) return variations_[term.variable];
    if (term.kind == TermKind::Read || term.kind == TermKind::DerivedCall) return call(term);
    Variation most = Variation::None;
    for (size_t i = 0; i < term.operands.size(); ++i) {
      const Variation operand = visit(term[i]);
      most = std::max(most, operand);
      if (term.kind == TermKind::Let && i < term.variables.size()) {
        variations_[&term.variables[i]] = operand;
        if (term.variables[i].declared) requireInRange(operand, *term.variables[i].type);
      } else if (i == 0 && (term.kind == TermKind::Conditional || !term.variables.empty())) {
        alike_ = alike_ && operand == Variation::None;  // it decides what else is evaluated
      }
    }
    if (most == Variation::None) return most;
    if (term.kind == TermKind::Cast) requireInRange(most, *term.type);
    const bool asserts = term.kind == TermKind::BuiltinCall &&
                         (term.builtin == Builtin::Assert || term.builtin == Builtin::Assure);
    alike_ = alike_ && !asserts && term.kind != TermKind::IndirectCall;
    const bool keepsDefined = term.kind == TermKind::Operation &&
                              term.type->is(TypeKind::Integer) &&
                              (term.op == Operator::Add || term.op == Operator::Subtract ||
                               term.op == Operator::Multiply);
    return keepsDefined ? std::max(most, Variation::Value) : Variation::Any;
  }

  std::map<const Variable*, Variation> variations_;
  std::set<const Definition*> called_;
  Bounds bounds_{-BigInt::infinity(), BigInt::infinity()};
  bool alike_ = true;
};

}  // namespace

std::optional<Bounds> whereInstancesFailAlike(const Term& quantifier) {
  return InstanceAnalysis().run(quantifier);
}

}  // namespace casm::front
