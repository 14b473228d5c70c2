// The engine `intervals` wants a small variable that decides some dozens of comparisons.
#include <fmt/format.h>

#include "differential/machines/design.h"

namespace casm::test {
namespace {

/// If the turn passes to the one after the winner, each other client goes first at most once.
Design drawArbiter(Dice& dice) {
  const size_t clients = 6 + dice.below(2);
  const size_t stride = dice.among<size_t>({1, 1, 1, 1, 0, 2});
  const size_t patience = clients - dice.among<size_t>({0, 0, 0, 1, 2});
  const std::string text = fmt::format(
      "CASM\ninit Step\nusing Client = Integer'[0..{1}]\n"
      "[in] function asks : Client -> Boolean\nfunction turn : -> Client = {{ {4} }}\n"
      "function passed : Client -> Integer'[0..{0}] defined {{ 0 }}\n"
      "derived place(c : Client) -> Integer = (c + {0} - turn) % {0}\n"
      "rule Step = forall c in Client do\n"
      "  if not asks(c) then passed(c) := 0\n"
      "  else if exists o in Client with asks(o) and place(o) < place(c) then\n"
      "    {{ if passed(c) < {0} then passed(c) := passed(c) + 1 }}\n"
      "  else {{ passed(c) := 0  turn := (c + {2}) % {0} }}\n"
      "invariant aimed = forall c in Client holds passed(c) < {3}\n",
      clients, clients - 1, stride, patience, dice.below(clients));
  return {.kind = Design::Kind::Selector,
          .text = text,
          .isCorrect = stride == 1 && patience == clients,
          .hasManyRuns = true,
          .depth = clients + 1};
}

/// In each slot a counter is cleared, raised or kept. The slot may be skipped, or last longer.
Design drawTimetable(Dice& dice) {
  constexpr size_t kCounters = 5;
  const size_t slots = 8 + dice.below(3);
  Design design{.kind = Design::Kind::Selector, .observations = {"slot"}, .depth = 40};
  design.text = fmt::format(
      "CASM\ninit Step\n[in] function go : -> Boolean\n"
      "function slot : -> Integer'[0..{}] = {{ 0 }}\n",
      slots - 1);
  const size_t pace = dice.among<size_t>({1, 1, 1, 1, 0, 2});
  std::string rules = fmt::format("  slot := (slot + (if go then {} else 1)) % {}\n", pace, slots);
  for (size_t i = 0; i < kCounters; ++i) {
    const std::string counter = fmt::format("count{}", i);
    design.text += fmt::format("function {} : -> Integer'[0..15] = {{ 0 }}\n", counter);
    design.observations.push_back(counter);
    rules += fmt::format("  case (slot + {}) % {} of {{", i + 1, slots);
    for (size_t slot = 0; slot < slots; ++slot) {
      const std::string raised =
          fmt::format("(if {0}{1} < 14 then {1} + {2} else {1})",
                      i < 2 && dice.percent(50) ? "go and " : "", counter, 1 + dice.below(2));
      rules += fmt::format(" {} : {} := {}", slot, counter,
                           slot == 0 || dice.percent(25) ? "0" : raised);
    }
    rules += " }\n";
  }
  design.text += "rule Step = {\n" + rules + "}\n";
  return design;
}

}  // namespace

Design generateSelector(Dice& dice) {
  return dice.percent(45) ? drawArbiter(dice) : drawTimetable(dice);
}

}  // namespace casm::test
