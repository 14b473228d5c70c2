// Small protocols in the natural style: agents that are alike, queues, ledgers and plain Integers.
#include <fmt/core.h>

#include "differential/generator.h"
#include "support/text.h"

namespace casm::test {
namespace {

class Protocol {
 public:
  explicit Protocol(Dice& dice) : dice_(dice), first_(dice.below(2)), agents_(2 + dice.below(2)) {}

  Specimen specimen() {
    const std::vector<void (Protocol::*)()> parts{
        &Protocol::phases, &Protocol::lock, &Protocol::queue, &Protocol::ledger, &Protocol::gossip};
    const size_t skipped = dice_.below(parts.size());
    const size_t stride = 1 + dice_.below(parts.size() - 1);
    for (size_t i = 0, count = 1 + dice_.below(3); i < count; ++i)
      (this->*parts[(skipped + i * stride) % parts.size()])();

    std::vector<std::string> programs;
    for (size_t agent = first_; agent < first_ + agents_; ++agent)
      programs.push_back(fmt::format("({}) -> @main", agent));
    std::string cases;
    for (size_t i = 0; i < actions_.size(); ++i)
      cases += fmt::format("{} : {{ {} }}\n", i, actions_[i]);
    Specimen specimen;
    specimen.text = fmt::format(
        "[asynchronous] CASM\nusing Agent = Integer'[{}..{}]\ninit {{ {} }}\n"
        "function score : -> Integer = {{ {} }}\n{}"
        "rule main = choose action in [0..{}] do choose other in Agent do case action of "
        "{{\n{}}}\n",
        first_, first_ + agents_ - 1, join(programs),
        dice_.percent(25) ? "choose start in [0..2] do start" : "0", definitions_,
        actions_.size() - 1, cases);
    specimen.observations = {"score"};
    specimen.delay = 4;
    return specimen;
  }

 private:
  /// Now and then an action favours one agent, so that a symmetry is suggested but false.
  void action(const std::string& guard, const std::string& updates) {
    const std::string bias =
        dice_.percent(8) ? dice_.among<std::string>({" and self <= other", " and self != 1"}) : "";
    actions_.push_back(fmt::format("if {}{} then {{ {} }}", guard, bias, updates));
  }
  std::string scoring(const std::string& amount) {
    return fmt::format(" score := (score + {}) % {}", amount, 5 + dice_.below(7));
  }
  /// As an assumption or an invariant.
  void bound(const std::string& name, const std::string& claim) {
    definitions_ += dice_.percent(50) ? "//@ assume " + claim + ";\n"
                                      : fmt::format("invariant {} = {}\n", name, claim);
  }

  void phases() {
    const size_t count = 3 + dice_.below(3);
    definitions_ += fmt::format(
        "function phase : Agent -> Integer'[0..{}] defined {{ 0 }}\nfunction turn : -> "
        "Integer'[-2..4] = {{ 0 }}\n",
        count - 1);
    action("phase(self) <= phase(other)",
           fmt::format("phase(self) := (phase(self) + 1) % {}", count));
    action(
        fmt::format("(turn + 9) % {} <= phase(self) and turn * turn / 3 != 1", count),
        fmt::format("turn := (turn + {}) % 7 - 2", 3 + dice_.below(4)) + scoring("turn / 2 + 1"));
  }

  void lock() {
    definitions_ +=
        "function owner : -> Agent\nfunction inside : Agent -> Boolean defined { false }\n"
        "invariant exclusive = forall a, b in Agent holds (inside(a) and inside(b) implies a = "
        "b)\n";
    action("owner = undef", "owner := other");
    action("owner = self and not inside(self)", "inside(self) := true" + scoring("1"));
    action(dice_.percent(30) ? "owner = other and score > 0" : "inside(self)",
           "inside(self) := false  owner := undef");
  }

  void queue() {
    const auto place = dice_.among<std::string>(
        {"{}", "{}", "{} - 2", "0 - ({})", "({}) * ({}) * 3", "({}) * 500"});
    const auto slot = [&](const std::string& agent, const std::string& index) {
      return fmt::format("slot({}, {})", agent, fmt::format(fmt::runtime(place), index, index));
    };
    definitions_ += fmt::format(
        "function slot : Agent * Integer -> Integer{}\nfunction length : Agent -> Integer defined "
        "{{ 0 }}\n",
        dice_.percent(50) ? " defined { 1 }" : "");
    const size_t capacity = 2 + dice_.below(4);
    const bool guarded = dice_.percent(50);
    if (!guarded)
      bound("shortQueues", fmt::format("forall a in Agent holds length(a) <= {}", capacity));
    action(guarded ? fmt::format("length(other) < {}", capacity) : "true",
           slot("other", "length(other)") +
               " := length(other) % 2  length(other) := length(other) + 1");
    action(
        "length(self) > 0",
        fmt::format("forall i in [1..length(self)] do {} := {}\nlength(self) := length(self) - 1",
                    slot("self", "i - 1"), slot("self", "i")) +
            scoring(slot("self", "length(self) - 1") + " + length(self)"));
  }

  void ledger() {
    const auto each = dice_.among<size_t>({1, 2, 20});
    std::vector<std::string> accounts;
    for (size_t agent = first_; agent < first_ + agents_; ++agent)
      accounts.push_back(fmt::format("coins({})", agent));
    definitions_ += fmt::format(
        "function coins : Agent -> Integer defined {{ {} }}\nfunction spent : -> Integer = {{ 0 "
        "}}\n",
        each);
    const std::string amount =
        dice_.among<std::string>({"1", "coins(self)", "(coins(self) + 1) / 2"});
    const std::string leak =
        dice_.percent(30) ? fmt::format(" - (if coins(other) > {} then 1 else 0)", each) : "";
    action("coins(self) > 0 and other != self",
           fmt::format("coins(self) := coins(self) - {0}  coins(other) := coins(other) + {0}{1}",
                       amount, leak));
    action("coins(self) > 0 and spent < 3",
           "coins(self) := coins(self) - 1  spent := spent + 1" + scoring("2"));
    definitions_ += fmt::format(
        "invariant conserved = {} {}\n", join(accounts, " + "),
        fmt::format(
            fmt::runtime(dice_.among<std::string>(
                {"+ spent = {0}", "= {0} - spent", "<= {0}", "> {0} - 3", "+ 2 * spent >= {0}"})),
            each * agents_));
  }

  void gossip() {
    definitions_ +=
        "function knows : Agent * Agent -> Boolean defined { false }\nfunction clock : Agent -> "
        "Integer defined { 0 }\n";
    action("not knows(self, other)", "knows(self, other) := true");
    action("knows(self, other) and knows(other, self)",
           fmt::format("knows(other, self) := false  clock(self) := clock(other) + {}",
                       dice_.among<int>({1, 1, 17})) +
               scoring("1"));
    bound("early",
          fmt::format("forall a in Agent holds clock(a) < {}", dice_.among<int>({2, 3, 35})));
  }

  Dice& dice_;
  size_t first_;
  size_t agents_;
  std::string definitions_;
  std::vector<std::string> actions_;
};

}  // namespace

Specimen generateProtocol(Dice& dice) { return Protocol(dice).specimen(); }

}  // namespace casm::test
