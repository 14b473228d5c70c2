#include "differential/temporal/puzzle.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "differential/generator.h"
#include "differential/long_runs.h"
#include "differential/setup.h"
#include "support/text.h"

namespace casm::test {
namespace {

using Kind = Claim::Kind;

/// A formula in both forms. Its claim may depend on the agent that `a` stands for.
struct Drawn {
  std::string text;
  std::function<Claim(size_t agent)> claim;
};

Claim apply(Kind kind, std::vector<Claim> parts) { return {kind, 0, std::move(parts)}; }

class PuzzleMaker {
 public:
  PuzzleMaker(Dice& dice, bool keepsBooks)
      : dice_(dice),
        agents_(1 + dice.below(keepsBooks ? 2 : 3)),
        asynchronous_(agents_ > 1 && dice.percent(85)) {
    puzzle_.keepsBooks = keepsBooks;
  }

  Puzzle make() {
    declare();
    std::vector<std::string> programs;
    for (size_t agent = 0; agent < agents_; ++agent) {
      const size_t rule = dice_.below(2);
      if (agent == 0 || !dice_.percent(10))
        programs.push_back(fmt::format("({}) -> @r{}", agent, rule));
    }
    for (int rule = 0; rule < 2; ++rule)
      definitions_ += fmt::format(
          "rule r{} = {}\n", rule,
          withSpares(delayed(dice_.percent(40) ? "{| " + this->rule(2) + " " + race() + " |}"
                                               : this->rule(3))));
    if (dice_.percent(12))
      definitions_ += fmt::format("//@ assume {} or {};\n", test("0"), test("0"));
    puzzle_.everythingMatters = !puzzle_.keepsBooks && dice_.percent(70);
    if (puzzle_.everythingMatters) {
      for (const std::string& location : locations_)
        definitions_ += fmt::format("//@ assume {0} = {0};\n", location);
    }
    puzzle_.system = fmt::format("{}CASM\nusing Agent = Integer'[0..{}]\ninit {{ {} }}\n{}",
                                 asynchronous_ ? "[asynchronous] " : "", agents_ - 1,
                                 join(programs), definitions_);
    for (const std::string& location : locations_) probe(fmt::format("{0} = {0}", location));
    ask();
    puzzle_.unfair = dice_.percent(15);
    return std::move(puzzle_);
  }

 private:
  void declare() {
    add("function x : -> Integer'[0..2] = { 0 }", "x");
    if (dice_.percent(50))
      add(dice_.percent(25) ? "[symbolic] function b : -> Boolean"
                            : "function b : -> Boolean = { false }",
          "b");
    if (agents_ <= 2 && dice_.percent(50)) {
      definitions_ += "function up : Agent -> Boolean defined { false }\n";
      for (size_t agent = 0; agent < agents_; ++agent)
        locations_.push_back(fmt::format("up({})", agent));
      names_.emplace_back("up");
    } else if (dice_.percent(50)) {
      add(dice_.percent(30) ? "function n : -> Integer" : "function n : -> Integer defined { 0 }",
          "n");
    }
    if (dice_.percent(25)) add("[in] function i : -> Boolean", "i");
    if (has("i") && dice_.percent(25)) add("function c : -> Boolean = { i }", "c");
    if (puzzle_.keepsBooks || dice_.percent(35)) {
      // A counter needs time to outgrow the width that its stride suggests.
      puzzle_.delay = 2 + dice_.below(4) + (puzzle_.keepsBooks && dice_.percent(60) ? 8 : 0);
      definitions_ += "function waited : -> Integer = { 0 }\n";
      locations_.emplace_back("waited");
    }
    if (puzzle_.keepsBooks) {
      books_ = generateBooks(dice_, "x", puzzle_.delay);
      definitions_ += books_.definitions;
    }
    definitions_ += "derived coin -> Boolean = choose side in Boolean do side\n";
    spares_ = dice_.percent(25) && (asynchronous_ || agents_ == 1);
    if (spares_)
      definitions_ +=
          "function spareCount : -> Integer = { 0 }\nfunction spareLog : Integer -> Integer\n";
  }

  void add(const std::string& definition, const std::string& name) {
    definitions_ += definition + "\n";
    names_.push_back(name);
    locations_.push_back(name);
  }
  bool has(const std::string& name) const { return std::ranges::count(names_, name) > 0; }

  std::string test(const std::string& agent) {
    const std::string name = dice_.among(names_);
    if (name == "x")
      return fmt::format("(x {} {})", dice_.among<std::string>({"=", "!="}), dice_.below(3));
    if (name == "n")
      return dice_.percent(10) ? "(n > 50)"
                               : dice_.among<std::string>({"(n = 0)", "(n != 80)", "(n = 40)"});
    return (dice_.percent(40) ? "(not " : "(") + (name == "up" ? "up(" + agent + ")" : name) + ")";
  }

