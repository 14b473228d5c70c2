#include "support/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <set>
#include <sstream>
#include <system_error>
#include <thread>
#include <utility>

#include "support/interrupt.h"
#include "support/resources.h"

namespace casm {
namespace {

std::vector<char*> environmentWith(const std::vector<std::string>& defaults) {
  std::vector<char*> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) variables.push_back(*variable);
  for (const std::string& variable : defaults) {
    if (std::getenv(variable.substr(0, variable.find('=')).c_str()) == nullptr)
      variables.push_back(const_cast<char*>(variable.c_str()));
  }
  variables.push_back(nullptr);
  return variables;
}

struct Launch {
  char* const* arguments;
  char* const* environment;
  int input;
  int output;
  int parent;
};

/// After `fork`, each page that any of our threads writes would be copied. And `posix_spawn` cannot
/// tie the child's life to ours.
int spawn(const Launch& launch) {
  // NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork): the child
  // makes only system calls that concern itself.
  const int id = vfork();
  if (id != 0) return id;
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  dup2(launch.input, STDIN_FILENO);
  dup2(launch.output, STDOUT_FILENO);
  dup2(launch.output, STDERR_FILENO);
  if (getppid() == launch.parent) execve(launch.arguments[0], launch.arguments, launch.environment);
  _exit(127);
  // NOLINTEND(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
}

/// A child leaves it before it is reaped, so each id here is still that child's.
struct LiveChildren {
  std::mutex mutex;
  std::set<ChildProcess*> all;
};

LiveChildren& liveChildren() {
  static LiveChildren children;
  return children;
}

/// The code of a program is shared by all that run it, and is left out. A solver on PATH may be a
/// script that starts the real one.
size_t privateBytesOfTree(int id) {
  size_t total = 0;
  size_t resident = 0;
  size_t shared = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id)) >> total >> resident >> shared;
  size_t bytes =
      (resident - std::min(resident, shared)) * static_cast<size_t>(sysconf(_SC_PAGESIZE));
  std::ifstream children(fmt::format("/proc/{0}/task/{0}/children", id));
  for (int child = 0; children >> child;) bytes += privateBytesOfTree(child);
  return bytes;
}

}  // namespace

std::string findProgram(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path candidate = std::filesystem::path(folder) / name;
    std::error_code ignored;
    if (is_regular_file(candidate, ignored) && access(candidate.c_str(), X_OK) == 0) {
      return candidate;
    }
  }
  return "";
}

ChildProcess::ChildProcess(const std::vector<std::string>& command,
                           const std::vector<std::string>& defaults) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  const std::vector<char*> environment = environmentWith(defaults);

  std::array<int, 2> toChild{-1, -1};
  std::array<int, 2> fromChild{-1, -1};
  if (pipe2(toChild.data(), O_CLOEXEC) == 0 && pipe2(fromChild.data(), O_CLOEXEC) == 0)
    id_ = spawn({arguments.data(), environment.data(), toChild[0], fromChild[1], getpid()});
  if (id_ < 0) {
    const int cause = errno;
    for (const int end : {toChild[0], toChild[1], fromChild[0], fromChild[1]}) {
      if (end >= 0) close(end);
    }
    throw Shortage(fmt::format("cannot start {}: {}", command.front(), explainSystemError(cause)));
  }
  setpgid(id_, id_);  // a sanitizer turns `vfork` into `fork`
  close(toChild[0]);
  close(fromChild[1]);
  input_ = toChild[1];
  output_ = fromChild[0];
  fcntl(input_, F_SETFL, O_NONBLOCK);
  const std::lock_guard lock(liveChildren().mutex);
  liveChildren().all.insert(this);
}

ChildProcess::~ChildProcess() {
  if (input_ >= 0) close(input_);
  close(output_);
  signal(SIGKILL);
  reap();
}

bool ChildProcess::exchange(int milliseconds) {
  if (pending_.empty() && finishInput_ && input_ >= 0) close(std::exchange(input_, -1));
  std::array<pollfd, 2> ends{{{output_, POLLIN, 0}, {pending_.empty() ? -1 : input_, POLLOUT, 0}}};
  if (poll(ends.data(), ends.size(), milliseconds) <= 0) return true;
  if (ends[1].revents != 0) {
    const bool closed = (ends[1].revents & POLLERR) != 0;
    const ssize_t written =
        closed ? 0 : write(input_, pending_.data() + sent_, pending_.size() - sent_);
    if (written > 0) sent_ += written;
    if (closed || sent_ == pending_.size()) {
      pending_.clear();
      sent_ = 0;
    }
  }
  if (ends[0].revents == 0) return true;
  std::array<char, 1U << 14U> buffer{};
  const ssize_t count = read(output_, buffer.data(), buffer.size());
  if (count > 0) received_.append(buffer.data(), count);
  return count > 0 || (count < 0 && errno == EINTR);
}

void ChildProcess::signal(int number) const {
  if (!status_) kill(-id_, number);
}

int ChildProcess::reap() {
  if (status_) return *status_;
  // A child closes its output a moment before it exits; give it the time to report its own status.
  for (int attempt = 0; attempt < 5000; ++attempt) {
    siginfo_t info{};
    if (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0) break;
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  signal(SIGKILL);
  {
    const std::lock_guard lock(liveChildren().mutex);
    liveChildren().all.erase(this);
  }
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
  }
  status_ = status;
  return status;
}

std::string ChildProcess::describeStatus(int status) {
  return WIFSIGNALED(status) ? fmt::format("was killed by signal {}", WTERMSIG(status))
                             : fmt::format("exited with code {}", WEXITSTATUS(status));
}

void ChildProcess::evictDownTo(size_t megabytes) {
  const std::lock_guard lock(liveChildren().mutex);
  std::vector<std::pair<size_t, ChildProcess*>> sizes;
  for (ChildProcess* child : liveChildren().all) {
    if (!child->evicted_) sizes.emplace_back(privateBytesOfTree(child->id_), child);
  }
  std::ranges::sort(sizes);
  size_t total = 0;
  for (const auto& [bytes, child] : sizes) {
    total += bytes;
    if (total >> 20U <= megabytes) continue;
    child->evicted_ = true;
    kill(-child->id_, SIGKILL);
  }
}

size_t usedMegabytes() {
  size_t bytes = 0;
  const std::lock_guard lock(liveChildren().mutex);
  for (const ChildProcess* child : liveChildren().all) bytes += privateBytesOfTree(child->id());
  return residentMegabytes(getpid()) + (bytes >> 20U);
}

}  // namespace casm
