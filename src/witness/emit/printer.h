#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "front/footprint.h"
#include "witness/emit/names.h"
#include "witness/emit/places.h"

namespace casm::witness::emit {

/// `{ a, b }`, on several lines if it is long.
std::string braced(const std::vector<std::string>& entries);

/// Prints rules and terms, with each `choose` replaced by a look-up of what the run chose. `place`
/// is always a term for the place of what is being printed.
class Printer {
 public:
  Printer(const front::Program& program, const Places& places, Names& names);

  std::string term(const front::Term& term, const std::string& place);
  std::string rule(const front::Rule& rule, const std::string& place, size_t indent);
  /// The rule of a definition, with its contracts as assertions.
  std::string body(const front::Definition& rule, const std::string& place);
  /// From the name to the initializers, to which `more` are added.
  std::string function(const front::Definition& function, const std::string& place,
                       std::vector<std::string> more = {});

  /// Whether the definition may choose, and so takes its place as a first parameter.
  bool takesPlace(const front::Definition& definition) const {
    return choosing_.contains(&definition);
  }
  /// Whether a reference to it needs a stand-in: for a rule that an agent may run, or to supply the
  /// place.
  bool hasWrapper(const front::Definition& definition) const;
  std::string bodyName(const front::Definition& definition);

  bool usesPlaces() const { return !choosing_.empty() || !choiceTables.empty(); }
  size_t siteNumber(const void* site) {
    return sites_.emplace(site, sites_.size() + 1).first->second;
  }
  /// The variables whose tables the printed text uses.
  std::vector<std::pair<const front::Variable*, const front::Type*>> choiceTables;
  std::vector<const front::Variable*> instanceTables;
  std::map<std::string, front::Span> lacks;

 private:
  using Term = front::Term;
  using Rule = front::Rule;

  template <typename Node>
  bool chooses(const Node& node) const;
  bool choosesItself(const Term& term) const;

  // terms
  std::string operand(const Term& term, const std::string& place);
  std::string list(const std::vector<front::TermPtr>& terms, size_t first, const std::string& place,
                   std::string_view separator = ", ");
  std::string literal(const Term& term, const std::string& place);
  std::string namedInstances(const Term& quantifier, const front::Type& type) const;
  bool isOverWideRange(const Term& quantifier) const;
  bool shrinks(const Term& term) const;
  static bool isList(const Term& universe) {
    return universe.kind != front::TermKind::Domain && universe.type->is(front::TypeKind::List);
  }
  void noteListInVisit(const front::Footprint& body, front::Span visit);
  std::string quantifier(const Term& term, const std::string& place);
  std::string call(const Term& term, const front::Definition& callee, size_t firstArgument,
                   const std::string& place);
  std::string plainIndirectCall(const Term& term, const std::string& place);
  std::string builtin(const Term& term, const std::string& place);
  std::vector<const front::Definition*> wrappedTargets(const Term& call) const;
  std::string declare(const front::Variable& variable) const;
  std::string declare(const std::vector<front::Variable>& variables) const;
  std::string bindings(const std::vector<front::Variable>& variables,
                       const std::vector<front::TermPtr>& values, const std::string& place);
  std::string instance(const std::vector<front::Variable>& variables, std::string place);
  /// The condition that a universe has a member, or "" if it is sure to.
  std::string nonEmpty(const Term& universe, const std::string& place);
  std::string picks(const std::vector<front::Variable>& variables, const Term& universe,
                    const std::string& place);

  // rules
  std::string nested(const Rule& rule, const std::string& place, size_t indent,
                     bool closed = false);
  std::string cases(const Rule& rule, const std::string& place, size_t indent);
  std::string loop(const Rule& rule, const std::string& place, size_t indent);
  std::string callRule(const Term& term, const std::string& place, size_t indent);
  std::string assertions(const std::vector<front::TermPtr>& terms, const std::string& place,
                         size_t indent);

  const front::Program& program_;
  const Places& places_;
  Names& names_;
  std::set<const front::Definition*> choosing_;
  std::map<const void*, size_t> sites_;
};

template <typename Node>
bool Printer::chooses(const Node& node) const {
  bool found = false;
  front::forEachTerm(node, [&](const Term& term) { found = found || choosesItself(term); });
  if constexpr (std::is_same_v<Node, Rule>) {
    front::forEachRule(
        node, [&](const Rule& rule) { found = found || rule.kind == front::RuleKind::Choose; });
  }
  return found;
}

}  // namespace casm::witness::emit
