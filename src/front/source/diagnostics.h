#pragma once

#include <string>
#include <vector>

#include "front/source/sources.h"

namespace casm::front {

enum class Severity { Error, Warning };

struct Diagnostic {
  Severity severity;
  Span span;
  std::string message;
  std::string hint;
};

class Diagnostics {
 public:
  void error(Span span, std::string message, std::string hint = "");
  void warning(Span span, std::string message, std::string hint = "");

  size_t errorCount() const { return errors_; }
  bool hasErrors() const { return errors_ > 0; }
  /// Beyond this point further errors are counted but not kept.
  bool full() const { return errors_ >= kMostKept; }
  const std::vector<Diagnostic>& all() const { return kept_; }

 private:
  static constexpr size_t kMostKept = 50;

  void add(Diagnostic diagnostic);

  std::vector<Diagnostic> kept_;
  size_t errors_ = 0;
};

/// "did you mean 'x'?" for the nearest candidate, or "".
std::string suggest(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace casm::front
