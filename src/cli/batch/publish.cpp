#include "cli/batch/publish.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/files.h"
#include "support/text.h"

namespace casm::cli {
namespace {

std::string heading(const Change& change) {
  if (change.kind == "shallower") return "checked less deeply";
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

std::string markdownText(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    if (std::string_view("\\`*_[]<>|&~$").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

void writeMarkdown(const ResultStream& results, const Summary& summary, const TextSink& write) {
  write(fmt::format("# casm-bmc\n\n{}.\n", summary.line()));
  std::string kind;
  for (const Change& change : summary.changes) {
    if (std::exchange(kind, change.kind) != change.kind)
      write(fmt::format("\n## Since the baseline: {}\n\n", heading(change)));
    write(fmt::format("- {}: {}\n", markdownText(change.job), change.message));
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

void printTable(Console& console, const ResultStream& results, const Summary& summary,
                const std::string& folder) {
  constexpr size_t kWidestName = 60;
  size_t width = 3;
  results([&](const JobResult& result) {
    width = std::max(width, std::min(result.name().size(), kWidestName));
  });
  console.result(console.style().bold(fmt::format("{:<{}}  {:<8}  {:>8}  details", "job", width,
                                                  "verdict", "seconds")) +
                 "\n");
  results([&](const JobResult& result) {
    const Verdict tone =
        result.outcome() == Outcome::Passed
            ? Verdict::Safe
            : (result.outcome() == Outcome::Undecided ? Verdict::Unknown : Verdict::Violated);
    console.result(
        fmt::format("{:<{}}  {}  {:>8.2f}  {}\n", abbreviate(printable(result.name()), 1000), width,
                    console.paint(tone, fmt::format("{:<8}", verdictName(result.verdict()))),
                    result.seconds(), printable(result.details())));
  });
  console.result("\n");
  for (const Change& change : summary.changes)
    console.result(
        printable(fmt::format("{}: {} ({})", heading(change), change.job, change.message)) + "\n");
  console.result(fmt::format("{}; the reports are in {}\n",
                             console.paint(summary.verdict, summary.line()), printable(folder)));
}

}  // namespace

int publish(const Arguments& arguments, Console& console, const std::filesystem::path& folder,
            const Json& plan, const ResultStream& results, const Baseline& baseline) {
  const Summary summary(results, baseline);
  const auto save = [&](const std::string& chosen, const char* usual,
                        const std::function<void(const TextSink&)>& produce) {
    AtomicFile file(chosen.empty() ? (folder / usual).string() : chosen);
    produce([&](std::string_view text) { file.write(text); });
    file.commit();
  };
  const auto json = [&](const TextSink& write) { writeJson(plan, results, summary, write); };
  printTable(console, results, summary, folder);
  save("", "report.json", json);
  if (!arguments.report.empty()) save(arguments.report, "", json);
  save(arguments.junit, "junit.xml",
       [&](const TextSink& write) { writeJUnit(results, summary, write); });
  save(arguments.sarif, "report.sarif", [&](const TextSink& write) { writeSarif(results, write); });
  save(arguments.markdown, "summary.md",
       [&](const TextSink& write) { writeMarkdown(results, summary, write); });
  if (arguments.json) json([&](std::string_view text) { console.output(text); });
  console.flush();
  return exitCode(summary.verdict);
}

}  // namespace casm::cli
