#pragma once

#include <cstdint>

/// Compiles a function once more for wider registers, to be picked when the program starts. The
/// sanitizers are not ready yet by then.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && \
    !defined(__SANITIZE_THREAD__)
#define CASM_WIDEST_VECTORS __attribute__((target_clones("avx2", "default")))
#else
#define CASM_WIDEST_VECTORS
#endif

namespace casm {

/// Four words that the operators take at once. It needs the alignment of its size.
using WordVector [[gnu::vector_size(4 * sizeof(uint64_t)), gnu::may_alias]] = uint64_t;

}  // namespace casm
