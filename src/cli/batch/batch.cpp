#include "cli/batch/batch.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "cli/batch/publish.h"
#include "cli/batch/result_store.h"
#include "cli/batch/runner.h"
#include "support/files.h"
#include "support/hash.h"
#include "support/text.h"

namespace casm::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kDefaultFolder = "casm-bmc-results";

fs::path folderOf(const Arguments& arguments) {
  const fs::path folder = arguments.output.empty() ? kDefaultFolder : arguments.output;
  return arguments.shards == 1
             ? folder
             : folder / fmt::format("shard-{}-of-{}", arguments.shard, arguments.shards);
}

/// Lets `merge` see whether shards belong together, and whether they are all there.
Json planOf(const std::vector<Job>& all, const Arguments& arguments) {
  std::string digest;
  for (const Job& job : all) digest = sha256(digest.append(job.name));
  return {{"shard", arguments.shard},
          {"shards", arguments.shards},
          {"jobs", all.size()},
          {"digest", digest}};
}

void runPending(const Arguments& arguments, Console& console, const std::vector<Job>& jobs,
                const ResultStore& store) {
  std::vector<const Job*> pending;
  for (const Job& job : jobs) {
    if (arguments.resume && store.isCurrent(job)) continue;
    store.forget(job);
    pending.push_back(&job);
  }
  size_t done = jobs.size() - pending.size();
  if (arguments.resume)
    console.note(fmt::format("keeping {} of {}\n", done, counted(jobs.size(), "result")));
  const Stopwatch watch;
  const auto onEnd = [&](JobEnd end) {
    try {
      const JobResult result =
          store.save(end.job, std::move(end.report), end.seconds, end.finished);
      console.note(fmt::format("[{}/{}] {} {}\n", ++done, jobs.size(),
                               verdictName(result.verdict()), printable(end.job.name)));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}; once that is mended, --resume goes on from here", error.what()));
    }
  };
  runJobs(pending, arguments.engine.threads, onEnd, [&] {
    console.progress(watch.seconds(),
                     fmt::format("{} of {} done", done, counted(jobs.size(), "job")));
  });
}

}  // namespace

int batchCommand(const Arguments& arguments, Console& console) {
  const Baseline baseline = readBaseline(arguments.baseline);
  std::map<std::string, double> times;
  for (const auto& [name, earlier] : baseline) times[name] = earlier.seconds;
  std::vector<Job> jobs = collectJobs(arguments, [&](const std::string& message) {
    console.diagnostic(false, "", message, "", "");
  });
  const Json plan = planOf(jobs, arguments);
  if (arguments.shards > 1)
    jobs = shardOf(std::move(jobs), arguments.shard, arguments.shards, times);
  const ResultStore store(folderOf(arguments));
  runPending(arguments, console, jobs, store);
  const ResultStream results = [&](const auto& visit) {
    for (const Job& job : jobs) visit(store.load(job));
  };
  return publish(arguments, console, folderOf(arguments), plan, results, baseline);
}

int mergeCommand(const Arguments& arguments, Console& console) {
  const Baseline baseline = readBaseline(arguments.baseline);
  std::map<std::string, JobResult> merged;
  std::set<size_t> present;
  Json plan;
  for (const std::string& given : arguments.paths) {
    const std::string path =
        fs::is_directory(given) ? (fs::path(given) / "report.json").string() : given;
    const Json report = witness::parseJsonFile(path);
    std::vector<JobResult> results = resultsOf(report, path);
    Json own = report.value("plan", Json::object());
    for (const char* key : {"shard", "shards", "jobs"}) {
      if (!own.is_object() || !own[key].is_number_unsigned())
        throw InputError(fmt::format("'{}' does not say which shard it is", path));
    }
    if (!present.insert(own["shard"].get<size_t>()).second)
      throw InputError(fmt::format("shard {} is given twice, the second time as '{}'",
                                   own["shard"].dump(), path));
    own["shard"] = 1;
    if (!plan.is_null() && own != plan)
      throw InputError(
          fmt::format("'{}' is from another batch than '{}'", path, arguments.paths[0]));
    plan = own;
    for (JobResult& result : results) merged.emplace(result.name(), std::move(result));
  }
  std::vector<std::string> missing;
  constexpr size_t kMostListed = 20;
  for (size_t shard = 1; shard <= plan["shards"] && missing.size() < kMostListed; ++shard) {
    if (!present.contains(shard))
      missing.push_back(fmt::format("{}/{}", shard, plan["shards"].dump()));
  }
  if (!missing.empty()) throw InputError(fmt::format("missing: shard {}", join(missing)));
  if (merged.size() != plan["jobs"]) {
    throw InputError(
        fmt::format("the shards hold {} of {} jobs; were they all given the same --baseline?",
                    merged.size(), plan["jobs"].dump()));
  }
  plan["shards"] = 1;
  makeFolder(folderOf(arguments));
  const ResultStream results = [&](const auto& visit) {
    for (const auto& [name, result] : merged) visit(result);
  };
  return publish(arguments, console, folderOf(arguments), plan, results, baseline);
}

}  // namespace casm::cli