  std::string update() {
    if (puzzle_.keepsBooks && dice_.percent(15)) return books_.entries;
    if (dice_.percent(8))
      return fmt::format("program({}) := {}",
                         dice_.percent(50) ? "self" : std::to_string(dice_.below(agents_)),
                         dice_.among<std::string>({"undef", "undef", "@r0", "@r1"}));
    const std::string name = dice_.among(names_);
    if (name == "n")
      return dice_.among<std::string>({"n := 0", "if n != undef then n := (n + 40) % 120",
                                       "if n = 0 then n := 40",
                                       "if n != undef then { n := n + 40  assert(n < 150) }"});
    if (name == "b" || name == "up") {
      const std::string location = name == "b" ? name : "up(self)";
      return location + " := " +
             dice_.among<std::string>({"true", "false", "not " + location, test("self"), "coin"});
    }
    if (dice_.percent(spares_ ? 30 : 5)) return "x := coin as Integer";
    if (!values_.empty() && dice_.percent(60)) return "x := " + dice_.among(values_);
    return dice_.percent(5)
               ? "x := x + 1"
               : dice_.among<std::string>(
                     {"x := (x + 1) % 3", "if x < 2 then x := x + 1", "x := 0", "x := 2"});
  }

  std::string rule(int depth) {
    const size_t form = depth == 0 ? 0 : dice_.below(7);
    if (form <= 1) return "{ " + update() + " }";
    if (form == 6) {
      const std::string first = rule(depth - 1);
      return "{| " + first + " " + rule(depth - 1) + " |}";
    }
    if (form <= 3 || choices_ == 3) {
      const std::string condition = test("self");
      const std::string first = rule(depth - 1);
      return fmt::format("{{ if {} then {} else {} }}", condition, first,
                         dice_.percent(35) ? "skip" : rule(depth - 1));
    }
    const bool fair = dice_.percent(60);
    const std::string name = fmt::format("{}{}", fair ? "fair" : "any", choices_++);
    const bool pair = fair && !std::exchange(paired_, true) && dice_.percent(25);
    const auto universe =
        pair ? "[0..1]"
             : dice_.among<std::string>({"[0..1]", "[0..2]", "[0..x]", "[x, 1]", "[2, 0, 2]",
                                         "[1..x]", "[(x + 0, true), (1, x = 0)]"});
    const std::string number = universe.starts_with("[(") ? name + ".1" : name;
    values_.push_back(pair ? "fairSecond" : number);
    const std::string first = rule(depth - 1);
    const std::string body = fmt::format("if {} = 1 then {} else {}", number, first,
                                         dice_.percent(50) ? "skip" : rule(depth - 1));
    values_.pop_back();
    return fmt::format("{{{}choose {}{} in {} do {} }}", fair ? "\n//@ fair\n" : " ", name,
                       pair ? ", fairSecond" : "", universe, body);
  }

  /// Progress that only fairness brings about.
  std::string race() {
    const std::string guard = dice_.among<std::string>({"true", "true", "self = x", "self != 0"});
    return dice_.percent(50) ? fmt::format("if {} then x := (x + 1) % 3", guard)
                             : fmt::format(
                                   "if {0} then\n//@ fair\nchoose fair{1} in [0..1] do if fair{1} "
                                   "= 1 then x := (x + 1) % 3",
                                   guard, 10 + races_++);
  }

  /// The books advance during the wait. Mostly they stop then, so that the states are few.
  std::string delayed(const std::string& rule) {
    if (puzzle_.delay == 0) return rule;
    std::string later = dice_.percent(20) ? books_.advance : "";
    if (dice_.percent(65)) later += books_.entries;
    return fmt::format("{{ if waited < {} then {{ waited := waited + 1\n{} }} else {{ {}\n{} }} }}",
                       puzzle_.delay, books_.advance, rule, later);
  }

  std::string withSpares(const std::string& rule) {
    if (!spares_) return rule;
    return fmt::format(
        "{{ {{ {} }} spareCount := spareCount + 1  {} }}",
        dice_.among<std::string>({"spareLog(spareCount) := x", "spareLog(3 * spareCount) := x",
                                  "if spareCount % 5 = 4 then spareLog(0) := spareCount",
                                  "if spareCount > 0 then spareLog(0) := coin as Integer"}),
        rule);
  }

  size_t probe(const std::string& term) {
    puzzle_.probes.push_back(term);
    return puzzle_.probes.size() - 1;
  }

  Drawn atom(bool quantified) {
    const size_t form = dice_.below(12);
    if (form == 11)
      return {"(x > old(x))", [probe = probe("x")](size_t) { return Claim{Kind::Rises, probe}; }};
    std::string text = test(quantified ? "a" : "0");
    if (form == 9) text = fmt::format("(program({}) != undef)", quantified ? "a" : "0");
    if (form == 8 && quantified) text = "(x = a)";
    const size_t first = puzzle_.probes.size();
    for (size_t agent = 0; agent < (quantified ? agents_ : 1); ++agent)
      probe(fmt::format("(let a = {} in {})", agent, text));
    const Kind kind = form == 10 ? Kind::WasTrue : Kind::Probe;
    return {form == 10 ? "old(" + text + ")" : text, [=](size_t agent) {
              return Claim{kind, first + (quantified ? agent : 0)};
            }};
  }

