#include "support/process.h"

#include <gtest/gtest.h>

#include <cstdlib>

namespace casm {
namespace {

TEST(ChildProcess, GetsADefaultOnlyForAVariableThatIsNotSet) {
  ChildProcess child({"/bin/sh", "-c", "echo $CASM_TEST_DEFAULT $PATH"},
                     {"CASM_TEST_DEFAULT=given", "PATH=/nowhere"});
  while (child.exchange(100)) continue;
  const char* path = std::getenv("PATH");
  EXPECT_EQ(child.received(), std::string("given ") + (path != nullptr ? path : "/nowhere") + "\n");
}

TEST(ChildProcess, AMissingProgramEndsOnlyTheChild) {
  ChildProcess child({"/nowhere/program"});
  while (child.exchange(100)) continue;
  EXPECT_EQ(ChildProcess::describeStatus(child.reap()), "exited with code 127");
}

}  // namespace
}  // namespace casm
