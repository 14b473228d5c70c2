#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <vector>

namespace casm {

/// The full path of a program on PATH, or "".
std::string findProgram(const std::string& name);

/// A child process in a process group of its own. It dies with this object and with the thread
/// that started it, even if that is killed.
class ChildProcess {
 public:
  /// Standard input and output are pipes to us; standard error joins the output. `defaults` are
  /// variables, as NAME=VALUE, that it gets unless our own environment has them. Throws Shortage.
  explicit ChildProcess(const std::vector<std::string>& command,
                        const std::vector<std::string>& defaults = {});
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  int id() const { return id_; }
  int outputDescriptor() const { return output_; }

  /// Queues text for the child; `exchange` delivers it.
  void send(const std::string& text) { pending_ += text; }
  /// Closes the child's input once everything queued has gone out.
  void finishInput() { finishInput_ = true; }
  /// Writes and reads what is possible within `milliseconds`. False once the output has ended.
  bool exchange(int milliseconds);
  std::string& received() { return received_; }

  void signal(int number) const;
  /// Kills the group if it is still there, and returns the child's wait status.
  int reap();
  /// Such as "exited with code 1", for a wait status.
  static std::string describeStatus(int status);

  /// Kills the largest children until the private memory of the rest, and of what they have
  /// started, is within `megabytes`. Any thread may call it.
  static void evictDownTo(size_t megabytes);
  bool wasEvicted() const { return evicted_; }

 private:
  int id_ = -1;
  int input_ = -1;
  int output_ = -1;
  std::string pending_;
  size_t sent_ = 0;
  std::string received_;
  bool finishInput_ = false;
  std::optional<int> status_;
  std::atomic<bool> evicted_ = false;
};

/// What `--memory` limits: the resident memory of this process, and the private memory below it.
size_t usedMegabytes();

}  // namespace casm
