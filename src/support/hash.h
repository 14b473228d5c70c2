#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace casm {

inline uint64_t mixHash(uint64_t seed, uint64_t value) {
  const uint64_t mixed = (seed ^ value ^ (seed << 29U)) * 0x9e3779b97f4a7c15ULL + 0x2545f491U;
  return mixed ^ (mixed >> 32U);
}

/// The SHA-256 digest of `text` in hexadecimal, as `sha256sum` prints it.
std::string sha256(std::string_view text);

}  // namespace casm
