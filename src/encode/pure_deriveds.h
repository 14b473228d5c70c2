#pragma once

#include "front/program.h"

namespace casm::encode {

/// Whether the derived computes on words, with no state and no choice, and is long enough that a
/// solver gains by not looking inside.
bool isWideAndPure(const front::Program& program, const front::Definition& definition);

/// Whether such a derived is called by both levels of a refinement, or else at several places.
bool sharesWideDeriveds(const front::Program& program);

}  // namespace casm::encode
