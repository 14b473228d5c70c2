#pragma once

#include <string>
#include <vector>

#include "witness/hex_words.h"
#include "witness/run.h"

/// A violation as the text and the page put it: words are in hexadecimal, but what is quoted from
/// the source stays as it is written.
namespace casm::witness {

inline std::string messageOf(const interp::Violation& violation) {
  const bool namesLocations = violation.kind == front::ViolationKind::Refinement ||
                              violation.kind == front::ViolationKind::Conflict;
  return namesLocations ? withHexWords(violation.message) : violation.message;
}

inline std::vector<Reason> reasonsOf(const Run& run) {
  std::vector<Reason> reasons = run.reasons;
  for (Reason& reason : reasons) {
    const bool ofLocation =
        !reason.origin.empty() && run.violation->kind != front::ViolationKind::Temporal;
    if (ofLocation || reason.term.starts_with("for ")) reason.term = withHexWords(reason.term);
    reason.value = withHexWords(reason.value);
  }
  return reasons;
}

}  // namespace casm::witness
