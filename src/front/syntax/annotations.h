#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace casm::front {

/// The words that may follow `//@`.
const std::vector<std::string>& annotationKinds();

/// What to write instead of `//@ word`, which is no annotation.
std::string adviceOnAnnotation(std::string_view word);

/// For one line of a plain comment, with its opening marks: the word that should follow `//@` if
/// the line reads like an annotation, or else "".
std::string annotationMeantBy(std::string_view line);

}  // namespace casm::front
