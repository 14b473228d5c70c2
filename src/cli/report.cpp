#include "cli/report.h"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "cli/options/table.h"
#include "support/files.h"

namespace casm::cli {

Report::Report(const Arguments& arguments, Console& console)
    : console_(console),
      command_(commandTable()[static_cast<size_t>(arguments.command)].name),
      spec_(arguments.paths.empty() ? "" : arguments.paths[0]) {}

void Report::conclude(Verdict verdict, const std::string& reason) {
  CASM_ASSERT(verdict != Verdict::Unknown);
  verdict_ = verdict;
  fields_.erase("reason_code");
  if (!reason.empty()) fields_["reason"] = reason;
}

void Report::giveUp(const Reason& reason) {
  CASM_ASSERT(!reason.empty());
  verdict_ = Verdict::Unknown;
  fields_.update(reasonFields(reason));
}

void Report::diagnose(const front::Diagnostic& diagnostic, const front::Sources& sources) {
  const bool error = diagnostic.severity == front::Severity::Error;
  const front::Position position = sources.position(diagnostic.span);
  Json entry{{"severity", error ? "error" : "warning"}, {"message", diagnostic.message}};
  if (diagnostic.span.valid()) {
    const front::Position end = sources.endPosition(diagnostic.span);
    entry.update({{"file", position.file},
                  {"line", position.line},
                  {"column", position.column},
                  {"end_line", end.line},
                  {"end_column", end.column}});
  }
  if (!diagnostic.hint.empty()) entry["hint"] = diagnostic.hint;
  // A specification is loaded once for each one that it is to refine.
  if (!error && std::find(diagnostics_.begin(), diagnostics_.end(), entry) != diagnostics_.end())
    return;
  diagnostics_.push_back(std::move(entry));
  console_.diagnostic(error, diagnostic.span.valid() ? position.toString() : "", diagnostic.message,
                      sources.excerpt(diagnostic.span), diagnostic.hint);
}

void Report::warn(const std::string& message, const std::string& hint) {
  diagnose({front::Severity::Warning, {}, message, hint}, {});
}

void Report::fail(Verdict verdict, const std::string& message) {
  const std::string hint =
      verdict == Verdict::Error
          ? "this is a fault of casm-bmc; please report it, with the specification"
          : "";
  diagnose({front::Severity::Error, {}, message, hint}, {});
  conclude(verdict, message);
}

bool Report::attempt(const std::function<void()>& write) {
  try {
    write();
    return true;
  } catch (const InputError& error) {
    diagnose({front::Severity::Error, {}, error.what(), ""}, {});
    if (failedOutput_.empty()) failedOutput_ = error.what();
    return false;
  }
}

void Report::accountForOutputs() {
  const bool stands =
      verdict_ == Verdict::Violated || verdict_ == Verdict::Invalid || verdict_ == Verdict::Error;
  if (!failedOutput_.empty() && !stands) conclude(Verdict::Invalid, failedOutput_);
}

Json Report::toJson() const {
  Json json{{"format", "casm-bmc-report"},
            {"version", 1},
            {"command", command_},
            {"spec", spec_},
            {"verdict", verdictName(verdict_)}};
  json.update(fields_);
  for (const char* list : {"properties", "limits"}) {
    if (!json.contains(list)) json[list] = Json::array();
  }
  json["diagnostics"] = diagnostics_;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  json["statistics"]["seconds"] = std::round(seconds() * 1e4) / 1e4;
  json["statistics"]["megabytes"] = usage.ru_maxrss >> 10U;
  return json;
}

}  // namespace casm::cli
