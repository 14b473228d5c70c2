// Each pipeline fetches and executes. It may read its registers in a stage between those, and write
// them in one after. An instruction takes effect as it is executed.
#include <fmt/format.h>

#include "differential/machines/design.h"
#include "differential/machines/numbers.h"
#include "support/text.h"

namespace casm::test {
namespace {

/// How an instruction gets the result of the one before it, if operands are read ahead.
enum class Hazards : uint8_t { Stall, ForwardToRead, ForwardToExecute };

enum class Fault : uint8_t {
  None,
  NoFlush,
  RareResult,    ///< Only the gates of the ALU tell whether it can happen.
  StaleFile,     ///< The value that is about to be written back is overlooked.
  NoHazards,     ///< No forwarding, and no stall.
  NoHazardsOfB,  ///< The same for one operand.
};

class PipelineWriter {
 public:
  explicit PipelineWriter(Dice& dice) : dice_(dice) {}

  Design write() {
    const std::string common = "CASM\ninit Step\n" + deriveds() + code();
    Design design{.kind = Design::Kind::Pipeline,
                  .text = common + stages(),
                  .isCorrect = fault_ == Fault::None,
                  .hasManyRuns = !hasRom_,
                  .depth = hasRom_ ? 16U : 5U};
    if (isRefinement_) {
      design.abstract = common + oneStep("pc", "r", "halted", "memory") +
                        "rule Step = if not halted then OneStep\n";
    } else {
      design.text += oneStep("truePc", "trueR", "trueHalted", "trueMemory") +
                     "invariant aimed = pc = truePc and halted = trueHalted and\n"
                     "  (forall n in Register holds r(n) = trueR(n))\n";
    }
    return design;
  }

 private:
  std::string deriveds() {
    std::string alu;
    for (size_t op = 1; op < 5; ++op) {
      std::vector<std::string> results{"a + b",
                                       "a - b",
                                       "a xor b",
                                       "a and b",
                                       "a or b",
                                       "shr(a, 1)",
                                       "b - a",
                                       "(if a < b then b else a)",
                                       "a + " + word_.literal(1 + dice_.below(7))};
      if (word_.bits <= 4) results.emplace_back("a * b");
      alu += fmt::format("if opcode(i) = 0b{:03b} then {} else\n  ", op, dice_.among(results));
    }
    return fmt::format(
        "using Word = {0}\nusing Instruction = Binary'9\nusing Address = Binary'3\n"
        "using Register = Binary'{6}\n"
        "derived opcode(i : Instruction) -> Binary'3 = trunc(shr(i, 6), 3)\n"
        "derived fieldD(i : Instruction) -> Register = trunc(shr(i, 4), {6})\n"
        "derived fieldA(i : Instruction) -> Register = trunc(shr(i, 2), {6})\n"
        "derived fieldB(i : Instruction) -> Register = trunc(i, {6})\n"
        "derived halts(i : Instruction) -> Boolean = opcode(i) = 0b000\n"
        "derived loads(i : Instruction) -> Boolean = {1} and opcode(i) = 0b101\n"
        "derived stores(i : Instruction) -> Boolean = {1} and opcode(i) = 0b110\n"
        "derived writes(i : Instruction) -> Boolean =\n"
        "  opcode(i) != 0b000 and opcode(i) != 0b110 and opcode(i) != 0b111\n"
        "derived alu(i : Instruction, a : Word, b : Word) -> Word =\n"
        "  {2}a + zext(fieldB(i), {3})\n"
        "derived successor(i : Instruction, at : Address, d : Word) -> Address =\n"
        "  if opcode(i) = 0b111 and d {4} {5} then trunc(i, 3) else at + 0b001\n",
        word_.type(), hasMemory_, alu, word_.bits, dice_.percent(50) ? "=" : ">", word_.literal(0),
        register_.bits);
  }

