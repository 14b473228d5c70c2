#include "differential/reports/gadget.h"

#include <fmt/core.h>

#include <vector>

namespace casm::test {
namespace {

class GadgetWriter {
 public:
  explicit GadgetWriter(Dice& dice) : dice_(dice) {}

  Gadget gadget() {
    std::string text = fmt::format(
        "CASM init Step\nfunction a : -> Integer'[0..3] = {{ {} }}\n"
        "function b : -> Integer'[0..3] = {{ 0 }}\nfunction on : -> Boolean = {{ false }}\n"
        "function far : -> Integer = {{ 0 }}\nfunction lost : -> Integer\n"
        "[in] function key : -> Boolean\nusing Couple = (Integer'[0..2], Boolean)\n",
        dice_.percent(40) ? "choose first in [0..1] do 2 * first" : "0");
    text += "rule Part = " + rule(2) + "\n";
    mayCall_ = true;
    // The assumptions can then only speak of functions that are updated.
    text += fmt::format(
        "rule Step = if {} then {{| b := (b + 1) % 4  if b = 3 then a := (a + 2) % 4\n  {} |}}\n",
        dice_.percent(10) ? "on" : "true", rule(3));
    for (size_t i = dice_.below(4); i > 0; --i) text += invariant(i);
    for (size_t i = dice_.percent(45) ? 1 + dice_.below(2) : 0; i > 0; --i)
      text += fmt::format("//@ reach goal{}: {};\n", i, rare());
    for (size_t i = dice_.percent(50) ? 1 + dice_.below(3) : 0; i > 0; --i)
      text += fmt::format("//@ property formula{}: {};\n", i, formula());
    const bool assumesOfState = dice_.percent(20);
    if (assumesOfState) {
      text +=
          dice_.among<std::string>({"//@ assume b != 3;\n", "//@ assume a != 2 or b != 1;\n",
                                    "//@ assume b != 2 or key;\n", "//@ assume b != 2 or on;\n"});
    } else if (dice_.percent(8)) {
      text += "//@ assume key;\n";
    }
    return {text, assumesOfState, feedsOnItself_ && !getsValue_};
  }

 private:
  std::string test() {
    const size_t form = dice_.below(7);
    if (form == 4) return dice_.percent(50) ? "on" : "not on";
    if (form == 5)
      return dice_.among<std::string>(
          {"far > 30", "far = 80", "far < 100",
           "(exists p in Couple with (p.1 = b and p.2 = on and p.1 > 1))"});
    const char* name = form % 2 == 0 ? "a" : "b";
    return fmt::format("{} {} {}", name, form < 2 ? "!=" : "=", dice_.below(4));
  }

  /// True late, or never.
  std::string rare() {
    const std::string first = test();
    return fmt::format("({} and a = {} and b >= 2)", first, dice_.below(4));
  }

  std::string invariant(size_t number) {
    const std::string premise = rare();
    const std::string claim = test();
    const auto form = dice_.among<std::string>(
        {"invariant claim{0} = not {1}\n", "invariant claim{0} = {1} implies {2}\n",
         "invariant claim{0} = ({1} implies {2}) and (on implies (b = 3 implies {2}))\n",
         "invariant claim{0} = forall i in [1..2] holds ((a = i and {1}) implies {2})\n",
         "derived law{0} -> Boolean = {1} implies {2}\ninvariant claim{0} = law{0}\n"});
    return fmt::format(fmt::runtime(form), number, premise, claim);
  }

  std::string formula() {
    const std::string first = rare();
    const std::string second = test();
    const auto form =
        dice_.among<std::string>({"leadsto({0}, {1})", "leadsto({0}, {1})", "always(not {0})",
                                  "always(eventually({1}))", "always({0} implies next({1}))"});
    return fmt::format(fmt::runtime(form), first, second);
  }

  std::string action() {
    const size_t form = dice_.below(16);
    if (form == 12 || form == 13) {
      feedsOnItself_ = true;
      return dice_.among<std::string>({"lost := (lost + 1) % 2", "lost := 1 - lost"});
    }
    if (form == 14) {
      getsValue_ = true;
      return "lost := 0";
    }
    if (form == 15)
      return dice_.among<std::string>(
          {"a := a + 1", "assert(b != 3)", "{ on := true  on := a = 0 }"});
    if (form >= 10 && mayCall_) return "Part";
    return dice_.among<std::string>({"a := (a + 1) % 4", "a := b", "on := not on", "on := key",
                                     "far := (far + 40) % 160", "far := (far + 40) % 160", "skip"});
  }

  std::string rule(int depth) {
    const size_t form = depth == 0 ? 0 : dice_.below(7);
    if (form == 0) return action();
    const std::string first = rule(depth - 1);
    const std::string second = rule(depth - 1);
    if (form == 1) return fmt::format("{{| {}\n  {} |}}", first, second);
    if (form == 2)
      return fmt::format("case a of {{ {} : {}\n  default : {} }}", dice_.below(4), first, second);
    if (form == 3)
      return fmt::format("{{ choose side{0} in Boolean do if side{0} then {1}\n  else {2} }}",
                         choices_++, first, second);
    return fmt::format("{{ if {} then {}\n  else {} }}", form == 4 ? "key" : test(), first, second);
  }

  Dice& dice_;
  size_t choices_ = 0;
  bool mayCall_ = false;
  bool feedsOnItself_ = false;
  bool getsValue_ = false;
};

}  // namespace

Gadget generateGadget(Dice& dice) { return GadgetWriter(dice).gadget(); }

}  // namespace casm::test
