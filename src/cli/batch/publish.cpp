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

void save(const std::string& path, const std::function<void(const TextSink&)>& produce) {
  AtomicFile file(path);
  produce([&](std::string_view text) { file.write(text); });
  file.commit();
}

using Saver = std::function<void(const std::string&, const std::function<void(const TextSink&)>&)>;

void saveForOtherTools(const ReportFiles& files, const ResultStream& results,
                       const Summary& summary, const Saver& saver) {
  saver(files.junit, [&](const TextSink& write) { writeJUnit(results, summary, write); });
  saver(files.sarif, [&](const TextSink& write) { writeSarif(results, write); });
  saver(files.markdown, [&](const TextSink& write) { writeMarkdown(results, summary, write); });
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

ReportFiles::ReportFiles(const Arguments& arguments)
    : folder(arguments.output.empty() ? "casm-bmc-results" : arguments.output) {
  if (arguments.shards > 1)
    folder /= fmt::format("shard-{}-of-{}", arguments.shard, arguments.shards);
  const auto chosenOr = [&](const std::string& chosen, const char* usual) {
    return chosen.empty() ? (folder / usual).string() : chosen;
  };
  json = {chosenOr("", "report.json")};
  if (!arguments.report.empty() && !isSameFile(arguments.report, json[0]))
    json.push_back(arguments.report);
  junit = chosenOr(arguments.junit, "junit.xml");
  sarif = chosenOr(arguments.sarif, "report.sarif");
  markdown = chosenOr(arguments.markdown, "summary.md");
}

int publish(const Invocation& invocation, const Json& plan, const ResultStream& results,
            const Baseline& baseline) {
  Console& console = invocation.console;
  const ReportFiles files(invocation.arguments);
  const Summary summary(results, baseline);
  bool complete = true;
  const Saver saver = [&](const std::string& path, const auto& produce) {
    complete = invocation.report.attempt([&] { save(path, produce); }) && complete;
  };
  const auto json = [&](const TextSink& write) { writeJson(plan, results, summary, write); };
  printTable(console, results, summary, files.folder);
  for (const std::string& path : files.json) saver(path, json);
  saveForOtherTools(files, results, summary, saver);
  if (invocation.arguments.json) json([&](std::string_view text) { console.output(text); });
  complete = invocation.report.attempt([&] { console.flush(); }) && complete;
  return exitCode(complete || summary.verdict == Verdict::Violated ? summary.verdict
                                                                   : Verdict::Invalid);
}

void withdrawReports(const Invocation& invocation, const Json& notice, bool final) {
  const Arguments& arguments = invocation.arguments;
  const ReportFiles files(arguments);
  std::vector<std::string> named = arguments.outputFiles();
  named.push_back(arguments.report);
  const auto replace = [&](const std::string& path,
                           const std::function<void(const TextSink&)>& produce) {
    std::error_code ignored;
    const bool stale = !isStream(path) && std::filesystem::exists(path, ignored);
    const bool asked = final && std::find(named.begin(), named.end(), path) != named.end();
    if (!(stale || asked) || !invocation.outputs.mayWrite(path) ||
        isSameFile(path, arguments.baseline))
      return true;
    return invocation.report.attempt([&] { save(path, produce); }) || !stale;
  };
  for (const std::string& path : files.json) {
    replace(path, [&](const TextSink& write) {
      write(witness::formatJson(withLastResults(notice, path)));
    });
  }
  const JobResult batch(Json{{"name", "batch"},
                             {"spec", notice.at("spec")},
                             {"command", notice.at("command")},
                             {"verdict", notice.at("verdict")},
                             {"reason", notice.value("reason", "")},
                             {"finished", false},
                             {"seconds", 0}});
  const ResultStream results = [&](const auto& visit) { visit(batch); };
  saveForOtherTools(files, results, Summary(results, {}),
                    [&](const std::string& path, const auto& produce) {
                      std::error_code ignored;
                      if (!replace(path, produce)) std::filesystem::remove(path, ignored);
                    });
}

}  // namespace casm::cli
