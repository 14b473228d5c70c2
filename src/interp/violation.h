#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "front/properties.h"
#include "interp/value.h"

namespace casm::interp {

struct Mismatch;

/// One of the two updates of a conflict.
struct Clash {
  std::string update;  ///< Such as `x := 1`.
  front::Span span;
  Value agent;
};

/// Ends a run.
struct Violation {
  front::ViolationKind kind = front::ViolationKind::Invariant;
  front::Span span{};
  std::string message{};
  const front::Definition* property = nullptr;  ///< The invariant or goal in which it arose.
  std::vector<Clash> clashes{};
  size_t step = 0;
  /// False if one instance has shown that an invariant is not true, but others might fail
  /// otherwise.
  bool kindIsCertain = true;
  /// For a lasso: the earlier state that equals the last.
  std::optional<size_t> loop{};
  /// For a refinement, unless a single value is at fault.
  std::shared_ptr<const Mismatch> mismatch{};
};

/// The run needs more than one of the stated limits allows, or never ends its step.
struct LimitExceeded {
  front::Span span;
  std::string message;
};

}  // namespace casm::interp
