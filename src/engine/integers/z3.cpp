#include "engine/integers/z3.h"

#include <fmt/format.h>

#include <cctype>
#include <csignal>
#include <utility>

#include "support/deep_stack.h"
#include "support/interrupt.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

/// z3 clears 18 MB of tables as it starts, which takes three times as long on small pages.
constexpr const char* kHugePages =
    "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=33554432";

}  // namespace

bool Z3::isInstalled() { return !findProgram("z3").empty(); }

Z3::Z3(const Options& options)
    : process_(
          "z3",
          {"-in", "-smt2", fmt::format("-memory:{}", std::max<size_t>(options.megabytes / 4, 200))},
          options,
          options.uses(Reduction::HugePages) ? std::vector<std::string>{kHugePages}
                                             : std::vector<std::string>()) {
  // The answer tells a z3 that is at work from one that has yet to start.
  send("(get-info :name)\n");
}

void Z3::warmUp() {
  send("(push 1)\n(pop 1)\n");
  process_.child().exchange(0);
}

void Z3::awaitGreeting() {
  process_.awaitStart();
  const std::string text = process_.child().received();
  const SExpression greeting = parse();
  if (greeting.items.empty() || greeting.items[0].atom != ":name") process_.failAsNonsense(text);
}

void Z3::awaitMore() {
  constexpr int kSliceMilliseconds = 2;
  ChildProcess& child = process_.child();
  std::string& text = child.received();
  text.clear();
  position_ = 0;
  while (text.empty()) {
    const Stopwatch watch;
    if (!child.exchange(kSliceMilliseconds)) process_.failAsEnded();
    const double waited = watch.seconds() * 1e6;
    const bool busy = text.empty() && waited > 1000;
    if (busy) child.signal(SIGSTOP);
    checkpoint(static_cast<uint64_t>(waited) + 1);
    if (busy) child.signal(SIGCONT);
  }
}

char Z3::peek() {
  if (position_ == process_.child().received().size()) awaitMore();
  return process_.child().received()[position_];
}

SExpression Z3::reply() {
  if (!std::exchange(hasGreeted_, true)) awaitGreeting();
  return parse();
}

SExpression Z3::parse() {
  const auto isSpace = [this] { return std::isspace(static_cast<unsigned char>(peek())) != 0; };
  const auto restOfLine = [this] {
    const std::string& text = process_.child().received();
    return text.substr(position_, text.find('\n', position_) - position_);
  };
  while (isSpace()) ++position_;
  if (peek() == ')' || stackIsLow()) process_.failAsNonsense(restOfLine());
  SExpression result;
  if (peek() != '(') {
    for (; !isSpace() && peek() != '(' && peek() != ')'; ++position_) result.atom += peek();
    return result;
  }
  for (++position_;;) {
    while (isSpace()) ++position_;
    if (peek() == ')') break;
    result.items.push_back(parse());
    if (result.items[0].atom == "error") process_.failWithError(restOfLine());
  }
  ++position_;
  return result;
}

Outcome Z3::outcome() {
  const std::string answer = reply().atom;
  if (answer == "sat" || answer == "unsat") return answer == "sat" ? Outcome::Sat : Outcome::Unsat;
  if (answer == "unknown") return Outcome::Unknown;
  process_.failAsNonsense(answer.empty() ? "(...)" : answer);
}

}  // namespace casm::engine
