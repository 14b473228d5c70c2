// The Static Analysis Results Interchange Format, version 2.1.0 (OASIS).
#include <fmt/core.h>

#include <array>
#include <utility>

#include "cli/batch/publish.h"
#include "cli/options/table.h"

namespace casm::cli {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 10> kRules = {{
    {"invariant", "An invariant is false."},
    {"undefined",
     "An invariant, a condition, a universe, an argument or a call's target is undef."},
    {"assertion", "An assertion fails."},
    {"range", "A value lies outside its ranged type."},
    {"conflict", "Two parallel updates give one location different values."},
    {"contract", "A precondition, a postcondition or a loop invariant fails."},
    {"deadlock", "An agent is alive, but nothing can change the state."},
    {"unexpected", "The verdict is not the expected one."},
    {"undecided", "The job ended without a verdict."},
    {"invalid", "The specification cannot be read."},
}};

std::string uriOf(const std::string& path) {
  std::string uri = path.starts_with('/') ? "file://" : "";
  for (const char c : path) {
    const auto byte = static_cast<unsigned char>(c);
    uri += std::isalnum(byte) != 0 || std::string_view("/-._~").find(c) != std::string_view::npos
               ? std::string(1, c)
               : fmt::format("%{:02X}", byte);
  }
  return uri;
}

/// Braces stand for arguments in a message, and brackets for links.
Json message(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '{' || c == '}') escaped += c;
    if (c == '[' || c == ']' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return {{"text", escaped}};
}

/// `place` may have a file, a line and a column. A term from the command line has no file of its
/// own.
Json location(const Json& place, const std::string& spec) {
  const std::string file = place.value("file", "<");
  Json physical{{"artifactLocation", {{"uri", uriOf(file.starts_with('<') ? spec : file)}}}};
  physical["region"]["startLine"] = file.starts_with('<') ? 1 : place.value("line", 1);
  if (!file.starts_with('<') && place.contains("column"))
    physical["region"]["startColumn"] = place["column"];
  return {{"physicalLocation", physical}};
}

Json codeFlow(const Json& record, const std::string& spec) {
  Json steps = record.value("flow", Json::array());
  steps.push_back(record["violation"]);
  Json locations = Json::array();
  for (const Json& step : steps) {
    Json place = location(step, spec);
    place["message"] =
        message(fmt::format("step {}: {}", step.value("step", 0), step.value("message", "")));
    locations.push_back({{"location", place}});
  }
  return {{"threadFlows", Json::array({{{"locations", locations}}})}};
}

Json toResult(const JobResult& job) {
  const Json& record = job.record();
  const std::string spec = record.value("spec", "");
  std::string rule = job.outcome() == Outcome::Failed
                         ? "unexpected"
                         : (job.outcome() == Outcome::Invalid ? "invalid" : "undecided");
  Json place = record.value("violation", Json::object());
  rule = place.value("kind", rule);
  for (const Json& diagnostic : record.value("diagnostics", Json::array())) {
    if (place.empty() && diagnostic.value("severity", "") == "error") place = diagnostic;
  }
  Json result{{"ruleId", rule},
              {"level", job.outcome() == Outcome::Undecided ? "warning" : "error"},
              {"message", message(job.name() + ": " + job.details())},
              {"locations", Json::array({location(place, spec)})}};
  if (record.contains("violation")) result["codeFlows"] = Json::array({codeFlow(record, spec)});
  return result;
}

}  // namespace

void writeSarif(const ResultStream& results, const TextSink& write) {
  Json driver{{"name", "casm-bmc"}, {"version", version()}};
  for (const auto& [id, description] : kRules)
    driver["rules"].push_back({{"id", id}, {"shortDescription", {{"text", description}}}});
  write(
      R"({"$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json", "version": "2.1.0",)"
      "\n\"runs\": [{\"tool\": {\"driver\": " +
      driver.dump() + "},\n\"columnKind\": \"unicodeCodePoints\",\n\"results\": [");
  const char* separator = "\n";
  results([&](const JobResult& job) {
    if (job.outcome() != Outcome::Passed)
      write(std::exchange(separator, ",\n") +
            toResult(job).dump(-1, ' ', false, Json::error_handler_t::replace));
  });
  write("\n]}]}\n");
}

}  // namespace casm::cli