  std::string code() {
    const std::string arbitrary = fmt::format("[static] [symbolic] function seed : {}\n",
                                              hasRom_ ? "-> Register" : "Register -> Word");
    std::vector<std::string> entries;
    for (size_t n = 0; n < register_.count(); ++n) {
      const std::string value =
          hasRom_ ? fmt::format("zext(seed, {}) * {}", word_.bits, word_.literal(dice_.below(8)))
                  : fmt::format("seed({})", register_.literal(n));
      entries.push_back(fmt::format("({}) -> {}", register_.literal(n), value));
    }
    file_ = fmt::format("Register -> Word = {{ {} }}", join(entries));
    if (!hasRom_) return arbitrary + "[static] [symbolic] function code : Address -> Instruction\n";
    entries.clear();
    for (size_t at = 0; at < 7; ++at)
      entries.push_back(fmt::format("(0b{:03b}) -> 0b{:09b}", at, 64 + dice_.below(448)));
    return arbitrary +
           fmt::format(
               "[static] function code : Address -> Instruction defined {{ 0b{:09b} }} = "
               "{{ {} }}\n",
               0, join(entries));
  }

  std::string memoryNamed(const std::string& name) const {
    if (isRefinement_ && !hasRom_ && hasMemory_)
      return fmt::format("[symbolic] function {} : Word -> Word\n", name);
    return fmt::format("function {} : Word -> Word defined {{ {} }}\n", name, word_.literal(1));
  }

  std::string oneStep(const char* pc, const char* r, const char* halted, const char* memory) const {
    return memoryNamed(memory) +
           fmt::format(
               "function {0} : -> Address = {{ 0b000 }}\nfunction {1} : {4}\n"
               "function {2} : -> Boolean = {{ false }}\n"
               "rule OneStep = let i = code({0}) in let d = {1}(fieldD(i)) in\n"
               "  let value = alu(i, {1}(fieldA(i)), {1}(fieldB(i))) in\n"
               "  if halts(i) then {2} := true else {{\n"
               "    {0} := successor(i, {0}, d)\n"
               "    if stores(i) then {3}(value) := d\n"
               "    if writes(i) then {1}(fieldD(i)) := if loads(i) then {3}(value) else value "
               "}}\n",
               pc, r, halted, memory, file_);
  }

  bool minds(Hazards way, char field) const {
    return readsAhead_ && hazards_ == way && fault_ != Fault::NoHazards &&
           (fault_ != Fault::NoHazardsOfB || field != 'B');
  }

  /// The operands of the instruction that is executed, and how the next gets its own.
  std::string operands() const {
    const char* source = fault_ == Fault::StaleFile ? "file" : "r";
    std::string text;
    std::string reads;
    std::string stalls = "false";
    for (const char field : {'D', 'A', 'B'}) {
      const std::string held = readsAhead_ ? fmt::format("ex{}", field)
                                           : fmt::format("{}(field{}(exWord))", source, field);
      text += fmt::format(
          "function ex{0} : -> Word = {{ {1} }}\nderived operand{0} -> Word = {2}{3}\n", field,
          word_.literal(0),
          minds(Hazards::ForwardToExecute, field)
              ? fmt::format("if backValid and backTo = field{}(exWord) then backValue else ", field)
              : "",
          held);
      const std::string wanted = fmt::format("field{}(readWord)", field);
      reads += fmt::format("  ex{} := {}{}({})\n", field,
                           minds(Hazards::ForwardToRead, field)
                               ? fmt::format("if isPending({}) then result else ", wanted)
                               : "",
                           source, wanted);
      if (minds(Hazards::Stall, field)) stalls += fmt::format(" or isPending({})", wanted);
    }
    text +=
        "derived isPending(n : Register) -> Boolean =\n"
        "  exValid and writes(exWord) and fieldD(exWord) = n\n";
    if (!readsAhead_)
      return text +
             "rule Advance = { fetchAt := fetchAt + 0b001\n"
             "  exValid := true  exAt := fetchAt  exWord := code(fetchAt) }\n";
    return text + fmt::format(
                      "rule Advance = if readValid and ({}) then exValid := false else {{\n"
                      "  fetchAt := fetchAt + 0b001\n"
                      "  readValid := true  readAt := fetchAt  readWord := code(fetchAt)\n"
                      "  exValid := readValid  exAt := readAt  exWord := readWord\n{}}}\n",
                      stalls, reads);
  }

