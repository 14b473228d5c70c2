#include "batch/result.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "batch/changes.h"
#include "support/files.h"
#include "support/text.h"
#include "verify/question.h"

namespace casm::batch {
namespace {

/// Looks through the notice of a batch that did not finish.
Json lastBatchIn(const std::string& path) {
  Json report = witness::parseJsonFile(path);
  const bool notice = report.is_object() && report["format"] == "casm-bmc-report" &&
                      (report["command"] == "batch" || report["command"] == "merge");
  if (!notice) return report;
  return {{"format", "casm-bmc-batch"},
          {"version", 1},
          {"jobs", report.value("last_results", Json::array())}};
}

/// The error may lie in the specification, in an import, or in an option such as "<-D N>".
std::string describeError(const Json& diagnostic, const Json& record) {
  const std::string file = diagnostic.value("file", "");
  const std::string hint = diagnostic.value("hint", "");
  const std::string text = diagnostic.value("message", "") + (hint.empty() ? "" : "; " + hint);
  const std::string origin = record.contains("origin") ? record.value("origin", "") + ": " : "";
  if (file.empty()) return origin + text;
  if (file.starts_with('<') && file.ends_with('>'))
    return fmt::format("{}{}: {}", origin, file.substr(1, file.size() - 2), text);
  return fmt::format("{}{}: {}", file == record.value("spec", "") ? "line " : file + ":",
                     diagnostic.value("line", 0), text);
}

/// What makes a pass mean less than it seems to.
std::string caveats(const Json& record) {
  std::string text;
  for (const Json& diagnostic : record.value("diagnostics", Json::array()))
    text += "; warning: " + diagnostic.value("message", "");
  if (const size_t gaps = record.value("uncovered", Json::array()).size(); gaps > 0)
    text += "; " + counted(gaps, "place") + " not reached";
  return text;
}

}  // namespace

std::string describeDepth(size_t safeStates) {
  if (safeStates == SIZE_MAX) return "proved";
  if (safeStates > verify::kDeepestBound) return "every depth";
  return safeStates == 0 ? "no state checked" : fmt::format("depth {}", safeStates - 1);
}

std::string Failure::line() const {
  const std::string message = violation.value("message", "");
  return violation.contains("step") && !violation.contains("loop")
             ? fmt::format("step {}: {}", violation.value("step", 0), message)
             : message;
}

JobResult::JobResult(Json record)
    : record_(std::move(record)),
      name_(record_.at("name").get<std::string>()),
      verdict_(
          verify::findVerdict(record_.at("verdict").get<std::string>()).value_or(Verdict::Error)),
      expected_(verify::findVerdict(record_.value("expected", ""))),
      finished_(record_.at("finished").get<bool>()),
      seconds_(record_.at("seconds").get<double>()) {}

Outcome JobResult::outcome() const {
  if (expected_ && finished_) {
    return verdict_ == *expected_ || (verdict_ == Verdict::Proved && *expected_ == Verdict::Safe)
               ? Outcome::Passed
               : Outcome::Failed;
  }
  if (verdict_ == Verdict::Violated) return Outcome::Failed;
  if (verdict_ == Verdict::Invalid) return Outcome::Invalid;
  return exitCode(verdict_) == 0 ? Outcome::Passed : Outcome::Undecided;
}

size_t JobResult::safeStates() const {
  if (verdict_ == Verdict::Proved) return SIZE_MAX;
  const auto depth = record_.find("checked_depth");
  return depth != record_.end() && depth->is_number_unsigned() ? depth->get<size_t>() + 1 : 0;
}

std::string JobResult::constants() const {
  std::map<std::string, std::string> values;
  for (const std::string& text : record_.value("definitions", std::vector<std::string>())) {
    const size_t sign = text.find('=');
    values[trimmed(text.substr(0, sign))] = trimmed(text.substr(sign + 1));
  }
  std::vector<std::string> pairs;
  pairs.reserve(values.size());
  for (const auto& [name, value] : values) pairs.push_back(fmt::format("{}={}", name, value));
  return join(pairs);
}

std::string JobResult::command() const {
  return record_.value("command", "") + " " +
         join(record_.value("options", std::vector<std::string>()), " ");
}

std::vector<Failure> JobResult::failures() const {
  std::vector<Failure> found;
  const auto add = [&](const Json& holder, const Json& violation) {
    if (std::none_of(found.begin(), found.end(),
                     [&](const Failure& other) { return other.violation == violation; }))
      found.push_back(
          {violation, holder.value("flow", Json::array()), holder.value("witness_file", "")});
  };
  const Json first = record_.value("violation", Json::object());
  if (!first.empty()) add(record_, first);
  for (const Json& property : record_.value("properties", Json::array())) {
    if (property.value("verdict", "") != "violated") continue;
    const std::string name = property.value("name", "");
    const std::string kind = property.value("kind", "");
    if (property.contains("violation")) {
      add(property, property["violation"]);
    } else if (name != first.value("name", "") && name != first.value("kind", "")) {
      Json violation{
          {"kind", kind},
          {"name", name},
          {"message", kind == "reach" ? fmt::format("no run ever reaches the goal '{}'", name)
                                      : fmt::format("'{}' is violated", name)}};
      if (property.contains("step")) violation["step"] = property["step"];
      add(property, violation);
    }
  }
  return found;
}

std::string JobResult::limits() const {
  // A run shows a violation at any size. All else speaks of every value, and so does a deadlock.
  const std::vector<Failure> all = failures();
  const bool shown =
      !all.empty() && std::none_of(all.begin(), all.end(), [](const Failure& failure) {
        return failure.violation.value("kind", "") == "deadlock" ||
               failure.violation.value("kind", "") == "reach";
      });
  std::string text;
  for (const Json& limit : shown ? Json::array() : record_.value("limits", Json::array()))
    text += "; " + limit.get<std::string>();
  return text;
}

std::string JobResult::details() const {
  std::string text = record_.value(
      "reason", verdict_ == Verdict::Proved ? "at every depth" : describeDepth(safeStates()));
  if (const std::vector<Failure> all = failures(); !all.empty()) {
    text.clear();
    for (const Failure& failure : all) text += (text.empty() ? "" : "; ") + failure.line();
  } else if (verdict_ == Verdict::Unknown && safeStates() > 0) {
    text = describeDepth(safeStates()) + "; " + text;
  }
  for (const Json& diagnostic : record_.value("diagnostics", Json::array())) {
    if (verdict_ != Verdict::Invalid || diagnostic.value("severity", "") != "error") continue;
    text = describeError(diagnostic, record_);
    break;
  }
  text += limits();
  if (exitCode(verdict_) == 0) text += caveats(record_);
  if (expected_ && finished_ && (exitCode(verdict_) > 0 || outcome() == Outcome::Failed)) {
    text = (outcome() == Outcome::Passed ? "as expected; "
                                         : fmt::format("expected {}; ", verdictName(*expected_))) +
           text;
  }
  return text;
}

std::vector<JobResult> resultsOf(const Json& report, const std::string& path) {
  try {
    if (report.at("format") == "casm-bmc-batch" && report.at("version") == 1) {
      std::vector<JobResult> results;
      for (const Json& record : report.at("jobs")) {
        // They fail now if they are going to.
        const JobResult& result = results.emplace_back(record);
        for (const auto read : {&JobResult::details, &JobResult::constants, &JobResult::command})
          (result.*read)();
      }
      return results;
    }
  } catch (const Json::exception&) {
    throw InputError(fmt::format("'{}' is not a complete report of 'casm-bmc batch'", path));
  }
  if (report.is_object() && report.value("command", Json()) == "batch")
    throw InputError(
        fmt::format("'{}' is of a batch that did not finish; run that again with --resume", path));
  throw InputError(fmt::format("'{}' is not a report of 'casm-bmc batch' in version 1", path));
}

Baseline readBaseline(const std::string& path) {
  Baseline baseline;
  if (path.empty()) return baseline;
  for (const JobResult& result : resultsOf(lastBatchIn(path), path)) {
    baseline[result.name()] = {result.outcome(), result.verdict(),   result.safeStates(),
                               result.seconds(), result.constants(), result.command()};
  }
  return baseline;
}

Json withLastResults(Json notice, const std::string& path) {
  try {
    Json last = isStream(path) ? Json() : lastBatchIn(path);
    if (last.is_object() && last["jobs"].is_array())
      notice["last_results"] = std::move(last["jobs"]);
  } catch (const InputError&) {
    // There are none to keep.
  }
  return notice;
}

Summary::Summary(const ResultStream& results, const Baseline& baseline) {
  results([&](const JobResult& result) {
    ++jobs;
    ++counts[static_cast<size_t>(result.outcome())];
    seconds += result.seconds();
    if (auto change = baseline.empty() ? std::nullopt : compare(result, baseline))
      changes.push_back(std::move(*change));
  });
  std::stable_sort(changes.begin(), changes.end(),
                   [](const Change& a, const Change& b) { return a.kind < b.kind; });
  if (count(Outcome::Invalid) > 0) verdict = Verdict::Invalid;
  if (count(Outcome::Undecided) > 0) verdict = Verdict::Unknown;
  if (count(Outcome::Failed) > 0) verdict = Verdict::Violated;
}

std::string Summary::line() const {
  std::string text = fmt::format("{}: {} passed", counted(jobs, "job"), count(Outcome::Passed));
  for (const auto& [outcome, word] : {std::pair(Outcome::Failed, "failed"),
                                      {Outcome::Undecided, "undecided"},
                                      {Outcome::Invalid, "invalid"}}) {
    if (count(outcome) > 0) text += fmt::format(", {} {}", count(outcome), word);
  }
  return text;
}

}  // namespace casm::batch
