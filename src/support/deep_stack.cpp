#include "support/deep_stack.h"

#include <pthread.h>

#include <cstdint>
#include <exception>

namespace casm {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr size_t kStackBytes = size_t{64} << 20U;  // it cannot unwind more
#else
constexpr size_t kStackBytes = size_t{512} << 20U;
#endif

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

bool Thread::start(std::function<void()> work, bool deep) {
  work_ = std::move(work);
  const auto body = [](void* self) -> void* {
    static_cast<Thread*>(self)->work_();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  if (deep) pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t handle{};
  // If address space is scarce, stackIsLow() still guards the usual stack.
  if (pthread_create(&handle, &attributes, body, this) == 0 ||
      pthread_create(&handle, nullptr, body, this) == 0)
    handle_ = handle;
  pthread_attr_destroy(&attributes);
  return handle_.has_value();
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
  if (!thread.start(guarded, true)) guarded();
  thread.join();
  if (failure) std::rethrow_exception(failure);
}

bool stackIsLow() {
  thread_local const uintptr_t mark = lowWaterMark();
  return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) < mark;
}

}  // namespace casm