  static Drawn unary(const std::string& name, Kind kind, const Drawn& a) {
    return {"(" + name + "(" + a.text + "))",
            [=](size_t agent) { return apply(kind, {a.claim(agent)}); }};
  }

  /// With at most `operators` temporal ones.
  Drawn formula(size_t operators, bool quantified) {
    if (operators == 0) return atom(quantified);
    const size_t form = dice_.below(quantified || agents_ != 2 || operators < 2 ? 11 : 13);
    if (form >= 11) {
      const Drawn body = formula(operators / 2, true);
      return {fmt::format(fmt::runtime(form == 11 ? "(forall a in Agent holds {})"
                                                  : "(exists a in [0..1] with {})"),
                          body.text),
              [=](size_t) {
                return apply(form == 11 ? Kind::And : Kind::Or, {body.claim(0), body.claim(1)});
              }};
    }
    if (form <= 1) return unary("eventually", Kind::Eventually, formula(operators - 1, quantified));
    if (form <= 3) return unary("always", Kind::Always, formula(operators - 1, quantified));
    if (form == 4) return unary("ltl::next", Kind::Next, formula(operators - 1, quantified));
    if (form == 5) return unary("not ", Kind::Not, formula(operators, quantified));
    const bool leads = form >= 9 && operators >= 2;
    const size_t rest = operators - (leads ? 2 : (form >= 7 ? 1 : 0));
    const size_t left = dice_.below(rest + 1);
    const Drawn a = formula(std::min(left, operators - 1), quantified);
    const Drawn b = formula(std::min(rest - left, operators - 1), quantified);
    const size_t joint = leads ? 4 : (form >= 7 ? 3 : dice_.below(3));
    const std::vector<std::string> forms{"({} and {})", "({} or {})", "({} implies {})",
                                         "until({}, {})", "leadsto({}, {})"};
    return {fmt::format(fmt::runtime(forms[joint]), a.text, b.text), [=](size_t agent) {
              const Claim p = a.claim(agent);
              const Claim q = b.claim(agent);
              if (joint == 4)
                return apply(
                    Kind::Always,
                    {apply(Kind::Or, {apply(Kind::Not, {p}), apply(Kind::Eventually, {q})})});
              if (joint == 3) return apply(Kind::Until, {p, q});
              return apply(joint == 0 ? Kind::And : Kind::Or,
                           {joint == 2 ? apply(Kind::Not, {p}) : p, q});
            }};
  }

  void ask() {
    Drawn property = formula(1 + dice_.below(4), false);
    if (dice_.percent(45)) property = unary("eventually", Kind::Eventually, atom(false));
    if (dice_.percent(40)) property = unary("always", Kind::Always, property);
    puzzle_.annotations = "//@ property p: " + property.text + ";\n";
    puzzle_.property = property.claim(0);
    if (dice_.percent(20)) {
      const Drawn fairness = formula(1 + dice_.below(2), false);
      puzzle_.annotations += "//@ fairness " + fairness.text + ";\n";
      puzzle_.fairness.push_back(fairness.claim(0));
    }
    if (!dice_.percent(25)) return;
    const Drawn enabled = atom(true);
    const Drawn taken = atom(true);
    puzzle_.annotations += fmt::format(
        "//@ fairness forall a in Agent holds (always(eventually({})) implies "
        "always(eventually({})));\n",
        enabled.text, taken.text);
    for (size_t agent = 0; agent < agents_; ++agent)
      puzzle_.strongFairness.emplace_back(enabled.claim(agent), taken.claim(agent));
  }

  Dice& dice_;
  size_t agents_;
  bool asynchronous_;
  Puzzle puzzle_;
  std::string definitions_;
  Books books_;
  std::vector<std::string> names_;
  std::vector<std::string> locations_;
  std::vector<std::string> values_;  ///< The variables in scope.
  size_t choices_ = 0;
  size_t races_ = 0;
  bool paired_ = false;
  bool spares_ = false;
};

}  // namespace

Puzzle generatePuzzle(Dice& dice) {
  constexpr size_t kMostTries = 8;
  const bool keepsBooks = dice.percent(40);
  // Books that fail as soon as they are written leave no run to speak of.
  const auto getsGoing = [&](const Puzzle& puzzle) {
    if (!keepsBooks) return true;
    const std::unique_ptr<front::Program> program = load(puzzle.system);
    return !runAtRandom(*program, front::Selection::everything(*program), 1, puzzle.delay + 2)
                .violation;
  };
  return dice.drawUntil(
      kMostTries, [&] { return PuzzleMaker(dice, keepsBooks).make(); }, getsGoing);
}

}  // namespace casm::test
