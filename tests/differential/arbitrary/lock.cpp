#include "differential/arbitrary/lock.h"

#include <fmt/core.h>

#include <vector>

namespace casm::test {
namespace {

struct KeyType {
  std::string name;
  std::vector<std::string> samples;  ///< They all differ.
  std::vector<std::string> views;    ///< Formats of terms that tell something about a value.
};

const std::vector<KeyType>& keyTypes() {
  static const std::vector<KeyType> kTypes{
      {"String",
       {R"("")", R"("ab")", R"("open" + "sesame")", R"(word + "!")", "motto + word", R"("a\tb")",
        R"("longer than any String that is " + "made up letter by letter")"},
       {R"(({} + "x"))", R"(("x" + {}))"}},
      {"Decimal", {"0.5", "-1.5", "0.0", "1024.25"}, {"({} < 0.25)", "(-{})"}},
      {"(Integer, Boolean)", {"(0, true)", "(70000, false)", "(-3, true)"}, {"{}.1", "{}.2"}},
      {"(Small, String)", {R"((0, "a"))", R"((3, "a"))", R"((1, word + "s"))"}, {"{}.1", "{}.2"}},
      {"List< Integer >", {"[1]", "[1, 2]", "[0, 0, -900]"}, {"|{}|", "{}.at(2)"}},
      {"FuncRef< Integer -> Integer >",
       {"@twice", "@negated", "@mark"},
       {"({} as String)", "{}()(3)"}},
      {"Integer'[-300..5000]",
       {"-300", "-7", "0", "255", "4096"},
       {"dec({})", "hex({})", "oct({})", "({} as String)"}},
      {"Binary'9", {"0b000000000", "0b100000001", "0b011111111"}, {"bin({})", "hex({})"}},
      {"Integer'[-9..6]",
       {"-9", "-1", "0", "6"},
       {"(({} as Decimal) as String)", "(({} as Rational) as String)", "hex({} as Decimal)",
        "bin(({} as Rational) / 0r4)", "((({} as Decimal) * 1.5) as Binary'3)",
        "((({} as Decimal) / 2.0) as Integer)"}},
      {"Integer", {"0", "-5", "2 ^ 40", "1024 * 1024 * 4096 + 1"}, {"({} / 3)", "({} > 9)"}},
      {"Integer", {"0", "1", "-70000"}, {}}};
  return kTypes;
}

/// Tests of `v`. The function `kept` has the value that opened the stage before.
std::string drawTest(Dice& dice, const KeyType& type) {
  const size_t key = dice.below(type.samples.size());
  const std::string name = fmt::format("key{}", key);
  const size_t form = dice.below(12);
  if (form < 3) return "v = " + name;
  if (form == 3 || (form >= 9 && type.views.empty())) return "v != kept";
  if (form == 4) return "v = kept";
  if (form == 5)
    return dice.percent(50)
               ? "v = undef"
               : fmt::format("v = {} and v = key{}", name, (key + 1) % type.samples.size());
  // Some values of a finite part have no successor in it.
  if (form <= 8 && type.name == "Integer") return "v = kept + 1";
  const std::string view = dice.among(type.views);
  return fmt::format(fmt::runtime(view), "v") + " = " + fmt::format(fmt::runtime(view), name);
}

std::string drawStages(Dice& dice, const KeyType& type, size_t stages, LockQuestion question) {
  std::string text = "case stage of {\n";
  for (size_t stage = 0; stage < stages; ++stage) {
    const std::string mark =
        question == LockQuestion::Marks
            ? fmt::format("mark({}) := {}", stage, dice.among<std::string>({"1", "undef", "7"}))
            : "";
    text += fmt::format("  {} : if {} then {{ kept := v  stage := {}  {} }}\n", stage,
                        drawTest(dice, type), stage + 1, mark);
  }
  return text + "  default : { stage := 0  kept := key0 }\n}\n";
}

}  // namespace

Lock generateLock(Dice& dice, LockQuestion question) {
  std::vector<KeyType> types = keyTypes();
  // A reference means nothing in another specification.
  if (question == LockQuestion::Refinement)
    std::erase_if(types, [](const KeyType& each) { return each.name.starts_with("FuncRef"); });
  // Only Integers can seem to jam for lying beyond the finite part.
  const KeyType type =
      question == LockQuestion::Jams && dice.percent(30) ? types.back() : dice.among(types);
  const size_t stages = 2 + dice.below(3);
  std::string common = fmt::format(
      "CASM init Step\nusing Small = Integer'[0..3]\nusing Key = {}\n"
      "derived word -> String = \"word\"\n[static] function motto : -> String = {{ \"my \" }}\n"
      "derived twice(n : Integer) -> Integer = 2 * n\n"
      "derived negated(n : Integer) -> Integer = -n\n"
      "function mark : Integer -> Integer defined {{ 0 }}\n"
      "function stage : -> Integer = {{ 0 }}\n",
      type.name);
  std::string samples = type.name == "Integer" ? "kept, kept + 1" : "kept";
  for (size_t i = 0; i < type.samples.size(); ++i) {
    common += fmt::format("derived key{} -> Key = {}\n", i, type.samples[i]);
    samples += fmt::format(", key{}", i);
  }
  common += "rule Try(v : Key) = " + drawStages(dice, type, stages, question);
  if (question == LockQuestion::Opens)
    common += fmt::format("invariant shut = stage < {}\n", stages);

  const std::string kept = "function kept : -> Key = { key0 }\n";
  const bool startsAnywhere = question == LockQuestion::Refinement && dice.percent(40);
  Lock lock{common + (startsAnywhere ? "[symbolic] function kept : -> Key\n" : kept),
            common + kept + "rule Step = choose v in [" + samples + "] do Try(v)\n"};
  lock.text += dice.among<std::string>(
      {"rule Step = choose v in Key do Try(v)\n",
       "[in] function given : -> Key\nrule Step = Try(given)\n",
       "[in] function given : Integer -> Key\nrule Step = Try(given(stage * 1000))\n"});
  if (question == LockQuestion::Marks) {
    const std::string claim = dice.among<std::string>(
        {"invariant low = forall i in [0..{}] holds mark(i) < 5\n",
         "invariant low = forall i, j in [0..{}] holds mark(i) < 5 or j > 1\n",
         "invariant low = not (exists i in [0..{}] with mark(i) > 5)\n",
         "//@ assume exists i in [0..{0}] with i < 2 and mark(i) = 0;\n"
         "invariant low = forall i in [0..{0}] holds mark(i) < 5\n"});
    lock.text += fmt::format(fmt::runtime(claim), dice.among<int>({40, 70'000}));
    lock.sampled += fmt::format(fmt::runtime(claim), stages);
  }
  return lock;
}

}  // namespace casm::test
