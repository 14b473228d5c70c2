#include "support/deep_stack.h"

#include <pthread.h>

#include <cstdint>
#include <exception>

namespace casm {
namespace {

constexpr size_t kStackBytes = size_t{512} << 20U;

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

void runOnDeepStack(const std::function<void()>& work) {
  struct Job {
    const std::function<void()>& work;
    std::exception_ptr failure;
  } job{work, nullptr};
  const auto body = [](void* argument) -> void* {
    auto* started = static_cast<Job*>(argument);
    try {
      started->work();
    } catch (...) {
      started->failure = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, body, &job) == 0) {
    pthread_join(thread, nullptr);
  } else {
    body(&job);  // address space is scarce; stackIsLow() still guards the smaller stack
  }
  pthread_attr_destroy(&attributes);
  if (job.failure) std::rethrow_exception(job.failure);
}

bool stackIsLow() {
  thread_local const uintptr_t mark = lowWaterMark();
  return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) < mark;
}

}  // namespace casm
