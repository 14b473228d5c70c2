#include <gtest/gtest.h>

#include "support/deep_stack.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  int status = 0;
  casm::runOnDeepStack([&] { status = RUN_ALL_TESTS(); });
  return status;
}
