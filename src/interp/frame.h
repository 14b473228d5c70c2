#pragma once

#include <fmt/core.h>

#include <utility>

#include "interp/evaluator.h"
#include "support/deep_stack.h"
#include "support/limits.h"

namespace casm::interp {

/// The variables of one call. They begin with its arguments, which are on the stack at `base`.
class Evaluator::Frame {
 public:
  Frame(Evaluator& owner, size_t base, const front::Definition& callee, front::Span call)
      : owner_(owner), outer_(owner.frame_) {
    if (owner.depth_ >= limits::kCallDepth || stackIsLow()) {
      throw LimitExceeded{
          call,
          fmt::format(
              "calls of '{}' are nested {} deep, which is the limit; is the recursion endless?",
              callee.name, owner.depth_)};
    }
    ++owner.depth_;
    owner.frame_ = base;
    owner.stack_.resize(base + callee.frameSize);
  }
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;
  ~Frame() {
    --owner_.depth_;
    owner_.stack_.resize(std::exchange(owner_.frame_, outer_));
  }

 private:
  Evaluator& owner_;
  size_t outer_;
};

}  // namespace casm::interp
