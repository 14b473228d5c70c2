#include "engine/paths/path_condition.h"

#include <algorithm>

#include "ir/linear.h"

namespace casm::engine::paths {

using ir::Term;

std::vector<Term> PathCondition::add(ir::TermTable& terms, Term condition) {
  std::vector<Term> added;
  for (const Term conjunct : ir::conjunctsOf(terms, condition)) {
    if (!known_.insert(conjunct).second) continue;
    prefixes_.push_back(known_.contains(!conjunct) ? ir::kFalse : terms.both(term(), conjunct));
    conjuncts_.push_back(added.emplace_back(conjunct));
  }
  return added;
}

Term PathCondition::decide(Term term) const {
  if (term.plain() == ir::kFalse) return term;
  if (known_.contains(term)) return ir::kTrue;
  return known_.contains(!term) ? ir::kFalse : term;
}

Term PathCondition::join(ir::TermTable& terms, const PathCondition& other) {
  const auto [own, theirs] = std::ranges::mismatch(conjuncts_, other.conjuncts_);
  const Term ownRest = terms.all({own, conjuncts_.end()});
  const Term theirRest = terms.all({theirs, other.conjuncts_.end()});
  const bool partAtOnce =
      own != conjuncts_.end() && theirs != other.conjuncts_.end() && *own == !*theirs;
  const Term selector = partAtOnce ? *theirs : theirRest;
  for (auto conjunct = own; conjunct != conjuncts_.end(); ++conjunct) known_.erase(*conjunct);
  conjuncts_.erase(own, conjuncts_.end());
  prefixes_.resize(conjuncts_.size());
  add(terms, terms.either(ownRest, theirRest));
  return selector;
}

}  // namespace casm::engine::paths
