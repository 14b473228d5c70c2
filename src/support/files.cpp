#include "support/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

namespace casm {
namespace {

std::string lastError() { return std::generic_category().message(errno); }

/// /dev/stdout may lead to a regular file, which must not be replaced.
bool isStream(const std::string& path) {
  struct stat status {};
  return path.starts_with("/dev/std") || path.starts_with("/dev/fd/") ||
         (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode));
}

}  // namespace

std::string readFile(const std::string& path, size_t maxBytes) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(fopen(path.c_str(), "rbe"), fclose);
  std::string text;
  std::array<char, 1U << 14U> buffer{};
  while (file) {
    const size_t count = fread(buffer.data(), 1, buffer.size(), file.get());
    if (ferror(file.get()) != 0) break;
    if (count == 0) return text;
    text.append(buffer.data(), count);
    if (text.size() > maxBytes) {
      throw InputError(
          fmt::format("'{}' is larger than the limit of {} MiB", path, maxBytes >> 20U));
    }
  }
  throw InputError(fmt::format("cannot read '{}': {}", path, lastError()));
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (isStream(path_)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    std::error_code broken;
    const std::filesystem::path target = std::filesystem::canonical(path_, broken);
    if (std::filesystem::is_symlink(path_, broken) && !target.empty()) path_ = target;
    temporary_ = fmt::format("{}.{}.tmp", path_, getpid());
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0) fail();
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::write(std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) text.remove_prefix(written);
  }
}

void AtomicFile::commit() {
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (!temporary_.empty() && rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  temporary_.clear();
}

void AtomicFile::fail() const {
  throw InputError(fmt::format("cannot write '{}': {}", path_, lastError()));
}

bool isAbandonedTemporary(const std::string& path) {
  const std::filesystem::path file = path;
  const std::string owner = file.stem().extension();
  return file.extension() == ".tmp" && owner.size() > 1 &&
         !std::filesystem::exists("/proc/" + owner.substr(1));
}

void writeFile(const std::string& path, std::string_view text) {
  AtomicFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace casm
