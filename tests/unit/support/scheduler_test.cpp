#include "support/scheduler.h"

#include <gtest/gtest.h>

#include <stdexcept>
#include <utility>

#include "support/interrupt.h"

namespace casm {
namespace {

[[noreturn]] void workForEver() {
  while (true) checkpoint(100);
}

TEST(Scheduler, StoppingEndsTheTasksBelowATask) {
  for (const size_t slots : {1, 3}) {
    Scheduler outer(slots);
    std::atomic<int> begun = 0;
    outer.add("parent", 1, [&] {
      Scheduler inner(slots);
      for (int i = 0; i < 2; ++i) {
        inner.add("child", 1, [&] {
          ++begun;
          workForEver();
        });
      }
      inner.run();
      workForEver();
    });
    outer.add("judge", 1, [&] {
      while (begun < 2) checkpoint(100);
      outer.stop();
    });
    outer.run();
    EXPECT_EQ(begun, 2);
  }
}

TEST(Scheduler, EffortEndsATaskAfterTheSameWorkEachTime) {
  Scheduler scheduler(2, 1000);
  int rounds = 0;
  scheduler.add("counter", 1, [&] {
    for (;; ++rounds) checkpoint(10);
  });
  scheduler.run();
  EXPECT_EQ(rounds, 100);
}

TEST(Scheduler, ADelayedTaskWaitsOnlyWhileAnotherWorks) {
  for (const bool stops : {true, false}) {
    Scheduler scheduler(2);
    std::atomic<bool> begun = false;
    scheduler.add("quick", 1, [&] {
      checkpoint(100);
      if (stops) scheduler.stop();
    });
    scheduler.add(
        "late", 1, [&] { begun = true; }, 1000);
    scheduler.run();
    EXPECT_EQ(begun, !stops);
  }
}

TEST(Scheduler, AnUrgentTaskLendsWeightToItsParent) {
  // Counts a rival's turns, which are few if the parent is heavy, however fast the machine is.
  const auto turnsOfRival = [](bool urgent) {
    Scheduler outer(1);
    bool rivalWasLast = false;
    int turns = 0;
    outer.add("parent", 1, [&] {
      withinEffort(Scheduler::kNoLimit, [&] {
        setUrgent(urgent);
        for (const double start = threadSeconds(); threadSeconds() < start + 0.1; checkpoint(100)) {
          if (std::exchange(rivalWasLast, false)) ++turns;
        }
      });
      outer.stop();
    });
    outer.add("rival", 1, [&] {
      for (;; checkpoint(100)) rivalWasLast = true;
    });
    outer.run();
    return turns;
  };
  EXPECT_LT(2 * turnsOfRival(true), turnsOfRival(false));
}

TEST(Scheduler, AFailureStopsTheOthersAndIsThrownAgain) {
  Scheduler scheduler(1);
  scheduler.add("endless", 1, workForEver);
  scheduler.add("failing", 1, [] { throw std::runtime_error("failed"); });
  EXPECT_THROW(scheduler.run(), std::runtime_error);
}

}  // namespace
}  // namespace casm
