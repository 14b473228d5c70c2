#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "batch/folders.h"
#include "batch/settings.h"
#include "verify/verdict.h"

namespace casm::batch {

struct Job {
  std::string name;  ///< Unique in the batch; reports and baselines know the job by it.
  std::string spec;
  std::string command;
  std::vector<Setting> options;
  std::optional<verify::Verdict> expected{};
  double timeout = 0;
  size_t memory = 0;                       ///< 0 for a share of the machine's.
  std::vector<std::string> outputs{};      ///< The files that its own options name.
  std::string emitted{};                   ///< The one of them that is a specification.
  std::vector<std::string> definitions{};  ///< The values of -D.
  std::string tests{};                     ///< The folder of --tests.
  std::string origin{};                    ///< Its place in a manifest, if it has one.
  std::vector<std::string> abstracts{};    ///< What it refines.

  /// Its own, and the abstract ones.
  std::vector<std::string> specifications() const;
};

/// What jobs are made from, besides the paths.
struct JobTemplate {
  Job base;
  /// Groups words by option, as the command line does.
  std::function<std::vector<Setting>(const std::vector<std::string>&)> read;
  /// Checks a job's options as its command will, and reads its limits and outputs off them. Throws
  /// InputError.
  std::function<void(Job&)> complete;
};

/// Readable, and unique whatever the name holds.
std::string fileNameFor(const std::string& name);

/// The jobs of files, folders and manifests, in a fixed order.
std::vector<Job> collectJobs(const std::vector<std::string>& paths, const JobTemplate& form,
                             const Warn& warn);

/// Nothing if the file is a specification or a project. What a job sets replaces the defaults,
/// and they replace what `form` sets.
std::optional<std::vector<Job>> readManifest(const std::string& path, const JobTemplate& form,
                                             const Warn& warn);

/// The jobs of one shard, counted from 1. The longest go first, each to the shard with the least
/// work; a job without a known time counts as an average one.
std::vector<Job> shardOf(std::vector<Job> jobs, size_t shard, size_t shards,
                         const std::map<std::string, double>& seconds);

}  // namespace casm::batch
