#include "support/process.h"

#include <gtest/gtest.h>

#include <csignal>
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

TEST(ChildProcess, OnlyThoseThatDoNotFitAreEvicted) {
  const size_t before = usedMegabytes();
  ChildProcess small({"/bin/sh", "-c", "echo up; read line"});
  // The memory is that of a grandchild.
  ChildProcess large(
      {"/bin/sh", "-c", R"(/bin/sh -c 'text=$(printf %40000000s ""); echo up; read line'; exit)"});
  for (ChildProcess* child : {&small, &large}) {
    while (child->received().empty()) ASSERT_TRUE(child->exchange(100));
  }
  EXPECT_GT(usedMegabytes(), before + 20);
  ChildProcess::evictDownTo(1000);
  EXPECT_FALSE(large.wasEvicted());
  ChildProcess::evictDownTo(20);
  EXPECT_FALSE(small.wasEvicted());
  ASSERT_TRUE(large.wasEvicted());
  while (large.exchange(100)) continue;
  EXPECT_EQ(WTERMSIG(large.reap()), SIGKILL);
}

}  // namespace
}  // namespace casm
