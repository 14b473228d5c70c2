#include "engine/solvers/bdd/diagrams.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "support/scheduler.h"

namespace casm::engine {
namespace {

TEST(Diagrams, AreEqualExactlyIfTheirTruthTablesAre) {
  constexpr Diagrams::Level kVariables = 6;
  Diagrams diagrams(1'000'000);
  std::vector<std::pair<Lit, uint64_t>> pool;
  for (Diagrams::Level level = 0; level < kVariables; ++level) {
    uint64_t table = 0;
    for (uint64_t row = 0; row < 64; ++row) table |= (row >> level & 1U) << row;
    pool.emplace_back(diagrams.variable(level), table);
  }
  std::mt19937 random(1);
  const auto draw = [&] {
    const auto [diagram, table] = pool[random() % pool.size()];
    return random() % 2 == 0 ? std::pair(diagram, table) : std::pair(!diagram, ~table);
  };
  std::map<uint64_t, uint32_t> byTable{{0, kOff.code}, {UINT64_MAX, kOn.code}};
  std::map<uint32_t, uint64_t> byDiagram;
  for (size_t round = 0; round < 20'000; ++round) {
    const auto [a, tableA] = draw();
    const auto [b, tableB] = draw();
    const Lit both = diagrams.both(a, b);
    const uint64_t table = tableA & tableB;
    const auto [known, isNew] = byTable.try_emplace(table, both.code);
    ASSERT_EQ(known->second, both.code);
    ASSERT_EQ(byDiagram.try_emplace(both.code, table).first->second, table);
    if (!isNew) continue;
    pool.emplace_back(both, table);
    uint64_t row = 0;
    for (const Diagrams::Level level : diagrams.solve(both)) row |= uint64_t{1} << level;
    ASSERT_EQ(table >> row & 1U, 1);
  }
  EXPECT_GT(pool.size(), 5'000);
}

TEST(Diagrams, GiveUpAtTheirLimit) {
  // With one word above the other, an equality needs a node for each value.
  const auto compareWords = [](size_t mostNodes) {
    constexpr Diagrams::Level kBits = 10;
    Diagrams diagrams(mostNodes);
    Lit equal = kOn;
    for (Diagrams::Level bit = 0; bit < kBits; ++bit) {
      const Lit a = diagrams.variable(bit);
      const Lit b = diagrams.variable(kBits + bit);
      equal = diagrams.both(equal, diagrams.both(!diagrams.both(a, !b), !diagrams.both(!a, b)));
    }
  };
  EXPECT_NO_THROW(compareWords(100'000));
  EXPECT_THROW(compareWords(500), Cancelled);
}

}  // namespace
}  // namespace casm::engine
