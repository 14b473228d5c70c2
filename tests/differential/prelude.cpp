// What makes runs deep, and the scenes that lean on widths and intervals.
#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "differential/generator.h"
#include "support/text.h"

namespace casm::test {

/// A term that has the value of `source`, perhaps one step later.
std::string Generator::relayed(const std::string& source, std::vector<std::string>& updates,
                               std::string& definitions) {
  const std::string name = fresh("relay");
  const auto stored = [&](const char* type, const char* first, const std::string& update,
                          const std::string& read) {
    definitions += fmt::format("function {} : {} defined {{ {} }}\n", name, type, first);
    updates.push_back(update);
    ++specimen_.delay;
    return read;
  };
  return pick({
      [&] { return source; },
      [&] { return fmt::format("({} + nothing)", source); },
      [&] {
        definitions +=
            fmt::format("derived {0}(v : Integer) -> Integer = let w = -v in 0 - w\n", name);
        return fmt::format("{}({})", name, source);
      },
      [&] { return stored("-> Integer", "0", name + " := " + source, name); },
      [&] {
        return stored("Integer -> Integer", "0",
                      fmt::format("{}(nothing * 997) := {}", name, source), name + "(0)");
      },
      [&] {
        return stored("-> (Boolean, Integer)", "(false, 0)",
                      fmt::format("{} := (true, {})", name, source), "(" + name + ").2");
      },
      [&] {
        return stored(
            "-> Integer", "0",
            fmt::format("local {0}l : -> Integer = {{ {1} }} in {0} := {0}l", name, source), name);
      },
  });
}

std::string Generator::prelude() {
  // A counter needs time to outgrow the width that its first steps suggest.
  const size_t length = scene_ == Scene::Increments
                            ? dice_.among<size_t>({3, 11, 14, 17, 25, 30})
                            : dice_.among<size_t>({0, 1, 2, 2, 3, 3, 4, 4, 5, 6, 8, 11, 17, 38});
  const size_t steps = specimen_.delay = length + dice_.below(1 + length / 4);
  std::string text = "function nothing : -> Integer = { 0 }\n";
  std::vector<std::string> updates;

  // A value that moves away from 0 and ends with about so many bits. Guesses have 5, 10, 20 and 40.
  const auto bits = dice_.among<double>({0, 7, 12, 12, 23, 44});
  specimen_.preludeBits = static_cast<size_t>(bits);
  const auto factor =
      steps == 0 ? 1 : static_cast<int64_t>(std::exp2(bits / static_cast<double>(steps)));
  const int64_t addend =
      factor > 1 || bits == 0 ? 1 + dice_.below(2) : static_cast<int64_t>(std::exp2(bits - 5));
  int64_t last = 0;
  for (size_t step = 0; step < steps; ++step) last = last * factor + addend;
  const bool down = dice_.percent(25);
  text += "function growing : -> Integer = { 0 }\n";
  updates.push_back(fmt::format("growing := growing * {} {} {}", factor, down ? '-' : '+', addend));

  std::string gauge = relayed("growing", updates, text);
  if (dice_.percent(25)) gauge = relayed(gauge, updates, text);
  if (dice_.percent(50)) {
    specimen_.begun = fmt::format("({} {}{})", gauge, down ? "<= -" : ">= ", last);
  } else {
    // Then only the rules after the prelude test it, if any do.
    text += fmt::format("function clock : -> {} = {{ {} }}\n",
                        dice_.percent(50) ? "Integer" : "Integer'[0..60]", steps);
    updates.emplace_back("clock := clock - 1");
    specimen_.begun = "(clock = 0)";
    specimen_.delay = steps;
  }
  if (dice_.percent(60)) {
    text += fmt::format("derived gauge -> Integer = {} {}\n", gauge,
                        dice_.among<std::string>({"% 4", fmt::format("/ {}", last / 2 + 1),
                                                  fmt::format("- {}", down ? -last : last)}));
    symbols_.push_back({"gauge", Sort::Int});
  }

  if (scene_ == Scene::Increments) {
    tallyStart_ = 3 + static_cast<int64_t>(dice_.below(12));
    text += fmt::format(
        "function tally : -> Integer = {{ {0} }}\nfunction tallies : Boolean -> Integer = {{ "
        "(false) -> {0}, (true) -> {0} }}\n",
        tallyStart_);
    updates.push_back(fmt::format("tally := tally + {0}  tallies(true) := tallies(true) + {0}",
                                  dice_.among<int>({1, 1, 2, 2, 3, 20})));
  }
  if (scene_ == Scene::NarrowedReads) {
    text += fmt::format(
        "{} function wide : Integer -> Boolean\nfunction held : -> Integer = {{ 0 }}\nfunction "
        "agreed : -> Boolean = {{ true }}\n",
        dice_.among<std::string>({"[in]", "[symbolic]"}));
    specimen_.observations.emplace_back("agreed");
  }

  // Waiting keeps the unrolled values from being constants.
  const std::string tick = "{ " + join(updates, "\n") + " }";
  const bool mayWait = agentCount_ == 1 && dice_.percent(steps > 12 ? 25 : 50);
  return text + "rule prelude = " +
         (mayWait ? "choose go in Boolean do if go then " + tick + " else nothing := 0" : tick) +
         "\n";
}

/// Adds `total` to the location, mostly in two parts that depend on `k`.
std::string Generator::incrementsBy(const std::string& location, int64_t total) {
  const auto add = [&](int64_t amount) {
    return fmt::format("{0} := {0} {1} {2}", location, amount < 0 ? '-' : '+', std::abs(amount));
  };
  if (dice_.percent(15)) {
    return fmt::format("{0} := {1} + {2}", location,
                       fmt::format(fmt::runtime(dice_.among<std::string>(
                                       {"{0} + {0} / 40", "{0} % 64", "(let t = {0} in t + k - k)",
                                        "{0} + {0} - 17", "{0} * 1"})),
                                   location),
                       total);
  }
  if (dice_.percent(25)) return add(total);
  // Either down to about 0 for the first value, and so below it for one that has wrapped, or up by
  // amounts that differ so much that the interval of the result says little.
  const bool dips = total < 8;
  const int64_t first = dips ? tallyStart_ - static_cast<int64_t>(dice_.below(2)) : -1;
  const int64_t second = dips ? first - 1 : -total * 2 / 3;
  return fmt::format("{{| if k < 2 then {} else {}\nif k / 2 = 0 then {} else {} |}}", add(-first),
                     add(-second), add(total + first), add(total + second));
}

std::string Generator::increments() {
  specimen_.aimsAtConflict = dice_.percent(80);
  const std::string location =
      dice_.among<std::string>({"tally", "tally", "tally", "tallies(true)", "tallies(k > 0)"});
  const auto total = static_cast<int64_t>(1 + dice_.below(4));
  // A difference that is a power of two is the one that a wrapped value would hide.
  const auto difference = dice_.among<int64_t>({0, 0, 0, 1, 32, 32, 32, 64});
  std::string first = incrementsBy(location, total);
  std::string second = incrementsBy(location, total + difference);
  if (dice_.percent(30)) std::swap(first, second);
  return fmt::format("choose k in [0..3] do {{ {}\n{}\n{} }}", first, second,
                     dice_.percent(50) ? "program(self) := undef" : "skip");
}

std::string Generator::narrowedReads() {
  const size_t stride = dice_.among<size_t>({97, 250, 333});
  const std::string split = std::to_string(stride * (1 + dice_.below(3)) - dice_.below(40));
  const auto index = [&] {
    return dice_.among<std::string>({"held", "at_", "at_",
                                     fmt::format("(if at_ < {} then at_ else 0)", split),
                                     fmt::format("(if at_ < {} then {} else at_)", split, stride)});
  };
  const auto branch = [&] {
    const std::string first = dice_.percent(70) ? "held" : index();
    return fmt::format("{{| held := at_  agreed := wide({}) = wide({}) |}}", first, index());
  };
  const std::string first = branch();
  return fmt::format("choose k in [0..3] do let at_ = k * {} in if at_ < {} then {} else {}",
                     stride, split, first, branch());
}

}  // namespace casm::test
