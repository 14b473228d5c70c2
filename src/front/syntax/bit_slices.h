#pragma once

#include "front/syntax/token_cursor.h"

namespace casm::front {

/// Fails with the CASM spelling if the term at `word` is followed by a selection of bits from a
/// hardware language, such as `[6:0]`, `[3]` or `(6 downto 0)`.
void refuseBitSlice(TokenCursor& in, Span word);

}  // namespace casm::front
