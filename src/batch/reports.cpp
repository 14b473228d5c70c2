#include "batch/reports.h"

#include <fmt/core.h>

#include <utility>

#include "support/text.h"

namespace casm::batch {
namespace {

std::string markdownText(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    if (std::string_view("\\`*_[]<>|&~$").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

}  // namespace

std::string heading(const Change& change) {
  if (change.kind == "shallower") return "checked less deeply";
  if (change.kind == "redefined") return "other constants";
  return change.kind == "broken" ? "newly broken" : "fixed";
}

void writeJson(const Json& plan, const ResultStream& results, const Summary& summary,
               const TextSink& write) {
  Json head{{"format", "casm-bmc-batch"},
            {"version", 1},
            {"verdict", verdictName(summary.verdict)},
            {"plan", plan},
            {"summary",
             {{"jobs", summary.jobs},
              {"passed", summary.count(Outcome::Passed)},
              {"failed", summary.count(Outcome::Failed)},
              {"undecided", summary.count(Outcome::Undecided)},
              {"invalid", summary.count(Outcome::Invalid)},
              {"seconds", summary.seconds}}},
            {"changes", Json::array()}};
  for (const Change& change : summary.changes)
    head["changes"].push_back(
        {{"kind", change.kind}, {"job", change.job}, {"message", change.message}});
  const std::string text = witness::formatJson(head);
  write(text.substr(0, text.rfind("\n}")) + ",\n  \"jobs\": [");
  const char* separator = "\n";
  results([&](const JobResult& result) {
    write(fmt::format("{}    {}", std::exchange(separator, ",\n"),
                      result.record().dump(-1, ' ', false, Json::error_handler_t::replace)));
  });
  write("\n  ]\n}\n");
}

void writeMarkdown(const ResultStream& results, const Summary& summary, const TextSink& write) {
  write(fmt::format("# casm-bmc\n\n{}.\n", summary.line()));
  std::string kind;
  for (const Change& change : summary.changes) {
    if (std::exchange(kind, change.kind) != change.kind)
      write(fmt::format("\n## Since the baseline: {}\n\n", heading(change)));
    write(fmt::format("- {}: {}\n", markdownText(change.job), markdownText(change.message)));
  }
  write("\n## Jobs\n\n| Job | Verdict | Seconds | Details |\n| --- | --- | ---: | --- |\n");
  for (const bool passed : {false, true}) {
    results([&](const JobResult& result) {
      if ((result.outcome() == Outcome::Passed) != passed) return;
      write(fmt::format("| {0} | {1}{2}{1} | {3:.2f} | {4} |\n", markdownText(result.name()),
                        passed ? "" : "**", verdictName(result.verdict()), result.seconds(),
                        markdownText(result.details())));
    });
  }
}

}  // namespace casm::batch
