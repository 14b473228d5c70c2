#include "engine/integers/z3.h"

#include <fmt/format.h>

#include <cctype>
#include <csignal>

#include "support/deep_stack.h"
#include "support/interrupt.h"
#include "support/scheduler.h"
#include "support/text.h"

namespace casm::engine {
namespace {

/// z3 clears 18 MB of tables as it starts, which takes three times as long on small pages.
constexpr const char* kHugePages =
    "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=33554432";

}  // namespace

bool Z3::isInstalled() { return !findProgram("z3").empty(); }

Z3::Z3(const Options& options)
    : child_({findProgram("z3"), "-in", "-smt2",
              fmt::format("-memory:{}", std::max<size_t>(options.megabytes / 4, 200))},
             options.uses(Reduction::HugePages) ? std::vector<std::string>{kHugePages}
                                                : std::vector<std::string>()) {}

void Z3::warmUp() {
  send("(push 1)\n(pop 1)\n");
  child_.exchange(0);
}

void Z3::awaitMore() {
  constexpr int kSliceMilliseconds = 2;
  std::string& text = child_.received();
  text.clear();
  position_ = 0;
  while (text.empty()) {
    const Stopwatch watch;
    if (!child_.exchange(kSliceMilliseconds))
      throw SolverFailure("z3 " + ChildProcess::describeStatus(child_.reap()));
    const double waited = watch.seconds() * 1e6;
    const bool busy = text.empty() && waited > 1000;
    if (busy) child_.signal(SIGSTOP);
    checkpoint(static_cast<uint64_t>(waited) + 1);
    if (busy) child_.signal(SIGCONT);
  }
}

char Z3::peek() {
  if (position_ == child_.received().size()) awaitMore();
  return child_.received()[position_];
}

SExpression Z3::reply() {
  const auto isSpace = [this] { return std::isspace(static_cast<unsigned char>(peek())) != 0; };
  while (isSpace()) ++position_;
  if (peek() == ')' || stackIsLow())
    throw SolverFailure("z3 gave an answer that is not understood");
  SExpression result;
  if (peek() != '(') {
    for (; !isSpace() && peek() != '(' && peek() != ')'; ++position_) result.atom += peek();
    if (result.atom == "error")
      throw SolverFailure("z3 reports an error:" +
                          printable(abbreviate(child_.received().substr(position_), 200)));
    return result;
  }
  for (++position_;; result.items.push_back(reply())) {
    while (isSpace()) ++position_;
    if (peek() == ')') break;
  }
  ++position_;
  return result;
}

Outcome Z3::outcome() {
  const std::string answer = reply().atom;
  if (answer == "sat" || answer == "unsat") return answer == "sat" ? Outcome::Sat : Outcome::Unsat;
  if (answer == "unknown") return Outcome::Unknown;
  throw SolverFailure(fmt::format("z3 gave an answer that is not understood: '{}'",
                                  printable(abbreviate(answer, 200))));
}

}  // namespace casm::engine
