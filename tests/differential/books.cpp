// Bookkeeping: counters, values that are worked out from them, and tables that those index. No rule
// needs any of it, so the checker has only the errors that it can cause as a reason to track it.
#include <fmt/core.h>

#include <algorithm>

#include "differential/generator.h"
#include "differential/long_runs.h"
#include "differential/setup.h"
#include "interp/machine.h"
#include "support/text.h"

namespace casm::test {
namespace {

/// Books without counters wait so many steps, or nearly all their errors would come in the first.
constexpr size_t kWait = 2;

std::string hostDefinition(const std::string& integer) {
  return fmt::format("derived hosted -> Integer = {}\n", integer);
}

/// Whether some value is undef after half of the steps and not after all, or the reverse.
bool changesDefinedness(const Books& books, size_t steps) {
  const std::unique_ptr<front::Program> program =
      load(fmt::format("CASM init main\n{}{}rule main = {{ {} }}", hostDefinition("0"),
                       books.definitions, books.advance));
  const front::Selection none;
  interp::RandomOracle oracle(0, true);
  interp::Machine machine(*program, none, oracle);
  std::vector<ptrdiff_t> undefs;
  for (interp::Status status = machine.start(); undefs.size() <= steps; status = machine.step()) {
    if (status != interp::Status::Running) return false;
    undefs.push_back(
        std::ranges::count(machine.updates(), interp::Value(), &interp::Update::value));
  }
  return undefs[(steps + 1) / 2] != undefs[steps];
}

}  // namespace

Books generateBooks(Dice& dice, const std::string& integer, size_t steps) {
  constexpr size_t kMostTries = 40;
  const auto aim = dice.among<Aim>({Aim::Undefined, Aim::Undefined, Aim::Undefined, Aim::Meeting,
                                    Aim::Meeting, Aim::Assertion, Aim::Assertion, Aim::Anything});
  Books books = dice.drawUntil(
      kMostTries, [&] { return Generator(dice, aim).booksForHost(steps); },
      [&](const Books& drawn) {
        return aim != Aim::Undefined || changesDefinedness(drawn, steps);
      });
  books.definitions += hostDefinition(integer);
  return books;
}

Specimen generateBookkeeper(Dice& dice) {
  using front::ViolationKind;
  constexpr size_t kMostTries = 30;
  constexpr size_t kEarly = 3;
  const auto aim = dice.among<Aim>({Aim::Anything, Aim::Anything, Aim::Undefined, Aim::Undefined,
                                    Aim::Meeting, Aim::Meeting, Aim::Meeting, Aim::Assertion,
                                    Aim::Amounts, Aim::Amounts, Aim::Amounts});
  // Most random books fail at once or never. An error that takes time is the one to be overlooked.
  const bool late = dice.percent(aim == Aim::Anything ? 40 : 90);
  const size_t steps =
      late && aim != Aim::Amounts ? dice.among<size_t>({8, 8, 12, 12, 24, 50, 135}) : 6;
  const auto wanted = [&](const Specimen& drawn) {
    if (!late) return true;
    const std::unique_ptr<front::Program> program = load(drawn.text);
    const std::optional<interp::Violation> found =
        runAtRandom(*program, front::Selection::everything(*program), 1,
                    aim == Aim::Amounts ? 4 * steps : steps)
            .violation;
    if (!found || found->step <= kEarly + (aim == Aim::Amounts ? kWait : 0)) return false;
    if (aim == Aim::Meeting || aim == Aim::Amounts) return found->kind == ViolationKind::Conflict;
    return aim != Aim::Undefined || found->kind == ViolationKind::Undefined;
  };
  return dice.drawUntil(
      kMostTries, [&] { return Generator(dice, aim).bookkeeper(steps); }, wanted);
}

/// An argument for the table. Sums of plain reads are favoured, and places near an earlier one.
std::string Generator::place(const Symbol& table) {
  const Sort sort = table.domain[0];
  const auto plain = [&] { return leaf(sort, -2); };
  Alternatives places{plain, plain, plain, [&] { return literal(sort); }};
  if (aim_ == Aim::Amounts || aim_ == Aim::Meeting)
    places.emplace_back([&] { return literal(sort); });
  if (dice_.percent(aim_ == Aim::Amounts ? 15 : 70))
    places.emplace_back([&] { return term(sort, 2); });
  if (sort == Sort::Int || sort == Sort::Byte) {
    places.insert(places.end(), 2, [&] {
      const std::string base = places_.empty() ? plain() : dice_.among(places_);
      return fmt::format("({} + {})", base, term(sort, dice_.percent(30) ? 1 : -2));
    });
  }
  const std::string text = places_.emplace_back(pick(places));
  return table.sparse && sort == Sort::Int ? text + " * 997" : text;
}

/// A test of a small variable, and a note of the range that it leaves.
std::string Generator::narrowingGuard() {
  const std::string variable = leaf(Sort::Small, -2);
  const size_t split = dice_.among<size_t>({2, 2, 1, 3});
  const bool below = dice_.percent(50);
  narrowings_.push_back({variable, below ? 0 : split, below ? split - 1 : 3});
  return fmt::format("{} {} {}", variable, below ? "<" : ">=", split);
}

/// Reads the table case by case, in a way that is right only under an earlier guard.
std::string Generator::readByCases(const Symbol& table, const std::string& argument) {
  std::vector<Narrowing> fitting = narrowings_;
  std::erase_if(fitting, [&](const Narrowing& known) { return known.variable != argument; });
  if (fitting.empty()) return fmt::format("{}({})", table.name, argument);
  const Narrowing known = dice_.among(fitting);
  std::string text = fmt::format("{}({})", table.name, known.low);
  for (size_t value = known.low + 1; value <= known.high; ++value)
    text = fmt::format("(if {0} = {1} then {2}({1}) else {3})", argument, value, table.name, text);
  return text;
}

/// Updates of one table that may meet. If there is an `amount`, most of them add it.
std::string Generator::entries(const Symbol& table, const std::string& amount, int depth) {
  if (depth > 0 && dice_.percent(aim_ == Aim::Amounts && narrowings_.empty() ? 100 : 50)) {
    const std::string guard =
        table.domain[0] == Sort::Small && dice_.percent(narrowings_.empty() ? 70 : 25)
            ? narrowingGuard()
            : term(Sort::Bool, dice_.percent(30) ? 1 : 0);
    const std::string first = entries(table, amount, depth - 1);
    return fmt::format(fmt::runtime(dice_.among<std::string>(
                           {"{{ if {} then {} else {} }}", "{{ {{ if {} then {} }} {} }}",
                            "{{ {{ if {} then {} }} {} }}", "{{| {{ if {} then {} }} {} |}}"})),
                       guard, first, entries(table, amount, depth - 1));
  }
  places_.clear();
  std::vector<std::string> updates;
  const bool several = dice_.percent(aim_ == Aim::Meeting || aim_ == Aim::Amounts ? 90 : 25);
  for (size_t count = several ? 2 + dice_.below(6) / 5 : 1; count > 0; --count) {
    const std::string argument = place(table);
    const std::string location = fmt::format("{}({})", table.name, argument);
    if (amount.empty() || dice_.percent(3)) {
      updates.push_back(location + " := " + term(table.result, 1));
      continue;
    }
    const std::string base = dice_.percent(30) ? readByCases(table, argument) : location;
    updates.push_back(fmt::format("{} := {} + {}", location, base,
                                  dice_.percent(5) ? term(Sort::Int, 1) : amount));
    if (dice_.percent(aim_ == Aim::Assertion ? 70 : risk_))
      updates.push_back(fmt::format("assert({} < {})", location, dice_.among<int>({7, 12, 40})));
  }
  return "{ " + join(updates, "\n") + " }";
}

void Generator::addCounter(Books& books, size_t steps) {
  const std::string name = fresh("count");
  // It gets about so far within the steps. The first guess holds 31.
  const size_t stride = std::max<size_t>(1, dice_.among<size_t>({8, 70, 150, 400}) / steps);
  books.definitions += fmt::format("function {} : -> Integer = {{ {} }}\n", name, dice_.below(2));
  const auto by = [&](const char* symbol) { return fmt::format("{} {}", symbol, stride); };
  const std::string change =
      pick({[&] { return by("+"); }, [&] { return by("+"); }, [&] { return by("+"); },
            [&] { return by("-"); }, [&] { return "+ " + term(Sort::Int, 1); },
            [&] { return steps > 30 ? by("+") : "* 2 + 1"; }});
  books.advance += fmt::format("{0} := {0} {1}\n", name, change);
  symbols_.push_back({name, Sort::Int, {}, true});
}

void Generator::addGauge(Books& books) {
  const Symbol gauge{
      fresh("gauge"),
      dice_.among<Sort>({Sort::Int, Sort::Int, Sort::Int, Sort::Int, Sort::Byte, anySort()}),
      {},
      true};
  const std::string value = operation(gauge.result, dice_.percent(30) ? 1 : 0);
  // If it is right from the start, a guess can make it look constant.
  books.definitions +=
      fmt::format("function {} : -> {} = {{ {} }}\n", gauge.name, typeName(gauge.result),
                  dice_.percent(aim_ == Aim::Meeting ? 80 : 20) ? value : literal(gauge.result));
  books.advance += gauge.name + " := " + value + "\n";
  // Several times, since it is meant to be read.
  symbols_.insert(symbols_.end(), 3, gauge);
}

void Generator::addTable(Books& books, Sort index, int depth) {
  const bool counts = dice_.percent(aim_ == Aim::Amounts || aim_ == Aim::Assertion ? 95 : 15);
  Symbol table{fresh("log"), counts ? Sort::Int : anySort(), {index}, true};
  table.sparse = index == Sort::Int && dice_.percent(counts ? 60 : 10);
  books.definitions +=
      fmt::format("function {} : {} -> {}", table.name, typeName(index), typeName(table.result));
  if (counts || dice_.percent(50))
    books.definitions += " defined { " + (counts ? "0" : literal(table.result)) + " }";
  if (dice_.percent(25)) {
    const std::string argument = literal(index);
    books.definitions += fmt::format(" = {{ ({}) -> {} }}", argument, literal(table.result));
  }
  books.definitions += "\n";
  books.entries += entries(table, counts ? std::to_string(1 + dice_.below(2)) : "", depth) + "\n";
  symbols_.push_back(table);
}

void Generator::beginBooks() {
  sorts_ = {Sort::Bool, Sort::Bool, Sort::Int, Sort::Int, Sort::Int, Sort::Small, Sort::Byte};
  keepsBooks_ = true;
  risk_ = aim_ == Aim::Anything ? dice_.among<size_t>({0, 3, 12}) : 0;
}

Books Generator::books(size_t steps) {
  Books books;
  for (size_t count = dice_.percent(25) ? 2 : 1; count > 0; --count) addCounter(books, steps);
  for (size_t count = dice_.among<size_t>({1, 1, 1, 1, 1, 2, 2, 0}); count > 0; --count)
    addGauge(books);
  for (size_t count = dice_.percent(15) ? 2 : 1; count > 0; --count) {
    Sort index = dice_.percent(25) ? symbols_.back().result : Sort::Int;
    if (symbols_.back().result == Sort::Byte) index = Sort::Byte;
    addTable(books, index, dice_.percent(20) ? 1 : 0);
  }
  if (dice_.percent(aim_ == Aim::Anything ? 60 : 3)) books.entries += "{ " + rule(2) + " }\n";
  return books;
}

Books Generator::booksForHost(size_t steps) {
  beginBooks();
  if (dice_.percent(50)) symbols_.push_back({"hosted", Sort::Int});
  Books result = books(steps);
  result.definitions = kTypes + result.definitions;
  return result;
}

/// One quantifier for several ranges, of which some are too wide to try each instance.
std::string Generator::wideInvariant(const Symbol& table) {
  const std::string body = scoped({"v", Sort::Int}, [&] {
    const std::string usual = dice_.percent(70)
                                  ? fmt::format("{0}(v) = {0}(-99999)", table.name)
                                  : fmt::format("{}(v) != {}", table.name, term(table.result, 0));
    return dice_.percent(25) ? usual + " or " + term(Sort::Bool, 1) : usual;
  });
  std::vector<std::string> calls;
  for (size_t count = 2 + dice_.below(2); count > 0; --count) {
    const int first = dice_.among<int>({-5, 4, 16, 100, 4'000'000});
    const bool wide = dice_.percent(50);

    const int length = wide ? dice_.among<int>({70'000, 5'000'000}) : dice_.among<int>({3, 15});
    calls.push_back(fmt::format("clear({}, {})", first, first + length));
  }
  return fmt::format(
      "derived clear(low : Integer, high : Integer) -> Boolean = {}\ninvariant wide = {}\n",
      dice_.percent(50) ? "forall v in [low..high] holds " + body
                        : "not (exists v in [low..high] with not (" + body + "))",
      join(calls, " and "));
}

Specimen Generator::bookkeeper(size_t steps) {
  beginBooks();
  std::string text = std::string("CASM init main\n") + kTypes;
  const auto input = [&](const char* type, Sort sort) {
    symbols_.push_back({fresh("input"), sort});
    text += fmt::format("[in] function {} : -> {}\n", symbols_.back().name, type);
  };
  // Without counters, all the interest is in where the updates of a small table go.
  const bool counts = aim_ != Aim::Amounts;
  if (!counts || dice_.percent(30)) input("Boolean", Sort::Bool);
  if (!counts || dice_.percent(15)) input("Small", Sort::Small);
  if (counts && dice_.percent(15)) input("Integer'[0..9999999]", Sort::Int);
  if (dice_.percent(aim_ == Aim::Anything ? 40 : 5)) {
    choices_ = 1;
    const Symbol coin{"some", anySort()};
    text += binder(1, true, [&](const std::string& head) {
      return fmt::format("derived some -> {} = choose {} do {}\n", typeName(coin.result), head,
                         term(coin.result, 1));
    });
    symbols_.push_back(coin);
    choices_ = 0;
  }
  const size_t firstOwn = symbols_.size();
  Books kept = counts ? books(steps) : Books{};
  if (!counts) {
    addTable(kept, Sort::Small, 2);
    kept.definitions += fmt::format("function waiting : -> Small = {{ {} }}\n", kWait);
    kept.entries = "if waiting > 0 then waiting := waiting - 1 else " + kept.entries;
  }
  text += kept.definitions + "rule main = {\n" + kept.advance + kept.entries + "}\n";
  const Symbol table = symbols_.back();
  if (table.domain[0] == Sort::Int && dice_.percent(aim_ == Aim::Anything ? 40 : 3))
    text += wideInvariant(table);
  for (size_t i = firstOwn; i < symbols_.size(); ++i) {
    if (symbols_[i].domain.empty() && dice_.percent(8))
      specimen_.observations.push_back(symbols_[i].name);
  }
  specimen_.text = std::move(text);
  specimen_.delay = steps;
  specimen_.onlyKeepsBooks = true;
  return specimen_;
}

}  // namespace casm::test
