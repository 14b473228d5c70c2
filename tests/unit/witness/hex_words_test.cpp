#include "witness/hex_words.h"

#include <gtest/gtest.h>

namespace casm::witness {
namespace {

TEST(HexWords, AWordOfMoreThanAByteGetsADigitForEachFourBits) {
  EXPECT_EQ(withHexWords("m(0b000000001, 0b10100) := 0b100000000"), "m(0x001, 0b10100) := 0x100");
  EXPECT_EQ(withHexWords("0b1" + std::string(64, '0')), "0x1" + std::string(16, '0'));
}

TEST(HexWords, WhatOnlyLooksLikeAWordStays) {
  for (const char* text : {"a0b000000001", "ä0b000000001", "0b0000000012", "0b000000001...",
                           R"("\" 0b000000001")", R"("0b000000001 \)", "0b", ""})
    EXPECT_EQ(withHexWords(text), text);
}

}  // namespace
}  // namespace casm::witness
