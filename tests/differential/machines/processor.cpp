// An instruction has 9 bits: 4 for the operation, 1 for the register and 4 for a number `n`. It
// works on the words `a` and `b`: the accumulator and the index, or that register and the other.
#include <fmt/format.h>

#include "differential/machines/design.h"
#include "differential/machines/numbers.h"
#include "support/text.h"

namespace casm::test {
namespace {

enum Operation : uint8_t {
  Halt,
  Set,
  Add,
  Subtract,
  Decrement,
  Multiply,
  Load,
  Store,
  IfZero,
  IfLess,
  Jump,
  Call,
  Return,
  TableJump,
  Swap,
  Receive,
};

class ProcessorWriter {
 public:
  explicit ProcessorWriter(Dice& dice) : dice_(dice) {}

  Design write() {
    std::string text = fmt::format("CASM\ninit Step\nusing Word = {}\nusing Address = {}\n",
                                   word_.type(), address_.type());
    text += arguments();
    text += registers();
    text += memories();
    text += execute();
    text += step();
    std::vector<std::string> seen{"pc", first(), second()};
    if (haltsByFlag_) seen.emplace_back("halted");
    if (hasFlags_) seen.emplace_back("borrow");
    if (!hasSymbolicMemory_)
      seen.push_back(fmt::format("memory({})", pointer().literal(12 + dice_.below(4))));
    return {
        .kind = Design::Kind::Processor, .text = text, .observations = seen, .depth = 24 * phases_};
  }

 private:
  std::string first() const { return hasAccumulator_ ? "acc" : "r(false)"; }
  std::string second() const { return hasAccumulator_ ? "index" : "r(true)"; }
  const Numbers& pointer() const { return sharesMemory_ ? address_ : word_; }

  /// With at most a few hundred values between them, for the interpreter to try.
  std::string arguments() {
    const Numbers few{2, areIntegers_};
    std::string text = fmt::format(
        "[static] [symbolic] function given : -> Word\n"
        "[static] [symbolic] function offset : -> {}\n",
        few.type());
    const size_t least = dice_.percent(30) ? dice_.below(word_.count() - 6) : 0;
    if (word_.bits > 3 || dice_.percent(50))
      text += fmt::format("//@ assume given >= {} and given <= {};\n", word_.literal(least),
                          word_.literal(least + dice_.below(7)));
    const std::string base = word_.literal(dice_.below(word_.count()));
    return text + fmt::format("derived base -> Word = {}\n",
                              word_.bits > 7 || dice_.percent(30)
                                  ? base
                                  : word_.apply(base, '+', word_.cut("offset", few)));
  }

  std::string registers() const {
    return fmt::format(
        "{0}function pc : -> Address = {{ {1} }}\nfunction link : -> Address = {{ {1} }}\n"
        "function halted : -> Boolean = {{ false }}\nfunction zero : -> Boolean = {{ false }}\n"
        "function borrow : -> Boolean = {{ false }}\n",
        hasAccumulator_
            ? "function acc : -> Word = { given }\nfunction index : -> Word = { base }\n"
            : "function r : Boolean -> Word = { (false) -> given, (true) -> base }\n",
        address_.literal(0));
  }

  std::vector<size_t> drawProgram() {
    const size_t length = 4 + dice_.below(8);
    std::vector<size_t> words;
    const auto emit = [&](Operation operation, size_t reg, size_t n) {
      words.push_back(size_t{operation} << 5U | reg << 4U | n);
    };
    const auto emitWork = [&](size_t reg) {
      const auto operation = dice_.among<Operation>(
          {Add, Add, Set, Subtract, Decrement, Multiply, Load, Load, Store, Store, Swap, Receive});
      emit(operation, reg, dice_.percent(50) ? dice_.below(3) : dice_.below(16));
    };
    while (words.size() < length) {
      const size_t here = words.size();
      const size_t ahead = std::min(length, here + 2 + dice_.below(3));
      const size_t form = dice_.below(10);
      if (form < 4) {
        emitWork(dice_.below(2));
      } else if (form < 7) {
        emit(dice_.percent(50) ? IfZero : IfLess, dice_.below(2),
             dice_.percent(20) ? dice_.below(here + 1) : ahead);
      } else if (form == 7) {
        emit(dice_.among<Operation>({Jump, Call, Call, Return, TableJump}), dice_.below(2), ahead);
      } else if (here + 4 <= length) {
        emit(IfZero, 0, here + 4);
        emitWork(1);
        emit(Decrement, 0, 0);
        emit(Jump, 0, here);
      } else {
        emit(dice_.percent(70) ? Store : Return, dice_.below(2), dice_.below(16));
      }
    }
    return words;
  }

  std::string memories() {
    std::vector<std::string> entries;
    for (const size_t word : drawProgram())
      entries.push_back(
          fmt::format("({}) -> {}", address_.literal(entries.size()), instruction_.literal(word)));
    const std::string program =
        fmt::format("Address -> {} defined {{ {} }} = {{\n  {} }}\n", instruction_.type(),
                    instruction_.literal(0), join(entries, ",\n  "));
    if (sharesMemory_) return "function memory : " + program;
    return "[static] function rom : " + program +
           (hasSymbolicMemory_ ? "[symbolic] function memory : Word -> Word\n"
                               : fmt::format("function memory : Word -> Word defined {{ {} }}\n",
                                             word_.literal(dice_.below(4))));
  }

