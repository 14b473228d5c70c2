#include "cli/publish.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "batch/reports.h"
#include "support/files.h"
#include "support/text.h"

namespace casm::cli {
namespace {

using batch::JobResult;
using batch::Outcome;
using batch::ResultStream;
using batch::Summary;
using batch::TextSink;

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
  for (const batch::Change& change : summary.changes)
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
            const batch::Baseline& baseline) {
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
      write(witness::formatJson(batch::withLastResults(notice, path)));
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
