#pragma once

#include <array>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "verify/reason.h"
#include "verify/verdict.h"
#include "witness/json.h"

namespace casm::batch {

using verify::Verdict;
using witness::Json;

/// From best to worst.
enum class Outcome : uint8_t { Passed, Invalid, Undecided, Failed };

/// Such as "depth 20", for the `safeStates` of a result.
std::string describeDepth(size_t safeStates);

/// One violated property of a job.
struct Failure {
  Json violation;  ///< For a goal that is never reached, it has no step and no place.
  Json flow;
  std::string witnessFile;

  std::string line() const;
};

/// What became of one job: an element of `jobs` in docs/batch.schema.json.
class JobResult {
 public:
  /// Throws a JSON exception if a required field is missing.
  explicit JobResult(Json record);

  const Json& record() const { return record_; }
  const std::string& name() const { return name_; }
  Verdict verdict() const { return verdict_; }
  double seconds() const { return seconds_; }
  Outcome outcome() const;
  /// How many states are known to be safe; the largest number for a proof.
  size_t safeStates() const;
  /// What -D has set, such as "M=2, N=3", in the order of the names.
  std::string constants() const;
  /// With its options.
  std::string command() const;
  /// More than one only under --all.
  std::vector<Failure> failures() const;
  /// One line on the violations, the reason or the depth.
  std::string details() const;
  /// The finite parts that the verdict rests on, each after a semicolon.
  std::string limits() const;

 private:
  Json record_;
  std::string name_;
  Verdict verdict_;
  std::optional<Verdict> expected_;
  bool finished_;
  double seconds_;
};

/// Calls back with each result in turn, so that they never need to be in memory together.
using ResultStream = std::function<void(const std::function<void(const JobResult&)>&)>;

/// The results in a batch report. Throws InputError.
std::vector<JobResult> resultsOf(const Json& report, const std::string& path);

/// What a baseline says of a job.
struct EarlierResult {
  Outcome outcome;
  Verdict verdict;
  size_t safeStates;
  double seconds;
  std::string constants;
  std::string command;
};
using Baseline = std::map<std::string, EarlierResult>;

/// Empty without a path.
Baseline readBaseline(const std::string& path);
/// The report of a batch that has not finished, with the results of the report at `path` in it, so
/// that it is as good a baseline as that one.
Json withLastResults(Json notice, const std::string& path);

struct Change {
  std::string kind;  ///< "broken", "fixed", "redefined" or "shallower".
  std::string job;
  std::string message;
};

struct Summary {
  Summary(const ResultStream& results, const Baseline& baseline);

  size_t count(Outcome outcome) const { return counts[static_cast<size_t>(outcome)]; }
  /// Such as "12 jobs: 11 passed, 1 failed".
  std::string line() const;

  size_t jobs = 0;
  std::array<size_t, 4> counts{};
  double seconds = 0;
  Verdict verdict = Verdict::Safe;
  std::vector<Change> changes;
};

}  // namespace casm::batch
