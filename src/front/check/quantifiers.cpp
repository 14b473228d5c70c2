// Where a quantifier stands decides whether one instance can settle a property.
#include <algorithm>
#include <set>

#include "front/callees.h"
#include "front/check/checker.h"

namespace casm::front {
namespace {

/// How the search for a violation depends on a Boolean term.
enum class Wanted : uint8_t { False, True, Either };

Wanted opposite(Wanted wanted) {
  if (wanted == Wanted::Either) return wanted;
  return wanted == Wanted::True ? Wanted::False : Wanted::True;
}

bool isQuantifier(const Term& term) {
  return term.kind == TermKind::Forall || term.kind == TermKind::Exists;
}

bool isEndless(const Term& term) {
  return isQuantifier(term) && term[0].kind == TermKind::Domain && !cardinality(*term[0].domain);
}

/// Kleene's `and`, `or` and quantifiers are monotonic in false < undef < true.
Wanted wantedOfOperand(const Term& term, size_t position, Wanted wanted) {
  if (!term.type->is(TypeKind::Boolean)) return Wanted::Either;
  switch (term.kind) {
    case TermKind::Unary: return opposite(wanted);
    case TermKind::Operation:
      if (term.op == Operator::Implies) return position == 0 ? opposite(wanted) : wanted;
      return term.op == Operator::And || term.op == Operator::Or ? wanted : Wanted::Either;
    case TermKind::Conditional: return position > 0 ? wanted : Wanted::Either;
    case TermKind::Let:
    case TermKind::Forall:
    case TermKind::Exists: return position + 1 == term.operands.size() ? wanted : Wanted::Either;
    default: return Wanted::Either;
  }
}

/// The quantifiers that a term may evaluate, each with whether one instance always does.
std::map<const Term*, bool> quantifiersUnder(const Program& program, const Term& root,
                                             Wanted wanted) {
  std::map<const Term*, bool> found;
  std::set<std::pair<const Definition*, Wanted>> called;
  std::vector<std::pair<const Term*, Wanted>> pending{{&root, wanted}};
  const auto call = [&](const Definition* callee, Wanted of) {
    if (callee->kind == DefinitionKind::Derived && called.emplace(callee, of).second)
      pending.emplace_back(callee->term.get(), of);
  };
  while (!pending.empty()) {
    const auto [term, sought] = pending.back();
    pending.pop_back();
    if (isQuantifier(*term)) {
      bool& oneDoes = found.try_emplace(term, true).first->second;
      oneDoes =
          oneDoes && sought == (term->kind == TermKind::Forall ? Wanted::False : Wanted::True);
    }
    if (term->kind == TermKind::DerivedCall) call(term->target, sought);
    if (term->kind == TermKind::IndirectCall) {
      for (const Definition* target : program.targetsOf(*(*term)[0].type))
        call(target, Wanted::Either);
    }
    for (size_t i = 0; i < term->operands.size(); ++i)
      pending.emplace_back(&(*term)[i], wantedOfOperand(*term, i, sought));
  }
  return found;
}

bool isStateProperty(const Definition& definition) {
  return definition.kind == DefinitionKind::Invariant || definition.kind == DefinitionKind::Goal ||
         definition.kind == DefinitionKind::Assumption;
}

void refuseEndlessOutsideProperties(const Program& program, Diagnostics& diagnostics) {
  std::vector<const Definition*> roots;
  std::ranges::copy_if(program.definitions, std::back_inserter(roots), [](const Definition* each) {
    return !isStateProperty(*each) && each->kind != DefinitionKind::Derived;
  });
  roots.insert(roots.end(), program.referenced.begin(), program.referenced.end());
  forEachTermBehind(program, std::move(roots), [&](const Term& term) {
    if (isEndless(term))
      diagnostics.error(term[0].span, "cannot visit every Integer: there are infinitely many",
                        "use a range such as [0..9], or a ranged type; only invariants, "
                        "assumptions and goals may speak of every Integer");
  });
}

}  // namespace

void classifyQuantifiers(Program& program, Diagnostics& diagnostics) {
  refuseEndlessOutsideProperties(program, diagnostics);
  for (const Definition* property : program.definitions) {
    if (!isStateProperty(*property)) continue;
    const Wanted wanted =
        property->kind == DefinitionKind::Invariant ? Wanted::False : Wanted::True;
    for (const auto& [term, oneDoes] : quantifiersUnder(program, *property->term, wanted)) {
      if (oneDoes) program.settledByInstance.emplace(property, term);
      if (oneDoes || !isEndless(*term)) continue;
      const Term*& first = program.untriable[property];
      if (first == nullptr || term->span < first->span) first = term;
    }
  }
}

}  // namespace casm::front
