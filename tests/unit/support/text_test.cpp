#include "support/text.h"

#include <gtest/gtest.h>

namespace casm {
namespace {

TEST(Text, PrintableTextIsOneLineThatNoTerminalObeys) {
  EXPECT_EQ(printable("größe\t計数"), "größe\t計数");
  EXPECT_EQ(printable("a\nb\r\x1b[2J\x7f"), "a?b??[2J?");
  EXPECT_EQ(printable("-\u009b-\u2028-\uffff-\xff-\xc3"), "-?-?-?-?-?");
}

TEST(Text, XmlKeepsLineBreaksAsReferencesAndDropsWhatItCannotHold) {
  EXPECT_EQ(escapeXml("<a\n\t\"&'>"), "&lt;a&#10;&#9;&quot;&amp;&#39;&gt;");
  EXPECT_EQ(escapeXml("\x01-\ufffe-\uffff-\xed\xa0\x80"), "?-?-?-" + std::string(3, '?'));
}

TEST(Text, ExtensionsMatchInAnyCase) {
  EXPECT_TRUE(hasExtension("a/JOBS.Yml", ".yml"));
  EXPECT_FALSE(hasExtension("yml", ".yml"));
}

}  // namespace
}  // namespace casm
