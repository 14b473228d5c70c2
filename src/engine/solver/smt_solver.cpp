// An SMT solver in a child process.
#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <sstream>
#include <unordered_map>
#include <utility>

#include "engine/export/smtlib.h"
#include "engine/solver/word_solver.h"
#include "support/interrupt.h"
#include "support/process.h"
#include "support/scheduler.h"
#include "support/text.h"

namespace casm::engine {
namespace {

constexpr double kGreetingSeconds = 10;
/// A hard query cannot be told from a hang, so only --timeout ends it.
constexpr double kNoLimit = 0;
constexpr std::string_view kLogic = "(set-logic QF_ABV)\n";

/// The words of a reply, without its brackets.
std::vector<std::string> wordsOf(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '(' || c == ')'; }, ' ');
  std::istringstream stream(text);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

/// Boolector 3 does not tell a vector of one bit from a Boolean.
std::optional<BigInt> numberOf(const std::string& literal) {
  if (literal == "true" || literal == "false") return literal == "true" ? 1 : 0;
  if (!literal.starts_with("#b") && !literal.starts_with("#x")) return std::nullopt;
  return BigInt::parse(literal.substr(2), literal[1] == 'b' ? 2 : 16);
}

class SmtSolver final : public WordSolver {
 public:
  SmtSolver(const ir::TermTable& terms, const Options& options)
      : terms_(terms),
        name_(options.solver),
        path_(findProgram(name_)),

        writer_(terms, false) {
    requireSolver(options);
    std::vector<std::string> command{path_};
    if (name_ == "boolector") {
      ChildProcess version({path_, "--version"});
      version.finishInput();
      if (reply(version, kGreetingSeconds).starts_with("1.")) return;  // one query to a process
      command.insert(command.end(), {"--smt2", "--incremental"});
    }
    if (name_ == "z3") command.insert(command.end(), {"-in", "-smt2"});
    if (name_ == "cvc5") command.insert(command.end(), {"--lang=smt2", "--incremental"});
    session_.emplace(command);
    session_->send(fmt::format("(set-option :produce-models true)\n{}(check-sat)\n", kLogic));
    if (const std::string greeting = reply(*session_, kGreetingSeconds); greeting != "sat")
      nonsense(greeting);
  }

  void require(ir::Term condition) override {
    if (condition == ir::kTrue) return;
    const std::string formula = writer_.formula(condition);
    script_ += fmt::format("{}(assert {})\n", writer_.takeText(), formula);
  }

  bool satisfiable(ir::Term assumption) override {
    if (assumption == ir::kFalse) return false;
    const std::string formula = writer_.formula(assumption);
    script_ += writer_.takeText();
    model_.clear();
    ++queries_;
    return session_ ? askSession(formula) : askOnce(formula);
  }

  std::optional<BigInt> value(ir::Term term) override {
    if (terms_.isConstant(term)) return terms_.value(term);
    if (!writer_.knows(term)) return std::nullopt;
    const ir::Interval& range = terms_.range(term);
    const auto entry = model_.find(writer_.lower(term.plain()));
    const BigInt bits = entry == model_.end() ? 0 : entry->second;
    if (term.negated()) return 1 - bits;
    return range.isSigned() && bits.bit(range.width() - 1)
               ? bits - BigInt::powerOfTwo(range.width())
               : bits;
  }

  std::string size() const override { return fmt::format("{} queries to {}", queries_, name_); }

 private:
  [[noreturn]] void nonsense(const std::string& text) const {
    throw SolverFailure(fmt::format("{} gave an answer that is not understood: '{}'", name_,
                                    printable(abbreviate(text, 200))));
  }

  /// Exchanges a little with the child. False once it has closed its output.
  bool pump(ChildProcess& child, const Stopwatch& watch, double patience) const {
    constexpr size_t kLongestReply = size_t{256} << 20U;
    checkpoint(1000);
    if (patience > 0 && watch.seconds() > patience)
      throw SolverFailure(fmt::format("{} has not answered for {} s", name_, patience));
    if (child.received().size() > kLongestReply) nonsense(child.received());
    return child.exchange(10);
  }

