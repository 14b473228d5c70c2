#pragma once

#include <vector>

#include "front/program.h"

namespace casm::verify {

/// Signs in the text of a specification that a pass would check little or nothing.
std::vector<front::Diagnostic> vacuityWarnings(const front::Program& program, bool seeksDeadlocks);

/// Warns of each assumption about a function that is updated, since a run that breaks it at last
/// is no counterexample to a temporal property.
std::vector<front::Diagnostic> warningsOfCutRuns(const front::Program& program);

/// Whether the rules have updates, and yet no step changes an initial state. False if that is not
/// seen at once.
bool neverMoves(const front::Program& program);

}  // namespace casm::verify
