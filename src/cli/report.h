#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <string>

#include "cli/console.h"
#include "front/program.h"
#include "verify/reason.h"
#include "witness/json.h"

namespace casm::cli {

using Json = witness::Json;
using verify::Cause;
using verify::interruptionReason;
using verify::Reason;

/// The outcome of a command, in the format of docs/report.schema.json.
class Report {
 public:
  Report(const Arguments& arguments, Console& console);

  Verdict verdict() const { return verdict_; }
  /// For any verdict but Unknown, which needs a cause.
  void conclude(Verdict verdict, const std::string& reason = "");
  void giveUp(const Reason& reason);
  /// Any other field.
  Json& operator[](const char* key) { return fields_[key]; }

  /// Prints a diagnostic and keeps it for the report.
  void diagnose(const front::Diagnostic& diagnostic, const front::Sources& sources);
  void warn(const std::string& message, const std::string& hint = "");
  void fail(Verdict verdict, const std::string& message);
  /// Runs `write`, and reports an InputError instead of passing it on. True if there was none.
  bool attempt(const std::function<void()>& write);
  /// After an output has failed, makes the verdict Invalid. Only a violation is worth more than
  /// that.
  void accountForOutputs();

  double seconds() const { return watch_.seconds(); }
  Json toJson() const;

 private:
  Console& console_;
  std::string command_;
  std::string spec_;
  Verdict verdict_ = Verdict::Error;
  std::string failedOutput_;
  Json fields_ = Json::object();
  Json diagnostics_ = Json::array();
  Stopwatch watch_;
};

}  // namespace casm::cli
