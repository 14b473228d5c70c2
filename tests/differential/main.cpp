// differential [MODE] FIRST_SEED COUNT [ENGINE]: compares the checker with the interpreter on
// random specifications. Counterexamples also run in casmi if it is on PATH.
#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <map>
#include <optional>
#include <string>

#include "differential/machines/comparison.h"
#include "differential/trial.h"
#include "support/deep_stack.h"
#include "support/process.h"

int main(int argc, char** argv) {
  using namespace casm;
  constexpr size_t kMostFailures = 3;
  const std::map<std::string, test::Mode> modes{
      {"--temporal", test::Mode::Temporal},     {"--unbounded", test::Mode::Unbounded},
      {"--refinement", test::Mode::Refinement}, {"--mutants", test::Mode::Mutants},
      {"--reports", test::Mode::Reports},       {"--arbitrary", test::Mode::Arbitrary},
      {"--machines", test::Mode::Machines}};
  test::Mode mode = test::Mode::Plain;
  if (argc > 1 && modes.contains(argv[1])) {
    mode = modes.at(argv[1]);
    --argc;
    ++argv;
  }
  if (argc < 3 || std::signal(SIGPIPE, SIG_IGN) == SIG_ERR) {
    fmt::print(stderr,
               "usage: differential [--temporal|--unbounded|--refinement|--mutants|--reports|"
               "--arbitrary|--machines] FIRST_SEED COUNT [ENGINE]\n");
    return 2;
  }
  const uint64_t first = std::strtoull(argv[1], nullptr, 10);
  const uint64_t count = std::strtoull(argv[2], nullptr, 10);
  const test::TrialOptions options{findProgram("casmi"), argc > 3 ? argv[3] : "", mode};
  test::Tally tally;
  size_t failures = 0;
  runOnDeepStack([&] {
    for (uint64_t seed = first; seed < first + count && failures < kMostFailures; ++seed) {
      const std::optional<std::string> problem = test::runTrial(seed, options, tally);
      if (!problem) continue;
      ++failures;
      fmt::print("seed {}: {}\n", seed, *problem);
      std::fflush(stdout);
    }
  });
  for (const auto& [outcome, times] : tally) fmt::print("{:>7} {}\n", times, outcome);
  fmt::print("{:>7} disagreements\n", failures);
  // A generator that had stopped making usable specifications would otherwise pass.
  const auto met = [&](std::initializer_list<const char*> outcomes) {
    return count < 500 ||
           std::ranges::all_of(outcomes, [&](const char* outcome) { return tally[outcome] > 0; });
  };
  const bool failsSooner = mode == test::Mode::Unbounded || mode == test::Mode::Mutants ||
                           mode == test::Mode::Reports || mode == test::Mode::Arbitrary;
  const bool deep = tally[test::kFailedLate] * (failsSooner ? 2 : 1) >= tally[test::kFailedEarly];
  bool meaningful = count < 100 || (2 * tally["compared"] > count && deep);
  switch (mode) {
    case test::Mode::Plain:
      meaningful &=
          met({test::kFailedDeep, test::kWithOrbits, test::kWithDistances, test::kWithHandover,
               test::kCounted, test::kBeyondSearch, test::kAskedAgain});
      break;
    case test::Mode::Temporal:
      meaningful &= met({test::kLasso, test::kPrefix, test::kProvedByFairness});
      break;
    case test::Mode::Unbounded: meaningful &= met({test::kProvedWithFacts}); break;
    case test::Mode::Refinement:
      meaningful &= met({test::kRefutedBySolver, test::kRefinesItself, "proved"});
      break;
    case test::Mode::Mutants:
      meaningful &= met({test::kWithLog, test::kWatched, test::kPinnedWide, test::kInlined,
                         test::kSwapped, "proved"});
      break;
    case test::Mode::Reports:
      meaningful &=
          met({test::kWithGaps, test::kIdlePremise, test::kNeverMoves, test::kProvedWithFacts});
      break;
    case test::Mode::Arbitrary: meaningful &= met({test::kJammed, "proved"}); break;
    case test::Mode::Machines:
      meaningful &= count < 100 || test::coversHardwareEngines(tally);
      break;
  }
  return failures == 0 && meaningful ? 0 : 1;
}
