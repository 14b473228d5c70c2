#pragma once

#include "verify/question.h"

namespace casm::verify {

/// Looks for a shortest violation of the selected properties, with all the strategies that the
/// settings allow. An interruption gives Unknown.
Finding search(const front::Program& program, const front::Selection& selection,
               const SearchSettings& settings, Statistics& statistics);

}  // namespace casm::verify
