#include "ir/replacer.h"

#include "ir/system.h"
#include "support/scheduler.h"

namespace casm::ir {

Term Replacer::operator()(Term root) {
  const auto copyOf = [this](Term term) {
    const std::optional<Term>& copy = copies_[term.index()];
    CASM_ASSERT(copy.has_value());
    return copy->negatedIf(term.negated());
  };
  postOrder(
      terms_, root, [this](Term term) { return copies_[term.index()].has_value(); },
      [&](Term term) {
        tick();
        const Node node = terms_.node(term);
        std::array<Term, 3> operands = node.operands;
        for (size_t i = 0; i < node.arity(); ++i) operands[i] = copyOf(operands[i]);
        copies_[term.index()] = replace_(
            term, operands == node.operands ? term : terms_.rebuild(terms_, term, operands));
      });
  return copyOf(root);
}

}  // namespace casm::ir