  std::string stages() {
    std::string text = memoryNamed("memory");
    for (const char* stage : {"read", "ex"})
      text += fmt::format(
          "function {0}Valid : -> Boolean = {{ false }}\nfunction {0}At : -> Address = {{ 0b000 "
          "}}\n"
          "function {0}Word : -> Instruction = {{ 0b000000000 }}\n",
          stage);
    text += fmt::format(
        "function file : {}\nfunction halted : -> Boolean = {{ false }}\n"
        "function fetchAt : -> Address = {{ 0b000 }}\n"
        "function backValid : -> Boolean = {{ false }}\n"
        "function backTo : -> Register = {{ {} }}\nfunction backValue : -> Word = {{ {} }}\n"
        "derived pc -> Address = if exValid then exAt else if readValid then readAt else fetchAt\n"
        "derived r(n : Register) -> Word = if backValid and backTo = n then backValue else "
        "file(n)\n"
        "derived value -> Word = alu(exWord, operandA, operandB)\n"
        "derived result -> Word = if loads(exWord) then memory(value) else {}value\n",
        file_, register_.literal(0), word_.literal(0),
        fault_ == Fault::RareResult
            ? fmt::format("if value = {} and operandA = {} then operandB else ",
                          word_.literal(dice_.below(8)), word_.literal(dice_.below(8)))
            : "");
    return text + operands() +
           fmt::format(
               "rule Execute = let target = successor(exWord, exAt, operandD) in\n"
               "  if halts(exWord) then {{ halted := true  backValid := false }} else {{\n"
               "    if stores(exWord) then memory(value) := operandD\n    {}\n"
               "    if target = exAt + 0b001 then Advance else {{ fetchAt := target  {} }} }}\n"
               "rule Step = if not halted then {{\n"
               "  if backValid then file(backTo) := backValue\n"
               "  if exValid then {{ Execute {} }} else {{ backValid := false  Advance }} }}\n",
               writesLate_
                   ? "backValid := writes(exWord)  backTo := fieldD(exWord)  backValue := result"
                   : "if writes(exWord) then file(fieldD(exWord)) := result",
               fault_ != Fault::NoFlush ? "readValid := false  exValid := false"
                                        : (readsAhead_ ? "exValid := false" : ""),
               isRefinement_ ? "" : "OneStep");
  }

  Fault drawFault() {
    std::vector<Fault> faults{Fault::NoFlush, Fault::RareResult};
    if (writesLate_) faults.push_back(Fault::StaleFile);
    if (readsAhead_) faults.insert(faults.end(), {Fault::NoHazards, Fault::NoHazardsOfB});
    return dice_.percent(45) ? dice_.among(faults) : Fault::None;
  }

  Dice& dice_;
  const bool isRefinement_ = dice_.percent(65);
  const bool readsAhead_ = dice_.percent(60);
  const bool writesLate_ = dice_.percent(60);
  const bool hasRom_ = dice_.percent(20);
  const bool hasMemory_ = (isRefinement_ || hasRom_) && dice_.percent(25);
  const Hazards hazards_ = static_cast<Hazards>(dice_.below(writesLate_ ? 3 : 2));
  const Fault fault_ = drawFault();
  const Numbers word_{3 + dice_.below(7)};
  const Numbers register_{dice_.percent(25) ? 2U : 1U};
  std::string file_;  ///< The type and the first values of the registers.
};

}  // namespace

Design generatePipeline(Dice& dice) { return PipelineWriter(dice).write(); }

}  // namespace casm::test
