#include "batch/result_store.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "front/project.h"
#include "front/source/decode.h"
#include "support/files.h"
#include "support/hash.h"
#include "support/text.h"
#include "support/version.h"

namespace casm::batch {
namespace {

namespace fs = std::filesystem;

std::string fingerprint(const Job& job) {
  std::string text = join({version(), job.command, job.spec, join(wordsOf(job.options), "\n"),
                           job.expected ? verdictName(*job.expected) : ""},
                          "\n");
  try {
    for (const std::string& spec : job.specifications()) {
      const std::string configuration = front::resolveProject(spec).configuration;
      if (!configuration.empty()) text += readFile(configuration);
    }
  } catch (const InputError& error) {
    text += error.what();
  }
  return sha256(text);
}

Json recordFor(const Job& job, bool finished, double seconds) {
  Json record{{"name", job.name},
              {"spec", job.spec},
              {"command", job.command},
              {"options", wordsOf(job.options)},
              {"verdict", "unknown"},
              {"finished", finished},
              {"seconds", std::round(seconds * 1e4) / 1e4}};
  if (!job.definitions.empty()) record["definitions"] = job.definitions;
  if (job.expected) record["expected"] = verdictName(*job.expected);
  return record;
}

/// The last updates of a counterexample, with their places.
Json flowOf(const Json& witness) {
  constexpr size_t kLongest = 200;
  Json flow = Json::array();
  for (const Json& step : witness.at("steps")) {
    for (const Json& update : step.at("updates")) {
      const std::string arguments = update.at("arguments").dump();
      const std::string location =
          update.at("function").get<std::string>() +
          (arguments == "[]" ? "" : "(" + arguments.substr(1, arguments.size() - 2) + ")");
      flow.push_back(
          {{"step", step.at("step")},
           {"file", update.value("file", witness.at("spec"))},
           {"line", update.at("line")},
           {"message",
            abbreviate(location + " := " +
                           (update.at("value").is_null() ? "undef" : update.at("value").dump()),
                       200)}});
    }
  }
  if (flow.size() > kLongest) flow.erase(flow.begin(), flow.end() - kLongest);
  return flow;
}

}  // namespace

ResultStore::ResultStore(fs::path folder) : folder_(std::move(folder)) {
  for (const char* part : {"jobs", "witnesses"}) {
    makeFolder(folder_ / part);
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_ / part, ignored)) {
      if (isAbandonedTemporary(entry.path())) fs::remove(entry, ignored);
    }
  }
}

std::string ResultStore::recordPath(const Job& job) const {
  return folder_ / "jobs" / (fileNameFor(job.name) + ".json");
}

bool ResultStore::isCurrent(const Job& job) const {
  try {
    const JobResult result = load(job);
    const Json& record = result.record();
    // An invalid job may lack an import that is there now, and a crash may not happen again.
    if (record.at("finished") != true || record.at("fingerprint") != fingerprint(job) ||
        result.verdict() == Verdict::Invalid || result.verdict() == Verdict::Error)
      return false;
    const Json& files = record.at("files");
    return (!record.contains("witness_file") ||
            fs::exists(record["witness_file"].get<std::string>())) &&
           std::all_of(files.begin(), files.end(), [](const Json& file) {
             return file.at("sha256") == sha256(front::decodeText(readFile(file.at("path"))));
           });
  } catch (const std::exception&) {
    return false;
  }
}

JobResult ResultStore::save(const Job& job, Json report, double seconds, bool finished) const {
  const auto extractWitness = [&](Json& holder, const std::string& name) {
    if (!holder.contains("witness")) return;
    const std::string path = folder_ / "witnesses" / (fileNameFor(name) + ".witness.json");
    writeFile(path, witness::formatJson(holder["witness"]));
    holder.erase("witness");
    holder["witness_file"] = path;
  };
  if (report.contains("violation") && report.contains("witness"))
    report["flow"] = flowOf(report.at("witness"));
  extractWitness(report, job.name);
  std::set<std::string> names;
  for (Json& property : report["properties"]) {
    if (property.contains("witness") && property["verdict"] == "violated") {
      property["violation"] = Json(property["witness"].at("violation"));
      property["flow"] = flowOf(property["witness"]);
    }
    // An invariant may be named like a kind of error.
    std::string name = job.name + "-" + property.value("name", "");
    while (!names.insert(name).second) name += "-";
    extractWitness(property, name);
  }
  for (const char* key : {"format", "version"}) report.erase(key);
  if (report["properties"].is_null()) report.erase("properties");
  Json record = recordFor(job, finished, seconds);
  record.update(report);
  if (record["verdict"] == "invalid" && !job.origin.empty()) record["origin"] = job.origin;
  record["fingerprint"] = fingerprint(job);
  writeFile(recordPath(job), witness::formatJson(record));
  return JobResult(std::move(record));
}

void ResultStore::forget(const Job& job) const {
  const Json record = load(job).record();
  Json holders = record.value("properties", Json::array());
  holders.push_back(record);
  std::error_code ignored;
  fs::remove(recordPath(job), ignored);
  for (const Json& holder : holders) {
    if (holder.contains("witness_file"))
      fs::remove(
          folder_ / "witnesses" / fs::path(holder["witness_file"].get<std::string>()).filename(),
          ignored);
  }
}

JobResult ResultStore::load(const Job& job) const {
  try {
    if (fs::exists(recordPath(job))) return JobResult(witness::parseJsonFile(recordPath(job)));
  } catch (const std::exception&) {
    // A damaged result is as good as none.
  }
  Json record = recordFor(job, false, 0);
  record.update(verify::reasonFields(
      {verify::Cause::NotRun, "the batch ended before this job; run it again with --resume"}));
  return JobResult(std::move(record));
}

}  // namespace casm::batch
