#pragma once

#include <string>
#include <vector>

#include "front/loader.h"

namespace casm::front {

/// The terms for loading the specification at `path` against each of `abstracts`, or once if there
/// is none. A definition or a mapping that only some of them have a use for goes only to those.
std::vector<ExtraTerms> termsForEach(const std::string& path, const ExtraTerms& terms,
                                     const std::vector<std::string>& abstracts);

}  // namespace casm::front
