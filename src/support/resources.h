#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>

/// What `ulimit` allows this process.
namespace casm {

/// The system refuses a thread, a process, a descriptor or a stack. The text has the remedy.
class Shortage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The lesser of `ulimit -v` and `ulimit -d`. Both count memory that is only reserved.
struct AddressLimit {
  size_t bytes;
  char option;

  /// Such as "'ulimit -v 1000000'".
  std::string describe() const;
};
std::optional<AddressLimit> addressLimit();

/// What one stack, or one step of a heap, may reserve of the `wanted` bytes.
size_t affordableReserve(size_t wanted);
/// What the address limit leaves beside the reserves of all threads.
std::optional<size_t> unreservedMegabytes();
/// To be called before there is a second thread.
void tuneAllocator();

/// The text for an `errno`, with the remedy if a limit may be behind it.
std::string explainSystemError(int number);
/// The same for a std::bad_alloc.
std::string explainFailedAllocation();

}  // namespace casm
