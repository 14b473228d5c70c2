#pragma once

#include <pthread.h>

#include <functional>
#include <optional>

namespace casm {

/// Unlike std::thread, it can have a deep stack, and failing to start is no exception.
class Thread {
 public:
  /// `work` must not throw.
  bool start(std::function<void()> work, bool deep);
  /// Does nothing unless it has started.
  void join();

 private:
  std::function<void()> work_;
  std::optional<pthread_t> handle_;
};

/// Runs `work` on a stack of 512 MiB, which is only backed by memory as far as it is used.
/// Exceptions reach the caller.
void runOnDeepStack(const std::function<void()>& work);

/// True when the calling thread must not recurse any further.
bool stackIsLow();

}  // namespace casm