  std::string assign(const std::string& value) const {
    return fmt::format(
        "{{ {} := {} {} pc := next }}", hasAccumulator_ ? "acc" : "r(d)", value,
        hasFlags_ ? fmt::format("zero := {} = {} borrow := a < b", value, word_.literal(0)) : "");
  }

  std::string receive() {
    const size_t source = dice_.below(4);
    const std::string either = fmt::format("(if bit then b else {})", word_.literal(1));
    if (source == 2) return "let bit = port in " + assign(either);
    if (source == 3) return "choose bit in Boolean do " + assign(either);
    return assign(word_.cut("a", word_, 1));
  }

  std::string execute() {
    const std::string cell =
        fmt::format("memory({})",
                    pointer().apply(pointer().cut("b", word_), '+', pointer().cut("n", address_)));
    const auto branch = [](const std::string& test) {
      return fmt::format("pc := if {} then n else next", test);
    };
    const Numbers entry{2, areIntegers_};
    const std::vector<std::string> effects{
        haltsByFlag_ ? "halted := true" : "pc := pc",
        assign(word_.cut("n", address_)),
        assign(word_.apply("a", '+', "b")),
        assign(word_.apply("a", '-', "b")),
        assign(word_.apply("a", '-', word_.literal(1))),
        assign(word_.apply("a", '*', "b")),
        assign(cell),
        fmt::format("{{ {} := a  pc := next }}", cell),
        branch(hasFlags_ && dice_.percent(50) ? "zero" : "a = " + word_.literal(0)),
        branch(hasFlags_ ? "borrow" : "a < b"),
        "pc := n",
        "{ link := next  pc := n }",
        "pc := link",
        "pc := " + address_.apply("n", '+', address_.cut(entry.cut("a", word_), entry)),
        fmt::format("{{ {0} := {1}  {1} := {0}  pc := next }}", first(), second()),
        receive()};
    std::string text = fmt::format(
        "[in] function port : -> Boolean\nrule Execute(i : {}) =\n"
        "  let op = {} in let d = {} >= {} in let n = {} in let next = {} in\n"
        "  let a = {} in let b = {} in\n  case op of {{\n",
        instruction_.type(), address_.cut("i", instruction_, 5), entry.cut("i", instruction_, 3),
        entry.literal(2), address_.cut("i", instruction_),
        address_.apply("pc", '+', address_.literal(1)), hasAccumulator_ ? "acc" : "r(d)",
        hasAccumulator_ ? "index" : "r(not d)");
    for (size_t op = 0; op < effects.size(); ++op)
      text += fmt::format("    {} : {}\n", address_.literal(op), effects[op]);
    return text + "  }\n";
  }

  std::string step() {
    const std::string fetch = sharesMemory_ ? "memory(pc)" : "rom(pc)";
    std::string text;
    std::string begin = fmt::format("Execute({})", fetch);
    if (phases_ > 1) {
      text = fmt::format(
          "function phase : -> Integer'[0..2] = {{ 0 }}\nfunction fetched : -> {} = {{ {} }}\n",
          instruction_.type(), instruction_.literal(0));
      begin = fmt::format("{{ fetched := {}  phase := 1 }}", fetch);
    }
    if (dice_.percent(12)) {
      text += "[in] function request : -> Boolean\nfunction enabled : -> Boolean = { true }\n";
      begin = fmt::format(
          "{{ if enabled and request then {{ enabled := false  link := pc  pc := {} }} else {} }}",
          address_.literal(dice_.below(12)), begin);
    }
    if (phases_ > 1)
      begin = fmt::format(
          "case phase of {{ 0 : {}  1 : {{ Execute(fetched)  phase := {} }}  2 : phase := 0 }}",
          begin, 2 % phases_);
    return text + fmt::format("rule Step = if not halted then {}\n", begin);
  }

  Dice& dice_;
  const bool areIntegers_ = dice_.percent(25);
  const bool sharesMemory_ = dice_.percent(20);
  const bool hasAccumulator_ = dice_.percent(40);
  const bool hasFlags_ = dice_.percent(40);
  const bool haltsByFlag_ = dice_.percent(60);
  const size_t phases_ = dice_.among<size_t>({1, 1, 1, 2, 3});
  const Numbers instruction_{9, areIntegers_};
  const Numbers address_{4, areIntegers_};
  const Numbers word_{sharesMemory_ ? 9 : dice_.among<size_t>({3, 3, 4, 4, 5, 6, 7, 8, 9}),
                      areIntegers_};
  const bool hasSymbolicMemory_ = word_.bits == 3 && dice_.percent(50);
};

}  // namespace

Design generateProcessor(Dice& dice) { return ProcessorWriter(dice).write(); }

}  // namespace casm::test
