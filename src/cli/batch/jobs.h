#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/batch/folders.h"
#include "cli/options/arguments.h"
#include "verify/verdict.h"

namespace casm::cli {

struct Job {
  std::string name;  ///< Unique in the batch; reports and baselines know the job by it.
  std::string spec;
  std::string command;
  std::vector<std::string> options;
  std::optional<Verdict> expected{};
  double timeout = 0;
  size_t memory = 0;                   ///< 0 for a share of the machine's.
  std::vector<std::string> outputs{};  ///< The files that its own options name.
  std::string emitted{};               ///< The one of them that is a specification.
};

/// The jobs of the files, folders and manifests on the command line, in a fixed order.
std::vector<Job> collectJobs(const Arguments& arguments, const Warn& warn);

/// Nothing if the file is a specification or a project. Each job's options follow those of `base`,
/// and so override them.
std::optional<std::vector<Job>> readManifest(const std::string& path, const Job& base);

/// Checks a job's options as its command will, and reads its limits off them. Throws InputError.
void completeJob(Job& job);

/// The jobs of one shard, counted from 1. The longest go first, each to the shard with the least
/// work; a job without a known time counts as an average one.
std::vector<Job> shardOf(std::vector<Job> jobs, size_t shard, size_t shards,
                         const std::map<std::string, double>& seconds);

}  // namespace casm::cli
