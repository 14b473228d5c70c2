#include "batch/changes.h"

#include <fmt/core.h>

#include <utility>

namespace casm::batch {
namespace {

bool isBroken(Outcome outcome) { return outcome == Outcome::Failed || outcome == Outcome::Invalid; }

/// Without the " #2" that tells jobs of one name apart.
std::string stemOf(const std::string& name) {
  const size_t sign = name.find_last_not_of("0123456789");
  const bool numbered = sign != std::string::npos && sign > 0 && sign + 1 < name.size() &&
                        name.compare(sign - 1, 2, " #") == 0;
  return numbered ? name.substr(0, sign - 1) : name;
}

/// The earlier job with the same constants. Jobs of one name are numbered by their order, which may
/// have changed, so the options count for more than the number.
const EarlierResult* findEarlier(const JobResult& now, const Baseline& baseline) {
  const std::string stem = stemOf(now.name());
  const std::string constants = now.constants();
  const std::string command = now.command();
  const EarlierResult* best = nullptr;
  std::pair<bool, bool> bestLikeness;
  for (auto entry = baseline.lower_bound(stem), end = baseline.lower_bound(stem + " $");
       entry != end; ++entry) {
    const auto& [name, earlier] = *entry;
    if (stemOf(name) != stem || earlier.constants != constants) continue;
    const std::pair likeness(earlier.command == command, name == now.name());
    if (best != nullptr && likeness <= bestLikeness) continue;
    best = &earlier;
    bestLikeness = likeness;
  }
  return bestLikeness.first || baseline.contains(now.name()) ? best : nullptr;
}

/// Verdicts for different constants answer different questions, so nothing counts as fixed.
Change compareAcrossConstants(const JobResult& now, const EarlierResult& before) {
  const auto describe = [](Verdict verdict, const std::string& constants) {
    return fmt::format("{} with {}", verdictName(verdict),
                       constants.empty() ? "no constant set" : constants);
  };
  return {isBroken(now.outcome()) && before.outcome != now.outcome() ? "broken" : "redefined",
          now.name(),
          fmt::format("was {}, is {}", describe(before.verdict, before.constants),
                      describe(now.verdict(), now.constants()))};
}

std::optional<Change> compareWith(const JobResult& now, const EarlierResult& before) {
  const std::string verdicts =
      fmt::format("was {}, is {}", verdictName(before.verdict), verdictName(now.verdict()));
  if (isBroken(now.outcome()) && before.outcome != now.outcome())
    return Change{"broken", now.name(), verdicts};
  if (now.outcome() == Outcome::Passed && before.outcome != Outcome::Passed)
    return Change{"fixed", now.name(), verdicts};
  if (now.verdict() == Verdict::Violated || isBroken(now.outcome())) return std::nullopt;
  if (now.safeStates() >= before.safeStates &&
      (now.outcome() == Outcome::Passed || before.outcome == Outcome::Undecided))
    return std::nullopt;
  return Change{"shallower", now.name(),
                before.verdict == Verdict::Violated
                    ? verdicts
                    : fmt::format("was {}, is {}", describeDepth(before.safeStates),
                                  describeDepth(now.safeStates()))};
}

}  // namespace

std::optional<Change> compare(const JobResult& now, const Baseline& baseline) {
  if (const EarlierResult* before = findEarlier(now, baseline)) return compareWith(now, *before);
  if (const auto namesake = baseline.find(now.name()); namesake != baseline.end())
    return compareAcrossConstants(now, namesake->second);
  if (!isBroken(now.outcome())) return std::nullopt;
  return Change{"broken", now.name(), fmt::format("new, and {}", verdictName(now.verdict()))};
}

}  // namespace casm::batch
