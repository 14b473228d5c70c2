#include "support/deep_stack.h"

#include <pthread.h>

#include <cstdint>
#include <exception>
#include <utility>

#include "support/interrupt.h"
#include "support/resources.h"

namespace casm {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr size_t kStackBytes = size_t{64} << 20U;  // it cannot unwind more
#elif defined(__SANITIZE_THREAD__)
constexpr size_t kStackBytes = size_t{8} << 20U;  // it crashes beyond 65,536 frames
#else
constexpr size_t kStackBytes = size_t{512} << 20U;
#endif

thread_local bool stackIsStunted = false;

uintptr_t lowWaterMark() {
  pthread_attr_t attributes;
  void* bottom = nullptr;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 0;
  pthread_attr_getstack(&attributes, &bottom, &size);
  pthread_attr_destroy(&attributes);
  return reinterpret_cast<uintptr_t>(bottom) + size / 4;
}

}  // namespace

void Thread::start(std::function<void()> work, bool deep) {
  work_ = [token = StopToken::current(), work = std::move(work)] {
    const StopToken::Scope scope(token);
    work();
  };
  const auto body = [](void* self) -> void* {
    stackIsStunted = static_cast<Thread*>(self)->isStunted_;
    static_cast<Thread*>(self)->work_();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  size_t usual = 0;
  pthread_attr_getstacksize(&attributes, &usual);
  pthread_t handle{};
  int error = 0;
  for (const size_t wanted : {deep ? kStackBytes : usual, usual}) {
    const size_t bytes = affordableReserve(wanted);
    isStunted_ = deep && bytes < kStackBytes;
    pthread_attr_setstacksize(&attributes, bytes);
    error = pthread_create(&handle, &attributes, body, this);
    if (error == 0) break;
  }
  pthread_attr_destroy(&attributes);
  if (error != 0) throw Shortage("cannot start a thread: " + explainSystemError(error));
  handle_ = handle;
}

void Thread::join() {
  if (handle_) pthread_join(*handle_, nullptr);
  handle_.reset();
}

void runOnDeepStack(const std::function<void()>& work) {
  std::exception_ptr failure;
  const auto guarded = [&] {
    try {
      work();
    } catch (...) {
      failure = std::current_exception();
    }
  };
  Thread thread;
  try {
    thread.start(guarded, true);
  } catch (const Shortage&) {
    const bool before = std::exchange(stackIsStunted, true);
    guarded();
    stackIsStunted = before;
  }
  thread.join();
  if (failure) std::rethrow_exception(failure);
}

bool stackIsLow() {
  thread_local const uintptr_t mark = lowWaterMark();
  if (reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) >= mark) return false;
  if (!stackIsStunted) return true;
  const std::optional<AddressLimit> limit = addressLimit();
  throw Shortage("a deep recursion needs more stack than the system allows; raise " +
                 (limit ? limit->describe() : "'ulimit -s'"));
}

}  // namespace casm
