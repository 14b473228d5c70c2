// Loops and recursions whose length follows a counter. No unwinding covers them, so the encoder has
// to tell from their text what they depend on.
#include <fmt/core.h>

#include "differential/generator.h"
#include "differential/long_runs.h"
#include "differential/setup.h"

namespace casm::test {
namespace {

class RecursionWriter {
 public:
  explicit RecursionWriter(Dice& dice) : dice_(dice), steps_(6 + dice.below(7)) {}

  Specimen specimen() {
    std::string text =
        "CASM init Step\nfunction rounds : -> Integer = { 0 }\nfunction sum : -> Integer = { 0 }\n"
        "function log : Integer -> Integer defined { 0 }\nfunction alarm : -> Boolean = { false }\n"
        "function level : -> Integer'[-1..1] = { 0 }\n"
        "function pair : -> (Integer, Boolean) = { (0, false) }\n"
        "function recent : -> List< Integer > = { [0] }\nderived doubled -> Integer = 2 ^ rounds\n";
    std::string advance = "rounds := rounds + 1";
    for (size_t i = 0; i < kCounters; ++i) {
      strides_.push_back(dice_.among<size_t>({5, 9, 20, 70, 300}));
      text += fmt::format("function c{} : -> Integer = {{ 0 }}\n", i);
      advance += fmt::format("  {0}c{1} := c{1} + {2}", pace(i), i, strides_[i]);
    }
    for (size_t count = dice_.below(3); count > 0; --count) text += derived();
    if (dice_.percent(40)) text += recursiveRule();
    const std::string before = dice_.percent(30) ? statement(1) : "";
    const std::string repeated = surroundedRepetition();
    const std::string after = dice_.percent(70) ? statement(1) : "";
    text += fmt::format("rule Step = {{\n  {}\n  {{| {}\n  {}\n  {} |}}\n}}\n", advance, before,
                        repeated, after);
    if (dice_.percent(50)) text += "invariant quiet = not alarm\n";
    return {.text = text, .observations = {}, .onlyKeepsBooks = true, .delay = steps_};
  }

 private:
  static constexpr size_t kCounters = 3;

  /// Sample runs seldom see how far a counter gets that only some steps advance.
  std::string pace(size_t counter) {
    if (counter != 0 || !dice_.percent(40)) return "";
    return "choose pace in [0..3] do if pace = 3 then ";
  }

  /// True from one of the last steps on, by when the counter has outgrown a first guess.
  std::string late() {
    const size_t counter = dice_.below(kCounters);
    const size_t value =
        strides_[counter] * (steps_ - dice_.below(3) + (dice_.percent(25) ? 9 : 0));
    const std::string read = counter == 1 && holds_ ? "held" : fmt::format("c{}", counter);
    return fmt::format("({} {} {})", read, dice_.percent(25) ? "=" : ">=", value);
  }

  std::string test() {
    const size_t form = dice_.below(8);
    if (form == 4 && inside_) return fmt::format("(n = {} and {})", 1 + dice_.below(5), late());
    if (form == 5) return "(alarm or pair.2)";
    if (form < 6) return late();
    if (form == 6 && !inside_) {
      const std::string last = length();
      return fmt::format("(exists k in [0..{}] with (k + log(k) > 1 and {}))", last, late());
    }
    const std::string value = number(1);
    return fmt::format("({} > {})", value, dice_.among(strides_) * steps_);
  }

  std::string length() {
    return dice_.among<std::string>({"rounds", "rounds / 2", "rounds - 3", "rounds / 3"});
  }

  std::string number(int depth) {
    const size_t form = dice_.below(depth > 0 ? 11 : 6);
    if (form == 0) return inside_ ? "n" : "1";
    if (form <= 2) return fmt::format("c{}", dice_.below(kCounters));
    if (form <= 5)
      return dice_.among<std::string>({"sum", "log(1)", "pair.1", "recent.at(1)", "2"});
    if (form >= 8 && !calls_.empty() && !inside_) {
      const std::string call = dice_.among(calls_);
      const std::string times = length();
      return fmt::format(fmt::runtime(call), times, number(0));
    }
    if (form == 7) return "doubled";
    const std::string first = number(depth - 1);
    if (form == 6) return fmt::format("log({} % 3)", first);
    return fmt::format("(if {} then {} else 0)", late(), first);
  }

  std::string statement(int depth) {
    const size_t form = dice_.below(depth > 0 ? 13 : 9);
    if (form >= 9) {
      const std::string condition = test();
      return fmt::format("{{ if {} then {} }}", condition, statement(depth - 1));
    }
    const std::string value = number(1);
    switch (form) {
      case 0: return "sum := " + value;
      case 1: return fmt::format("log({}) := {}", inside_ ? "n" : "rounds", value);
      case 2: return "alarm := " + test();
      case 3: return "assert(not " + test() + ")";
      case 4: return fmt::format("level := {} / {}", value, dice_.among(strides_) * steps_ / 2);
      case 5: return fmt::format("pair := ({} + 0, {})", value, late());
      case 6: return fmt::format("recent := [{} + 0, 1]", value);
      case 7: return fmt::format("{{ log(1) := 1  if {} then log(1) := {} }}", test(), value);
      default: return fmt::format("sum := sum + {} % 7", value);
    }
  }

