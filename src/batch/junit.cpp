#include <fmt/core.h>

#include "batch/reports.h"
#include "support/text.h"

namespace casm::batch {

/// A violation or a wrong verdict is a failure. A job without a verdict is an error, so that it
/// cannot pass for green.
void writeJUnit(const ResultStream& results, const Summary& summary, const TextSink& write) {
  const std::string totals = fmt::format(
      R"(name="casm-bmc" tests="{}" failures="{}" errors="{}" time="{:.3f}")", summary.jobs,
      summary.count(Outcome::Failed),
      summary.count(Outcome::Undecided) + summary.count(Outcome::Invalid), summary.seconds);
  write(
      fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0} "
                  "skipped=\"0\">\n",
                  totals));
  results([&](const JobResult& result) {
    const Json& record = result.record();
    write(fmt::format(R"(    <testcase name="{}" classname="casm-bmc.{}" time="{:.3f}")",
                      escapeXml(result.name()), escapeXml(record.value("command", "")),
                      result.seconds()));
    if (result.outcome() == Outcome::Passed) {
      return write(fmt::format(">\n      <system-out>{}</system-out>\n    </testcase>\n",
                               escapeXml(result.details())));
    }
    std::string body;
    const auto addLine = [&](const std::string& line) { body += escapeXml(line) + "\n"; };
    const std::vector<Failure> failures = result.failures();
    for (const Failure& failure : failures) {
      if (!body.empty()) addLine("");
      for (const Json& update : failure.flow)
        addLine(fmt::format("step {}: {}", update.value("step", 0), update.value("message", "")));
      addLine(failure.line());
      if (!failure.witnessFile.empty()) addLine("witness: " + failure.witnessFile);
    }
    if (failures.empty()) addLine(result.details());
    write(fmt::format(">\n      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n    </testcase>\n",
                      result.outcome() == Outcome::Failed ? "failure" : "error",
                      verdictName(result.verdict()), escapeXml(result.details()), body));
  });
  write("  </testsuite>\n</testsuites>\n");
}

}  // namespace casm::batch
