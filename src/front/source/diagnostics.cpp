#include "front/source/diagnostics.h"

#include <algorithm>

#include "support/text.h"

namespace casm::front {

void Diagnostics::error(Span span, std::string message, std::string hint) {
  if (!full()) add({Severity::Error, span, std::move(message), std::move(hint)});
  ++errors_;
}

void Diagnostics::warning(Span span, std::string message, std::string hint) {
  if (kept_.size() < kMostKept) add({Severity::Warning, span, std::move(message), std::move(hint)});
}

void Diagnostics::add(Diagnostic diagnostic) {
  // A second error at one place is nearly always a consequence of the first.
  const bool repeated = std::any_of(kept_.begin(), kept_.end(), [&](const Diagnostic& other) {
    return other.severity == diagnostic.severity && other.span == diagnostic.span &&
           (diagnostic.span.valid() || other.message == diagnostic.message);
  });
  if (!repeated) kept_.push_back(std::move(diagnostic));
}

std::string suggest(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string best = nearest(word, candidates);
  return best.empty() ? "" : "did you mean '" + best + "'?";
}

}  // namespace casm::front
