#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace casm {

/// Unwinds an engine whose answer is no longer needed, or whose effort is spent.
struct Cancelled {};

/// Every long loop of an engine calls one of these, with the work done since the last call in
/// units of roughly a microsecond. The thread may wait here while another engine has its turn.
bool shouldStop(uint64_t work = 1);
void checkpoint(uint64_t work = 1);

/// Runs engines in threads, no more than `slots` at a time, each for a share of the time in
/// proportion to its weight.
class Scheduler {
 public:
  struct Task {
    std::string name;
    double weight;
    std::function<void()> body;

    double seconds = 0;
    uint64_t work = 0;
  };

  /// No task may do more than `effort` work. Unlike time, work is the same on every run.
  Scheduler(size_t slots, uint64_t effort) : free_(slots), effort_(effort) {}

  /// Also to be called by a task, to start another.
  void add(std::string name, double weight, std::function<void()> body);
  /// Returns when all tasks have. The first exception stops the others and is thrown again.
  void run();
  void stop();
  const std::deque<Task>& tasks() const { return tasks_; }

 private:
  friend bool shouldStop(uint64_t work);
  friend double reweigh(double weight);
  struct Turn;

  void runTask(Task& task);
  void acquire(Task& task, std::unique_lock<std::mutex>& lock);

  void yield(Turn& turn);

  std::deque<Task> tasks_;
  std::vector<std::thread> threads_;
  size_t unfinished_ = 0;
  bool running_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Task*> waiting_;
  size_t free_;
  uint64_t effort_;
  std::atomic<bool> stopped_ = false;
  std::exception_ptr failure_;
  static thread_local Turn* current_;
};

/// Changes the weight of the calling task, which has learnt how good its chances are. Returns the
/// old one.
double reweigh(double weight);

}  // namespace casm
