#include "verify/sampling.h"

#include <algorithm>
#include <map>
#include <set>

#include "interp/machine.h"

namespace casm::verify {
namespace {

using front::Definition;
using front::Type;
using ir::Interval;

/// For each argument: the values that it has had.
using Usage = std::vector<std::set<BigInt>>;

constexpr int64_t kLargestWindow = 1024;

bool isWide(const Type* type) {
  constexpr int64_t kFewValues = 256;
  return type->is(front::TypeKind::Integer) &&
         (!type->bounds || type->bounds->high - type->bounds->low >= kFewValues);
}

bool mayHaveWindow(const Definition& function) {
  const auto& domain = function.domain;
  return !function.arbitrary() && std::any_of(domain.begin(), domain.end(), isWide) &&
         std::none_of(domain.begin(), domain.end(),
                      [](const Type* type) { return type->isProduct() || type->isCollection(); });
}

void note(const Definition& function, const std::vector<interp::Value>& arguments, Usage& usage) {
  for (size_t i = 0; i < usage.size(); ++i) {
    if (isWide(function.domain[i])) usage[i].insert(arguments[i].number());
  }
}

/// Whether cells for the whole range would mostly be in use.
bool isDense(const Interval& range, size_t used) {
  constexpr int64_t kSlack = 32;
  return range.size() <= std::min(kLargestWindow, 4 * static_cast<int64_t>(used) + kSlack);
}

std::optional<encode::Window> windowFor(const Definition& function, const Usage& usage) {
  encode::Window window(usage.size());
  for (size_t i = 0; i < usage.size(); ++i) {
    if (!isWide(function.domain[i])) continue;
    // Queues and counters grow upwards, and a random run seldom gets as far as they can.
    window[i] =
        usage[i].empty() ? Interval{0, 2} : Interval{*usage[i].begin(), *usage[i].rbegin() + 1};
    if (!isDense(*window[i], usage[i].size())) return std::nullopt;
  }
  return window;
}

bool extendWindow(const Definition& function, const witness::Run& run, encode::Guesses& guesses) {
  encode::Window& window = guesses.windows.at(&function);
  Usage usage(window.size());
  for (const witness::Step& step : run.steps) {
    for (const witness::Assignment& update : step.updates) {
      if (update.function == &function) note(function, update.arguments, usage);
    }
  }
  bool extended = false;
  for (size_t i = 0; i < window.size(); ++i) {
    if (usage[i].empty()) continue;
    const Interval held = *window[i];
    const Interval needed = held.hull({*usage[i].begin(), *usage[i].rbegin()});
    if (!isDense(needed, held.size().toSize() + usage[i].size())) return false;
    window[i] = needed.hull({needed.low < held.low ? held.low - held.size() : held.low,
                             needed.high > held.high ? held.high + held.size() : held.high});
    extended = extended || needed != held;
  }
  return extended;
}

}  // namespace

void sampleWindows(const front::Program& program, std::optional<size_t> bound,
                   encode::Guesses& guesses) {
  constexpr size_t kSteps = 400;
  constexpr size_t kLongestRun = 200;
  std::map<const Definition*, Usage> usages;
  for (const Definition* function : program.functions) {
    if (mayHaveWindow(*function)) usages[function].resize(function->domain.size());
  }
  const front::Selection none;
  try {
    for (size_t steps = 0; steps < kSteps && !usages.empty(); steps += 4) {
      interp::RandomOracle oracle(steps, true);
      interp::Machine machine(program, none, oracle);
      for (interp::Status status = machine.start(); status == interp::Status::Running;
           status = machine.step(), ++steps) {
        for (const interp::Update& update : machine.updates()) {
          const auto usage = usages.find(update.cell->function);
          if (usage != usages.end()) note(*usage->first, update.cell->arguments, usage->second);
        }
        if (machine.steps() >= std::min(bound.value_or(kLongestRun), kLongestRun)) break;
      }
    }
  } catch (const interp::LimitExceeded&) {
    return;  // memories need no guess
  }
  for (const auto& [function, usage] : usages) {
    if (auto window = windowFor(*function, usage)) guesses.windows[function] = std::move(*window);
  }
}

bool widenFor(const encode::Limit& limit, const std::optional<witness::Run>& run,
              encode::Guesses& guesses) {
  const bool extended = limit.kind == encode::Limit::Kind::Window && run &&
                        extendWindow(*static_cast<const Definition*>(limit.site), *run, guesses);
  return extended || guesses.widen(limit);
}

}  // namespace casm::verify
