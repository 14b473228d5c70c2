#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

namespace casm::test {

/// How many trials ended in which way, so that a run which tests nothing shows.
using Tally = std::map<std::string, size_t>;

/// What a Tally calls violations, by their step.
constexpr size_t kDeepStep = 30;
constexpr const char* kFailedEarly = "violations before step 3";
constexpr const char* kFailedLate = "violations from step 3 on";
constexpr const char* kFailedDeep = "violations beyond step 30";

/// And the trials that got to these paths.
constexpr const char* kWithOrbits = "searched with a symmetry";
constexpr const char* kWithDistances = "searched with distances";
constexpr const char* kWithHandover = "searched on from earlier states";
constexpr const char* kCounted = "counted alike";
constexpr const char* kBeyondSearch = "violated beyond the search of all runs";
constexpr const char* kAskedAgain = "asked again without the interpreter";
constexpr const char* kLasso = "violated by a lasso";
constexpr const char* kPrefix = "violated by a prefix";
constexpr const char* kProvedByFairness = "proved, but only under fairness";
constexpr const char* kProvedWithFacts = "proved with printed facts";
constexpr const char* kRefutedBySolver = "refuted with a solver";
constexpr const char* kRefinesItself = "refines itself";
constexpr const char* kWithLog = "same with a log";
constexpr const char* kWatched = "same with a function watched";
constexpr const char* kPinnedWide = "same with wide integers";
constexpr const char* kInlined = "same with a rule inlined";
constexpr const char* kSwapped = "same with parallel parts swapped";
constexpr const char* kWithGaps = "covered with gaps";
constexpr const char* kIdlePremise = "warned of a premise";
constexpr const char* kNeverMoves = "warned that nothing moves";
constexpr const char* kJammed = "deadlocked for all values";

enum class Mode : uint8_t {
  Plain,
  Temporal,    ///< Temporal properties, of specifications that are small enough for that.
  Unbounded,   ///< Choices and quantifiers over all Integers.
  Refinement,  ///< Pairs of specifications.
  Mutants,     ///< Real specifications with small changes.
  Reports,     ///< Several properties at once, coverage, warnings and facts.
  Arbitrary,   ///< Inputs and choices of large types.
  Machines,    ///< Processors with a program, pipelines and arbiters.
};

struct TrialOptions {
  /// Also run each counterexample in this casmi, unless the emitted file comes with a warning.
  std::string casmi;
  /// Only this engine; by default each trial draws an engine, a solver and optimizations.
  std::string engine;
  Mode mode = Mode::Plain;
};

/// Generates the specification of a seed and compares the checker with a breadth-first search in
/// the interpreter. On a disagreement, returns it with the smallest specification found that has
/// one.
std::optional<std::string> runTrial(uint64_t seed, const TrialOptions& options, Tally& tally);

}  // namespace casm::test
