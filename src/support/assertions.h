#pragma once

#include <stdexcept>

namespace casm {

/// Two parts of the checker contradict each other. The verdict is then `error`.
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

[[noreturn]] void failAssertion(const char* claim, const char* file, int line);

}  // namespace casm

/// States what the code relies on, and throws InternalError if it is false. It stays in release
/// builds: an `error` is better than a wrong verdict.
#define CASM_ASSERT(claim) \
  (static_cast<bool>(claim) ? void() : ::casm::failAssertion(#claim, __FILE_NAME__, __LINE__))

/// The same for an inner loop, or a claim that takes long to check. Only debug builds evaluate it.
#ifdef NDEBUG
#define CASM_DEBUG_ASSERT(claim) (true ? void() : CASM_ASSERT(claim))
#else
#define CASM_DEBUG_ASSERT(claim) CASM_ASSERT(claim)
#endif
