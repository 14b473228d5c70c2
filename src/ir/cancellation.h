#pragma once

#include "ir/terms.h"

namespace casm::ir {

/// Says that `a` equals `b` without the summands that both have. One that all branches of a
/// selection share counts too. It is an identity wherever the values of both terms count.
Term equalAfterCancelling(TermTable& terms, Term a, Term b);

/// The term with `to` in the place of `from`, which is neither a constant nor negated.
Term substitute(TermTable& terms, Term root, Term from, Term to);

}  // namespace casm::ir
