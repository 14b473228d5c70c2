#include "batch/jobs.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <set>

#include "support/files.h"
#include "support/hash.h"

namespace casm::batch {
namespace {

namespace fs = std::filesystem;

/// Tests are named after their rule and line, so jobs that share a folder would replace each
/// other's.
void separateTests(std::vector<Job>& jobs, const JobTemplate& form) {
  std::map<fs::path, std::vector<Job*>> users;
  for (Job& job : jobs) {
    std::error_code ignored;
    if (!job.tests.empty())
      users[fs::weakly_canonical(fs::absolute(job.tests, ignored), ignored) / ""].push_back(&job);
  }
  for (const auto& [folder, sharing] : users) {
    if (sharing.size() == 1) continue;
    for (Job* job : sharing) {
      job->tests = fs::path(job->tests) / fileNameFor(job->name);
      job->options = overlaid(job->options, form.read({"--tests=" + job->tests}));
    }
  }
}

}  // namespace

std::vector<std::string> Job::specifications() const {
  std::vector<std::string> paths = abstracts;
  paths.insert(paths.begin(), spec);
  return paths;
}

std::string fileNameFor(const std::string& name) {
  constexpr size_t kLongest = 80;
  std::string plain = name.substr(name.size() - std::min(name.size(), kLongest));
  std::replace_if(
      plain.begin(), plain.end(),
      [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '-'; }, '_');
  return plain + "." + sha256(name).substr(0, 8);
}

std::vector<Job> collectJobs(const std::vector<std::string>& paths, const JobTemplate& form,
                             const Warn& warn) {
  Job plain = form.base;
  form.complete(plain);
  std::vector<Job> jobs;
  std::set<std::string> plainSpecs;
  const auto addPlain = [&](const fs::path& spec) {
    plain.name = plain.spec = tidyPath(spec);
    if (plainSpecs.insert(plain.spec).second) jobs.push_back(plain);
  };
  try {
    for (const std::string& path : paths) {
      if (!fs::exists(path)) throw InputError(fmt::format("'{}' does not exist", path));
      if (fs::is_directory(path)) {
        for (const fs::path& spec : specificationsIn(path, warn)) addPlain(spec);
      } else if (auto listed = readManifest(path, form, warn)) {
        for (Job& job : *listed) jobs.push_back(std::move(job));
      } else {
        addPlain(path);
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw InputError(
        fmt::format("cannot read '{}': {}", error.path1().string(), error.code().message()));
  }
  if (jobs.empty())
    throw InputError("there is no specification to check; a folder needs .casm files");
  std::set<std::string> names;
  for (Job& job : jobs) {
    const std::string wanted = job.name;
    for (int copy = 2; !names.insert(job.name).second; ++copy)
      job.name = fmt::format("{} #{}", wanted, copy);
  }
  separateTests(jobs, form);
  return jobs;
}

std::vector<Job> shardOf(std::vector<Job> jobs, size_t shard, size_t shards,
                         const std::map<std::string, double>& seconds) {
  constexpr double kOverhead = 0.005;
  double total = 0;
  for (const auto& [name, time] : seconds) total += time;
  std::vector<double> costs;
  costs.reserve(jobs.size());
  for (const Job& job : jobs)
    costs.push_back(kOverhead +
                    (seconds.contains(job.name)
                         ? seconds.at(job.name)
                         : total / std::max<double>(1, static_cast<double>(seconds.size()))));
  std::vector<size_t> order(jobs.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return costs[a] > costs[b]; });
  std::vector<double> loads(shards);
  std::set<size_t> ours;
  for (const size_t job : order) {
    const auto lightest = std::min_element(loads.begin(), loads.end());
    *lightest += costs[job];
    if (static_cast<size_t>(lightest - loads.begin()) + 1 == shard) ours.insert(job);
  }
  std::vector<Job> result;
  result.reserve(ours.size());
  for (const size_t job : ours) result.push_back(std::move(jobs[job]));
  return result;
}

}  // namespace casm::batch