  /// The next line, or as many lines as it takes to close the brackets.
  std::string reply(ChildProcess& child, double patience) const {
    const Stopwatch watch;
    std::string& text = child.received();
    int depth = 0;
    for (size_t scanned = 0;;) {
      for (; scanned < text.size(); ++scanned) {
        depth += static_cast<int>(text[scanned] == '(') - static_cast<int>(text[scanned] == ')');
        if (text[scanned] != '\n' || depth > 0) continue;
        std::string line = text.substr(0, scanned);
        text.erase(0, scanned + 1);
        return line;
      }
      if (!pump(child, watch, patience)) {
        throw SolverFailure(fmt::format(
            "{} {} without an answer{}", name_, ChildProcess::describeStatus(child.reap()),
            text.empty() ? "" : ": " + printable(abbreviate(text, 200))));
      }
    }
  }

  bool verdict(ChildProcess& child) const {
    const std::string answer = reply(child, kNoLimit);
    if (answer != "sat" && answer != "unsat") nonsense(answer);
    return answer == "sat";
  }

  bool askSession(const std::string& formula) {
    session_->send(
        fmt::format("{}(push 1)\n(assert {})\n(check-sat)\n", std::exchange(script_, {}), formula));
    const bool satisfiable = verdict(*session_);
    if (satisfiable && !writer_.observables().empty()) {
      std::vector<std::string> names;
      for (const ir::Term term : writer_.observables()) names.push_back(writer_.lower(term));
      session_->send(fmt::format("(get-value ({}))\n", join(names, " ")));
      const std::string text = reply(*session_, kNoLimit);
      const std::vector<std::string> words = wordsOf(text);
      if (words.size() != 2 * names.size()) nonsense(text);
      for (size_t i = 0; i < words.size(); i += 2) {
        const std::optional<BigInt> number = numberOf(words[i + 1]);
        if (!number) nonsense(text);
        model_[words[i]] = *number;
      }
    }
    session_->send("(pop 1)\n");
    return satisfiable;
  }

  /// Boolector 1.5 prints a line "name bits" for each constant, with x for a bit that is free.
  bool askOnce(const std::string& formula) {
    ChildProcess child({path_, "--smt2", "-m"});
    child.send(fmt::format("{}{}(assert {})\n(check-sat)\n(exit)\n", kLogic, script_, formula));
    child.finishInput();
    const bool satisfiable = verdict(child);
    for (const Stopwatch watch; pump(child, watch, kNoLimit);) {
    }
    const int status = child.reap();
    if (!WIFEXITED(status) || WEXITSTATUS(status) != (satisfiable ? 10 : 20)) {
      throw SolverFailure(fmt::format("{} {}, which does not fit its answer", name_,
                                      ChildProcess::describeStatus(status)));
    }
    const std::vector<std::string> words = wordsOf(child.received());
    for (size_t i = 0; i + 1 < words.size(); i += 2) {
      std::string bits = words[i + 1];
      std::replace(bits.begin(), bits.end(), 'x', '0');
      const std::optional<BigInt> number = BigInt::parse(bits, 2);
      if (!number) nonsense(words[i] + " " + words[i + 1]);
      model_[words[i]] = *number;
    }
    return satisfiable;
  }

  const ir::TermTable& terms_;
  std::string name_;
  std::string path_;

  SmtWriter writer_;
  std::optional<ChildProcess> session_;
  std::string script_;  ///< What a session has not been sent yet; without one, everything.
  std::unordered_map<std::string, BigInt> model_;
  size_t queries_ = 0;
};

}  // namespace

void requireSolver(const Options& options) {
  if (options.solver == "cadical" || !findProgram(options.solver).empty()) return;
  throw SolverFailure(fmt::format(
      "the solver '{}' is not on PATH; install it, or leave out --solver", options.solver));
}

std::unique_ptr<WordSolver> makeSmtSolver(const ir::TermTable& terms, const Options& options) {
  return std::make_unique<SmtSolver>(terms, options);
}

}  // namespace casm::engine
