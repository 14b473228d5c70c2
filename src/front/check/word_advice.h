#pragma once

#include <string>

#include "front/tree.h"
#include "front/type.h"

namespace casm::front {

/// What to write for a checked term where a `wanted` word is needed; or "" unless the term is an
/// Integer or a word.
std::string adviseWord(const Term& term, const Type& wanted);
/// The same for two terms that must have one type.
std::string adviseAlikeWords(const Term& a, const Term& b);

}  // namespace casm::front
