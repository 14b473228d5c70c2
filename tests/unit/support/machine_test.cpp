#include "support/machine.h"

#include <gtest/gtest.h>

#include "unit/scratch_folder.h"

namespace casm {
namespace {

TEST(GroupLimits, TheTightestAncestorCountsInVersion2) {
  const test::ScratchFolder root;
  root.write("proc/self/cgroup", "0::/jobs/night:ly\n");
  root.write("sys/fs/cgroup/jobs/memory.max", "536870912\n");
  root.write("sys/fs/cgroup/jobs/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/jobs/night:ly/memory.max", "max\n");
  root.write("sys/fs/cgroup/jobs/night:ly/cpu.max", "150000 100000\n");
  const GroupLimits limits = readGroupLimits(root.path());
  EXPECT_EQ(limits.megabytes, 512);
  EXPECT_EQ(limits.cores, 2);
}

TEST(GroupLimits, AContainerOfVersion1SeesItsGroupAtTheTop) {
  const test::ScratchFolder root;
  root.write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "1073741824\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  const GroupLimits limits = readGroupLimits(root.path());
  EXPECT_EQ(limits.megabytes, 1024);
  EXPECT_EQ(limits.cores, 1);
}

TEST(GroupLimits, ThereMayBeNone) {
  const test::ScratchFolder root;
  EXPECT_FALSE(readGroupLimits(root.path()).megabytes);
  root.write("proc/self/cgroup", "1:cpu:/\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_FALSE(readGroupLimits(root.path()).cores);
}

}  // namespace
}  // namespace casm
