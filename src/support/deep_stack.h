#pragma once

#include <pthread.h>

#include <functional>
#include <optional>

namespace casm {

/// Unlike std::thread, it can have a deep stack, and its stack fits the address limit.
class Thread {
 public:
  /// `work` must not throw. Throws Shortage.
  void start(std::function<void()> work, bool deep);
  /// Does nothing unless it has started.
  void join();

 private:
  std::function<void()> work_;
  bool isStunted_ = false;  ///< It has not got the deep stack that it asked for.
  std::optional<pthread_t> handle_;
};

/// Runs `work` on a stack of 512 MiB, which is only backed by memory as far as it is used, or
/// on less if addresses are scarce. Exceptions reach the caller.
void runOnDeepStack(const std::function<void()>& work);

/// True when the calling thread must not recurse any further. Throws Shortage instead if the system
/// has refused it a deep stack, since the input is then not to blame.
bool stackIsLow();

}  // namespace casm