  std::string body() {
    inside_ = true;
    std::string text = statement(1);
    if (dice_.percent(40)) text += "  " + statement(1);
    inside_ = false;
    return text;
  }

  std::string derived() {
    const std::string name = fmt::format("fold{}", calls_.size());
    inside_ = true;
    const std::string base = dice_.percent(50) ? "carried" : number(1);
    const std::string carried = dice_.percent(50) ? "carried" : "carried + " + number(1);
    inside_ = false;
    struct Result {
      std::string type, wrapped, unwrapped;
    };
    const auto result = dice_.among<Result>({{"Integer", "{}", ""},
                                             {"Integer", "{}", ""},
                                             {"(Integer, Boolean)", "({} + 0, true)", ".1"},
                                             {"List< Integer >", "[{} + 0]", ".at(1)"}});
    calls_.push_back(name + "({}, {})" + result.unwrapped);
    return fmt::format(
        "derived {0}(n : Integer, carried : Integer) -> {1} =\n"
        "  if n <= 0 then {2} else {0}(n - 1, {3})\n",
        name, result.type, fmt::format(fmt::runtime(result.wrapped), base), carried);
  }

  std::string recursiveRule() {
    hasRule_ = true;
    const std::string work = body();
    const auto form = dice_.among<std::string>(
        {"if n > 0 then {{| {} Descend(n - 1, carried) |}}",
         "if n > 0 then {{| Descend(n - 1, carried) {} |}}",
         "if n > 0 then {{| {} sum := carried  Descend(n - 1, carried) sum := 0 |}}",
         "if n > 0 then {{| {} alarm := c2 > carried  Descend(n - 1, 200) alarm := false |}}",
         "if n > 0 then Descend(n - 1, carried) else {{| sum := carried  {} |}}",
         "if n > 0 then {{ log(n + 1) := carried  Descend(n - 1, carried + 1) }} else {{| {} |}}",
         "if n > 0 then local own : -> Integer = {{ carried }} in {{| {} Descend(n - 1, own) |}}"});
    return "rule Descend(n : Integer, carried : Integer) =\n  " +
           fmt::format(fmt::runtime(form), work) + "\n";
  }

  /// A counter may reach it only through a variable, a local function or a guard.
  std::string surroundedRepetition() {
    const size_t form = dice_.below(6);
    if (form == 0) return repetition();
    if (form == 1) {
      const std::string guard = late();
      return fmt::format("{{ if {} then {} }}", guard, repetition());
    }
    holds_ = true;
    const std::string repeated = repetition();
    holds_ = false;
    if (form <= 3) return fmt::format("{{ let held = c1 in {} }}", repeated);
    return fmt::format("{{ local held : -> Integer = {{ {} }} in {{| {} {} |}} }}",
                       form == 4 ? "c1" : "0", form == 4 ? "" : "held := c1", repeated);
  }

  std::string repetition() {
    const std::string times = length();
    if (hasRule_) return fmt::format("Descend({}, {})", times, number(0));
    if (!calls_.empty() && dice_.percent(50)) {
      const std::string call = dice_.among(calls_);
      const std::string value = fmt::format(fmt::runtime(call), times, number(0));
      return dice_.among<std::string>({"sum", "log(1)", "log(rounds)"}) + " := " + value;
    }
    if (dice_.percent(15)) {
      const std::string visited = statement(1);
      return fmt::format("{{ forall m in [0..{}] do if m = 2 then {} }}", times, visited);
    }
    const auto form = dice_.among<std::string>(
        {"local i : -> Integer = {{ 0 }} in while i < {} do let n = i in {{| {}  i := n + 1 |}}",
         "local i : -> Integer = {{ {} }} in iterate if i > 0 then let n = i in\n"
         "  {{| {}  i := n - 1 |}}",
         "local i : -> Integer = {{ 0 }} in {{| while i < {} do i := i + 1\n"
         "  let n = i in {{| {} |}} |}}",
         "local i : -> Integer = {{ 0 }} in while i < {} do\n"
         "  local own : -> Integer = {{ i }} in {{| own := own + 1\n"
         "  let n = own in {{| {}  i := n |}} |}}"});
    return "{ " + fmt::format(fmt::runtime(form), times, body()) + " }";
  }

  Dice& dice_;
  size_t steps_;
  std::vector<size_t> strides_;
  std::vector<std::string> calls_;  ///< Formats that take the depth and a number.
  bool hasRule_ = false;
  bool holds_ = false;   ///< Whether `held`, a copy of a counter, is in scope.
  bool inside_ = false;  ///< Of a loop or a recursion, whose variable is `n`.
};

}  // namespace

Specimen generateRecursion(Dice& dice) {
  constexpr size_t kMostTries = 20;
  // Only a specification that fails can show a false proof, and only late has a guess been
  // outgrown.
  const bool shallFail = dice.percent(85);
  const auto suits = [&](const Specimen& specimen) {
    const std::unique_ptr<front::Program> program = load(specimen.text);
    const std::optional<interp::Violation> violation =
        runAtRandom(*program, front::Selection::everything(*program), 2, specimen.delay + 2)
            .violation;
    return violation ? violation->step + 3 >= specimen.delay : !shallFail;
  };
  return dice.drawUntil(
      kMostTries, [&] { return RecursionWriter(dice).specimen(); }, suits);
}

}  // namespace casm::test
