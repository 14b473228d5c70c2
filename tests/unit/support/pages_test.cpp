#include "support/pages.h"

#include <gtest/gtest.h>

#include <vector>

#include "support/parallel.h"

namespace casm {
namespace {

TEST(Pages, KeepTheirContentsAndStartAsZero) {
  Pages pages;
  size_t filled = 0;
  for (const size_t bytes : {100, 5000, 3'000'000, 9'000'001}) {
    pages.resize(bytes);
    EXPECT_EQ(std::count(pages.as<char>(), pages.as<char>() + bytes, 'x'), filled);
    EXPECT_EQ(std::count(pages.as<char>(), pages.as<char>() + bytes, 0), bytes - filled);
    std::fill_n(pages.as<char>(), filled = bytes, 'x');
  }
}

TEST(Parallel, SaysTrueOnlyIfEachItemIsDone) {
  std::vector<int> visits(1000);
  EXPECT_TRUE(forEachInParallel(visits.size(), 4,
                                [&](size_t, size_t item) { return ++visits[item] == 1; }));
  EXPECT_EQ(visits, std::vector<int>(1000, 1));
  EXPECT_FALSE(forEachInParallel(1000, 4, [](size_t, size_t item) { return item != 500; }));
  const auto cancelled = [](size_t, size_t item) { return item == 500 ? throw Cancelled{} : true; };
  EXPECT_THROW(forEachInParallel(1000, 4, cancelled), Cancelled);
}

}  // namespace
}  // namespace casm
