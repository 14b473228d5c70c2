#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "ir/terms.h"

namespace casm::ir {

/// Rebuilds terms from the bottom up, in their own table.
class Replacer {
 public:
  /// Given a term and its copy with new operands, it returns what stands for the term.
  using Replace = std::function<Term(Term original, Term copy)>;

  Replacer(TermTable& terms, Replace replace)
      : terms_(terms), replace_(std::move(replace)), copies_(terms.size()) {}

  Term operator()(Term root);

 private:
  TermTable& terms_;
  Replace replace_;
  std::vector<std::optional<Term>> copies_;
};

}  // namespace casm::ir
