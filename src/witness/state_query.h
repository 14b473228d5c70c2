#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "encode/settings.h"

/// What the questions to a solver about states of the interpreter have in common.
namespace casm::witness {

/// Calls `ask` with settings that guess no widths, until it has an answer. It may widen them. An
/// interruption and whatever cannot be encoded throw LimitExceeded.
bool askSolver(front::Span span, const std::function<std::optional<bool>(encode::Settings&)>& ask);

/// Widens a limit whose signal can be raised. False if there is none. Throws LimitExceeded.
bool widenOneInReach(ir::TermTable& terms, const std::vector<encode::Limit>& limits,
                     encode::Guesses& guesses);

}  // namespace casm::witness
