#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <utility>

#include "support/deep_stack.h"

namespace casm {

enum class StopCause { None, Timeout, Memory, Signal };

/// Why the whole process has to give up. Global, because signals and memory are.
inline std::atomic<StopCause> stopCause{StopCause::None};

/// Unwinds any long computation once `stopCause` is set.
struct Interrupted {};

/// While one exists, its thread is not interrupted: a result that is in hand gets finished.
class InterruptShield {
 public:
  InterruptShield() { ++depth_; }
  InterruptShield(const InterruptShield&) = delete;
  InterruptShield& operator=(const InterruptShield&) = delete;
  ~InterruptShield() { --depth_; }
  static bool raised() { return depth_ > 0; }

  /// Lifts every shield for its own life, around work that might never end.
  class Gap {
   public:
    Gap() : outer_(std::exchange(depth_, 0)) {}
    Gap(const Gap&) = delete;
    Gap& operator=(const Gap&) = delete;
    ~Gap() { depth_ = outer_; }

   private:
    int outer_;
  };

 private:
  static inline thread_local int depth_ = 0;
};

inline bool interruptPending() {
  return stopCause.load(std::memory_order_relaxed) != StopCause::None && !InterruptShield::raised();
}

inline void pollInterrupt() {
  if (interruptPending()) throw Interrupted{};
}

/// Turns SIGINT, SIGTERM and SIGHUP into a request to stop, and ignores SIGPIPE and SIGXFSZ.
void installSignalHandlers();

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The processor time that the calling thread has used.
double threadSeconds();

/// The resident memory of a process, or 0 if it has gone.
size_t residentMegabytes(int processId);

/// Sets `stopCause` when time or memory runs out. A limit of 0 means none. Children count toward
/// the memory, and are killed first: the work may get on without them.
class Watchdog {
 public:
  /// `tick` is called many times a second from another thread, with the seconds elapsed.
  Watchdog(double seconds, size_t megabytes, std::function<void(double)> tick = {});
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

 private:
  std::mutex mutex_;
  std::condition_variable wake_;
  bool done_ = false;
  Thread thread_;
};

}  // namespace casm
