#include "support/scheduler.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "support/interrupt.h"

namespace casm {
namespace {

constexpr double kSliceSeconds = 0.002;
constexpr uint64_t kWorkBetweenClockReads = 100;

}  // namespace

struct Scheduler::Turn {
  Scheduler& scheduler;
  Task& task;
  Stopwatch watch{};
  uint64_t nextClockRead = 0;
};

thread_local Scheduler::Turn* Scheduler::current_ = nullptr;

bool shouldStop(uint64_t work) {
  Scheduler::Turn* turn = Scheduler::current_;
  if (turn == nullptr) return interruptPending();
  turn->task.work += work;
  if (turn->task.work >= turn->nextClockRead) {
    turn->nextClockRead = turn->task.work + kWorkBetweenClockReads;
    if (turn->watch.seconds() >= kSliceSeconds) turn->scheduler.yield(*turn);
  }
  return turn->scheduler.stopped_.load(std::memory_order_relaxed) ||
         turn->task.work > turn->scheduler.effort_ || interruptPending();
}

void checkpoint(uint64_t work) {
  if (!shouldStop(work)) return;
  pollInterrupt();
  throw Cancelled{};
}

double reweigh(double weight) {
  Scheduler::Turn* turn = Scheduler::current_;
  if (turn == nullptr) return weight;
  const std::lock_guard lock(turn->scheduler.mutex_);
  return std::exchange(turn->task.weight, weight);
}

void Scheduler::acquire(Task& task, std::unique_lock<std::mutex>& lock) {
  const auto mostDeserving = [this] {
    return *std::min_element(waiting_.begin(), waiting_.end(), [](const Task* a, const Task* b) {
      return (a->seconds + kSliceSeconds) / a->weight < (b->seconds + kSliceSeconds) / b->weight;
    });
  };
  if (mostDeserving() != &task) changed_.notify_all();
  changed_.wait(lock, [&] { return stopped_ || (free_ > 0 && mostDeserving() == &task); });
  std::erase(waiting_, &task);
  if (--free_ > 0) changed_.notify_all();
}

void Scheduler::yield(Turn& turn) {
  std::unique_lock lock(mutex_);
  turn.task.seconds += turn.watch.seconds();
  ++free_;
  waiting_.push_back(&turn.task);
  acquire(turn.task, lock);
  turn.watch = {};
}

void Scheduler::runTask(Task& task) {
  std::unique_lock lock(mutex_);
  acquire(task, lock);
  lock.unlock();
  Turn turn{*this, task};
  current_ = &turn;
  std::exception_ptr failure;
  try {
    if (!stopped_) task.body();
  } catch (const Cancelled&) {
    failure = nullptr;
  } catch (...) {
    failure = std::current_exception();
  }
  current_ = nullptr;
  lock.lock();
  if (failure && !failure_) failure_ = failure;
  if (failure) stopped_ = true;
  task.seconds += turn.watch.seconds();
  ++free_;
  --unfinished_;
  changed_.notify_all();
}

void Scheduler::add(std::string name, double weight, std::function<void()> body) {
  const std::lock_guard lock(mutex_);
  Task& task = tasks_.emplace_back(Task{std::move(name), weight, std::move(body)});
  waiting_.push_back(&task);
  ++unfinished_;
  if (running_) threads_.emplace_back([this, &task] { runTask(task); });
}

void Scheduler::run() {
  std::unique_lock lock(mutex_);
  running_ = true;
  Task& first = tasks_.front();
  for (size_t i = 1; i < tasks_.size(); ++i)
    threads_.emplace_back([this, &task = tasks_[i]] { runTask(task); });
  lock.unlock();
  runTask(first);
  lock.lock();
  changed_.wait(lock, [this] { return unfinished_ == 0; });
  lock.unlock();
  for (std::thread& thread : threads_) thread.join();
  if (failure_) std::rethrow_exception(failure_);
}

void Scheduler::stop() {
  const std::lock_guard lock(mutex_);
  stopped_ = true;
  changed_.notify_all();
}

}  // namespace casm
