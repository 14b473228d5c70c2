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

/// Whether the term is defined exactly if its operands are.
bool keepsDefined(const Term& term) {
  if (!term.type->is(TypeKind::Integer)) return false;
  if (term.kind != TermKind::Operation) return term.kind == TermKind::Unary;
  if (term.op == Operator::Divide || term.op == Operator::Modulo)
    return term[1].kind == TermKind::Integer && term[1].number != 0;
  return term.op != Operator::Power;
}

class InstanceAnalysis {
 public:
  explicit InstanceAnalysis(const std::function<bool(const Definition&)>& isTotal)
      : isTotal_(isTotal) {}

  std::optional<Bounds> run(const Term& quantifier) {
    for (const Variable& variable : quantifier.variables) bind(variable, Variation::Instance);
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

  void bind(const Variable& variable, Variation variation) {
    variations_[&variable] = variation;
    if (variable.declared) requireInRange(variation, *variable.type);
  }

  Variation call(const Term& term) {
    constexpr size_t kMostCalls = 1000;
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
    if (reads) return isTotal_(callee) ? Variation::Value : Variation::Any;
    alike_ = alike_ && ++calls_ < kMostCalls && calling_.insert(&callee).second;
    const Variation result = alike_ ? visit(*callee.term) : Variation::Any;
    calling_.erase(&callee);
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
        bind(term.variables[i], operand);
      } else if (i == 0 && (term.kind == TermKind::Conditional || !term.variables.empty())) {
        alike_ = alike_ && operand == Variation::None;  // it decides what else is evaluated
      }
    }
    if (most == Variation::None) return most;
    // A word that becomes an Integer may change its sign.
    if (term.kind == TermKind::Cast)
      requireInRange(term[0].type->is(TypeKind::Integer) ? most : Variation::Any, *term.type);
    const bool asserts = term.kind == TermKind::BuiltinCall &&
                         (term.builtin == Builtin::Assert || term.builtin == Builtin::Assure);
    alike_ = alike_ && !asserts && term.kind != TermKind::IndirectCall;
    return keepsDefined(term) ? std::max(most, Variation::Value) : Variation::Any;
  }

  std::map<const Variable*, Variation> variations_;
  const std::function<bool(const Definition&)>& isTotal_;
  std::set<const Definition*> calling_;
  size_t calls_ = 0;
  Bounds bounds_{-BigInt::infinity(), BigInt::infinity()};
  bool alike_ = true;
};

}  // namespace

std::optional<Bounds> whereInstancesFailAlike(
    const Term& quantifier, const std::function<bool(const Definition&)>& isTotal) {
  return InstanceAnalysis(isTotal).run(quantifier);
}

}  // namespace casm::front
