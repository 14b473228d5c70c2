#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "differential/generator.h"
#include "support/text.h"

namespace casm::test {

using Texts = std::vector<std::string>;

std::string Generator::literal(Sort sort) {
  switch (sort) {
    case Sort::Bool: return dice_.among<std::string>({"false", "true"});
    case Sort::Int:
      return dice_.among<std::string>({"0", "1", "2", "3", "(-1)", "(-2)", "5", "(-7)", "40"});
    case Sort::Small: return std::to_string(dice_.below(4));
    case Sort::Color:
      return dice_.among<std::string>({"Color::Red", "Color::Green", "Color::Blue"});
    case Sort::Word:
      return dice_.among<std::string>({"0b000", "0b001", "0b011", "0b100", "0b110", "0b111"});
    case Sort::Byte: return dice_.among<std::string>({"0x00", "0x01", "0x28", "0x80", "0xff"});
    case Sort::Agent: return std::to_string(dice_.below(agentCount_));
    case Sort::Pair: return fmt::format("({}, {})", literal(Sort::Int), literal(Sort::Bool));
    case Sort::Record:
      return fmt::format("(n : {}, c : {})", literal(Sort::Small), literal(Sort::Color));
    case Sort::List: return dice_.among<std::string>({"[1]", "[0, 2]", "[3, 1, 1]"});
    case Sort::Range: return dice_.among<std::string>({"[0..1]", "[1..3]", "[2..1]"});
    case Sort::Text: return dice_.among<std::string>({R"("")", R"("a")", R"("1")", R"("-é")"});
    case Sort::Decimal: return dice_.among<std::string>({"0.0", "0.5", "(-1.5)", "2.0"});
    case Sort::Rational: return dice_.among<std::string>({"0r0", "0r1/2", "(-0r2/3)", "0r3"});
    case Sort::RuleRef: return dice_.among<std::string>({"@first", "@second"});
    default: return dice_.among<std::string>({"@twice", "@table"});
  }
}

std::string Generator::use(const Symbol& symbol, int depth) {
  Texts arguments;
  for (const Sort sort : symbol.domain) {
    const std::string argument = term(sort, depth - 1);
    arguments.push_back(symbol.sparse && sort == Sort::Int ? fmt::format("{} * 997", argument)
                                                           : argument);
  }
  return arguments.empty() ? symbol.name : fmt::format("{}({})", symbol.name, join(arguments));
}

/// Variables are preferred to literals, so that most operands are chosen values.
std::string Generator::leaf(Sort sort, int depth) {
  std::vector<Symbol> fitting;
  for (const Symbol& symbol : symbols_) {
    const bool fits = symbol.result == sort || (sort == Sort::Int && symbol.result == Sort::Small);
    if (fits && (depth > -2 || symbol.domain.empty()))
      fitting.insert(fitting.end(), symbol.name[0] == 'v' ? 3 : 1, symbol);
  }
  if (sort == Sort::Agent && inRule_) fitting.insert(fitting.end(), 3, {"self", sort});
  const size_t chanceOfLiteral = sort == Sort::Agent ? asymmetry_ : (keepsBooks_ ? 8 : 20);
  return fitting.empty() || !dice_.percent(100 - chanceOfLiteral)
             ? literal(sort)
             : use(dice_.among(fitting), depth);
}

std::string Generator::scoped(Symbol symbol, const std::function<std::string()>& body) {
  symbols_.push_back(std::move(symbol));
  std::string text = body();
  symbols_.pop_back();
  return text;
}

std::string Generator::binder(int depth, bool chosen,
                              const std::function<std::string(const std::string&)>& body) {
  Sort sort = Sort::Int;
  const auto type = [&](Sort of) { return typeName(sort = of); };
  const auto collection = [&](Sort of) {
    return std::find(sorts_.begin(), sorts_.end(), of) == sorts_.end() ? "[1, 3]"
                                                                       : typed(of, depth - 1);
  };
  Alternatives universes{
      [&] { return type(Sort::Bool); },
      [&] { return type(Sort::Small); },
      [&] { return type(Sort::Color); },
      [&] { return std::string("[-2..1]"); },
      [&] { return fmt::format("[{}..{}]", term(Sort::Small, 0), term(Sort::Small, 1)); },
      [&] { return fmt::format("[{0}..{0} + 1]", leaf(Sort::Int, -2)); },
      [&] { return fmt::format("[1..{} % 5]", term(Sort::Int, 1)); },
      [&] {
        const std::string first = typed(Sort::Int, 1);
        return dice_.percent(risk_ * 3) ? fmt::format("[{}..{}]", first, term(Sort::Int, 1))
                                        : fmt::format("[{} % 3..2]", first);
      },
      [&] { return collection(Sort::List); },
      [&] { return collection(Sort::Range); },
      [&] { return type(chosen ? Sort::Word : Sort::Color); },
      [&] {
        sort = anySort();
        const std::string first = typed(sort, 1);
        return fmt::format("[{}, {}]", first, typed(sort, 0));
      }};
  if (agentCount_ > 1) universes.insert(universes.end(), 5, [&] { return type(Sort::Agent); });
  const std::string universe = pick(universes);
  const std::string name = fresh("v");
  return scoped({name, sort}, [&] { return body(name + " in " + universe); });
}

/// A term whose type is clear without a context.
std::string Generator::typed(Sort sort, int depth) {
  std::string text = term(sort, depth);
  if (text.find("undef") == std::string::npos && text.find("[]") == std::string::npos) return text;
  return fmt::format("(let {0} : {1} = {2} in {0})", fresh("t"),
                     typeName(sort == Sort::Small ? Sort::Int : sort), text);
}

std::string Generator::term(Sort sort, int depth) {
  if (depth <= 0 || !dice_.percent(sort == Sort::Agent ? 15 : 70)) return leaf(sort, depth);
  if (dice_.percent(risk_ / 2))
    return fmt::format("(let {0} : {1} = undef in {0})", fresh("t"), typeName(sort));
  if (!dice_.percent(22)) return operation(sort, depth - 1);
  return pick({
      [&] {
        const std::string condition = term(Sort::Bool, depth - 1);
        const std::string first = typed(sort, depth - 1);
        return fmt::format("(if {} then {} else {})", condition, first, term(sort, depth - 1));
      },
      [&] {
        const Symbol variable{fresh("v"), anySort()};
        const std::string value = typed(variable.result, depth - 1);
        return fmt::format("(let {} = {} in {})", variable.name, value,
                           scoped(variable, [&] { return typed(sort, depth - 1); }));
      },
      [&] {
        if (choices_-- <= 0) return leaf(sort, depth);
        return binder(depth, true, [&](const std::string& head) {
          return fmt::format("(choose {} do {})", head, typed(sort, depth - 1));
        });
      },
  });
}

std::string Generator::infix(Sort sort, int depth, const Texts& operators) {
  const std::string left = typed(sort, depth);
  const std::string symbol = dice_.among(operators);
  const std::string right = term(sort, depth);
  const bool builtin = symbol.size() == 4;
  return builtin ? fmt::format("{}({}, {})", symbol, left, right)
                 : fmt::format("({} {} {})", left, symbol, right);
}

std::string Generator::boolean(int depth) {
  const Texts orders{"<", "<=", ">", ">="};
  return pick({
      [&] {
        return infix(Sort::Int, depth, {"<", "<=", ">", ">=", "=", "!="});
      },
      [&] {
        const std::string operand = typed(Sort::Int, depth);
        const std::string symbol = dice_.among<std::string>({"<", ">", "!="});
        return fmt::format("({} {} {})", operand, symbol, threshold());
      },
      [&] {
        return infix(anySort(), depth, {"=", "!="});
      },
      [&] {
        return infix(Sort::Bool, depth, {"and", "or", "xor", "implies"});
      },
      [&] {
        return infix(Sort::Bool, depth, {"and", "or"});
      },
      [&] { return "(not " + typed(Sort::Bool, depth) + ")"; },
      [&] {
        return infix(Sort::Word, depth,
                     {"<", ">=", "lesu", "less", "leqs", "greu", "gres", "gequ", "geqs", "lequ"});
      },
      [&] {
        const Sort sort = anySort();
        return infix(sort == Sort::Decimal || sort == Sort::Rational ? sort : Sort::Small, depth,
                     orders);
      },
      [&] {
        return "(" + typed(dice_.among<Sort>({Sort::Int, Sort::Word}), depth) + " as Boolean)";
      },
      [&] {
        return binder(depth, false, [&](const std::string& head) {
          return fmt::format("(forall {} holds {})", head, term(Sort::Bool, depth));
        });
      },
      [&] {
        return binder(depth, false, [&](const std::string& head) {
          return fmt::format("(exists {} with {})", head, term(Sort::Bool, depth));
        });
      },
  });
}

/// A value that is used where a comparison has narrowed its range.
std::string Generator::clamped() {
  const std::string name = fresh("c");
  const std::string binding = choices_-- > 0 ? "choose " + name + " in [-2..3] do"
                                             : "let " + name + " = " + typed(Sort::Int, 0) + " in";
  const std::string comparison = dice_.among<std::string>({"<", "<=", ">", ">=", "=", "!="});
  const std::string bound =
      dice_.percent(50) ? std::to_string(dice_.below(3)) : typed(Sort::Int, 0);
  return fmt::format("({0} if {1} {2} {3} then {1} else 5 - {1})", binding, name, comparison,
                     bound);
}

/// A number that the first guess of a width cannot hold.
std::string Generator::threshold() {
  return dice_.among<std::string>({"33", "40", "50", "64", "100", "128", "300", "1000"});
}

/// Arithmetic that is constant, always defined or never defined while its operand is small, and
/// otherwise once that has grown.
std::string Generator::beyondGuess(int depth) {
  const auto scaled = [&] {
    const std::string operand = typed(Sort::Int, depth);
    return fmt::format(
        fmt::runtime(dice_.among<std::string>({"({0} / {1})", "({0} / {1})", "({0} / {1} - 1)",
                                               "(1 - {0} / {1})", "({0} % {1})", "({1} - {0})"})),
        operand, threshold());
  };
  if (!dice_.percent(aim_ == Aim::Undefined ? 70 : risk_ * 3)) return scaled();
  const auto divided = [&] {
    const std::string dividend = dice_.percent(50) ? threshold() : typed(Sort::Int, depth);
    const std::string symbol = dice_.among<std::string>({"/", "%"});
    return fmt::format("({} {} {})", dividend, symbol, scaled());
  };
  return pick({
      divided,
      divided,
      [&] {
        return fmt::format("at([4, 7, 9], {})",
                           dice_.percent(50) ? scaled() : term(Sort::Int, depth));
      },
      [&] {
        const std::string operand = typed(Sort::Int, depth);
        return fmt::format("(({} as Binary'{}) as Integer)", operand, 6 + dice_.below(5));
      },
  });
}

std::string Generator::integer(int depth) {
  if (dice_.percent(keepsBooks_ ? 70 : 8)) return beyondGuess(depth);
  const auto divisor = [&] {
    return dice_.percent(risk_ * 3) ? term(Sort::Int, depth)
                                    : fmt::format("(2 * {} + 1)", term(Sort::Int, depth - 1));
  };
  const auto from = [&](Sort sort) -> std::string {
    const std::string object = typed(sort, depth);
    switch (sort) {
      case Sort::Pair: return "(" + object + ").1";
      case Sort::Record: return "(" + object + ").n";
      case Sort::List:
        return dice_.percent(50) ? "(|" + object + "|)"
                                 : fmt::format("at({}, {})", object,
                                               dice_.percent(risk_ * 4) ? term(Sort::Int, 0) : "1");
      case Sort::Range: return "(|" + object + "|)";
      case Sort::FuncRef:
        return fmt::format("(let {0} = {1} in {0}()({2}))", fresh("t"), object,
                           term(Sort::Int, depth));
      case Sort::Bool:
      case Sort::Word:
      case Sort::Byte:
      case Sort::Decimal: return "(" + object + " as Integer)";
      default: return leaf(Sort::Int, depth);
    }
  };
  return pick({
      [&] {
        return infix(Sort::Int, depth, {"+", "-"});
      },
      [&] {
        return infix(Sort::Int, depth, {"+", "-", "*", "adds", "mulu"});
      },
      [&] {
        const std::string dividend = typed(Sort::Int, depth);
        const std::string symbol = dice_.among<std::string>({"/", "%"});
        return fmt::format("({} {} {})", dividend, symbol, divisor());
      },
      [&] { return "(-" + typed(Sort::Int, depth) + ")"; },
      [&] { return clamped(); },
      [&] { return clamped(); },
      [&] { return from(anySort()); },
      [&] { return from(anySort()); },
      [&] {
        const std::string base = typed(Sort::Int, depth - 1);
        if (dice_.percent(50))
          return fmt::format("{}({})", dice_.among<std::string>({"clz", "clo", "cls"}),
                             word(depth));
        return fmt::format("({} ^ {})", base,
                           dice_.percent(risk_ * 3) ? "(" + leaf(Sort::Int, 0) + " % 4)"
                                                    : "(" + term(Sort::Small, 0) + " + 1)");
      },
  });
}

std::string Generator::word(int depth) {
  const auto operand = [&] { return typed(Sort::Word, depth); };
  return pick({
      [&] {
        return infix(Sort::Word, depth, {"+", "-", "*", "and", "or", "xor", "subs", "muls"});
      },
      [&] {
        return infix(Sort::Word, depth, {"+", "xor"});
      },
      [&] {
        return "(" + dice_.among<std::string>({"not ", "-"}) + operand() + ")";
      },
      [&] {
        const std::string shifted = dice_.among<std::string>({"shl(", "shr(", "ashr("}) + operand();
        return shifted + ", " + typed(dice_.among<Sort>({Sort::Int, Sort::Word}), depth) + ")";
      },
      [&] {
        return "trunc(shr(" + dice_.among<std::string>({"sext(", "zext("}) + operand() +
               ", 5), 1), 3)";
      },
      [&] { return "((" + operand() + " as Binary'2) as Binary'3)"; },
      [&] {
        return "(" + typed(dice_.percent(risk_ * 3) ? Sort::Int : Sort::Bool, depth) +
               " as Binary'3)";
      },
  });
}

std::string Generator::operation(Sort sort, int depth) {
  const auto two = [&](const char* form, Sort first, Sort second) {
    const std::string left = typed(first, depth);
    return fmt::format(fmt::runtime(form), left, typed(second, depth));
  };
  switch (sort) {
    case Sort::Bool: return boolean(depth);
    case Sort::Int: return integer(depth);
    case Sort::Small:
      return dice_.percent(risk_ * 5) ? integer(depth)
                                      : fmt::format("(({} % 4 + 4) % 4)", integer(depth));
    case Sort::Word: return word(depth);
    case Sort::Byte:
      if (dice_.percent(40)) return infix(sort, depth, {"+", "-", "and", "xor"});
      return fmt::format("(({}{}) as Binary'8)", typed(Sort::Int, depth),
                         dice_.percent(aim_ == Aim::Undefined ? 90 : risk_ * 3) ? "" : " % 100");
    case Sort::Pair: return two("({}, {})", Sort::Int, Sort::Bool);
    case Sort::Record: return two("(n : {}, c : {})", Sort::Small, Sort::Color);
    case Sort::List:
      return dice_.percent(risk_)
                 ? "[]"
                 : two(dice_.percent(50) ? "[{}, {}]" : "[{0}, 2, {1}]", Sort::Int, Sort::Int);
    case Sort::Range: return two("[{}..{}]", Sort::Small, Sort::Small);
    case Sort::Text:
      if (dice_.percent(40)) return infix(sort, depth, {"+"});
      if (dice_.percent(30))
        return dice_.among<std::string>({"dec(", "hex(", "bin(", "oct("}) +
               typed(Sort::Int, depth) + ")";
      return "(" +
             typed(dice_.among<Sort>({Sort::Int, Sort::Bool, Sort::Color, Sort::Word}), depth) +
             " as String)";
    case Sort::Decimal:
    case Sort::Rational:
      if (dice_.percent(30)) return "(" + typed(Sort::Small, depth) + " as " + typeName(sort) + ")";
      return dice_.percent(20) ? "(-" + typed(sort, depth) + ")"
                               : infix(sort, depth, {"+", "-", "*", "/"});
    default: return leaf(sort, depth);
  }
}

}  // namespace casm::test
