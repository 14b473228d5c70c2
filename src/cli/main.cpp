#include <malloc.h>

#include <cstdio>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/batch/batch.h"
#include "cli/commands/commands.h"
#include "cli/verify/search.h"
#include "support/deep_stack.h"
#include "support/files.h"

namespace casm::cli {
namespace {

/// A slip such as `--report spec.casm` must not cost the specification.
void protectInputs(const Arguments& arguments) {
  std::set<std::string> outputs;
  for (const std::string* output :
       {&arguments.witness, &arguments.certificate, &arguments.emitCasm, &arguments.html,
        &arguments.itf, &arguments.vcd, &arguments.output, &arguments.junit, &arguments.sarif,
        &arguments.markdown, &arguments.report}) {
    if (output->empty() || output->starts_with("/dev/")) continue;
    if (!outputs.insert(*output).second)
      throw InputError("two outputs would go to '" + *output + "'");
    if (output != &arguments.emitCasm && output->ends_with(".casm"))
      throw InputError("'" + *output + "' is the name of a specification, not of an output");
    for (const std::string& input : arguments.paths) {
      std::error_code ignored;
      if (std::filesystem::is_regular_file(input, ignored) &&
          std::filesystem::equivalent(*output, input, ignored)) {
        throw InputError("'" + input + "' is an input and cannot also be an output");
      }
    }
  }
}

void dispatch(const Invocation& invocation) {
  switch (invocation.arguments.command) {
    case Command::Run: return runCommand(invocation);
    case Command::Replay: return replayCommand(invocation);
    case Command::Export: return exportCommand(invocation);
    default: return checkCommand(invocation);
  }
}

int deliver(const Arguments& arguments, Report& report) {
  try {
    if (!arguments.report.empty())
      writeFile(arguments.report, witness::formatJson(report.toJson()));
  } catch (const InputError& error) {
    report.fail(Verdict::Invalid, error.what());
  }
  if (arguments.json) std::fputs(witness::formatJson(report.toJson()).c_str(), stdout);
  return exitCode(report.verdict());
}

int execute(const std::vector<std::string>& words) {
  Arguments arguments;
  std::optional<InputError> misuse;
  try {
    if (const std::optional<std::string> text = parseArguments(words, arguments))
      return std::fputs(text->c_str(), stdout) < 0 ? 2 : 0;
  } catch (const InputError& error) {
    misuse = error;
  }
  try {
    protectInputs(arguments);
  } catch (const InputError& error) {
    misuse = error;
    arguments.report.clear();
  }
  Console console(arguments);
  Report report(arguments, console);
  const Invocation invocation{arguments, console, report};

  try {
    if (misuse) throw InputError(*misuse);
    if (arguments.command == Command::Batch) return batchCommand(arguments, console);
    if (arguments.command == Command::Merge) return mergeCommand(arguments, console);
    dispatch(invocation);
  } catch (const InputError& error) {
    report.fail(Verdict::Invalid, error.what());
  } catch (const Interrupted&) {
    giveUp(invocation, interruptionReason());
  } catch (const engine::SolverFailure& failure) {
    giveUp(invocation, {Cause::Solver, std::string(failure.what()) + "; try the default solver"});
  } catch (const std::bad_alloc&) {
    giveUp(invocation, {Cause::Memory, "the memory ran out; lower -k"});
  } catch (const interp::LimitExceeded& limit) {
    giveUp(invocation, {Cause::InterpreterLimit,
                        "the interpreter cannot confirm the counterexample: " + limit.message});
  } catch (const std::exception& error) {
    report.fail(Verdict::Error, error.what());
  }
  return deliver(arguments, report);
}

}  // namespace
}  // namespace casm::cli

int main(int argc, char** argv) {
  // A thread's heap otherwise grows by a page, and a system call, at a time.
  constexpr int kHeapStep = 32 << 20;
  mallopt(M_TOP_PAD, kHeapStep);
  mallopt(M_MMAP_THRESHOLD, kHeapStep / 8);
  casm::installSignalHandlers();
  int status = 0;
  casm::runOnDeepStack([&] { status = casm::cli::execute({argv + 1, argv + argc}); });
  return status;
}
