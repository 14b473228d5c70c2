#include "differential/generator.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "support/text.h"

namespace casm::test {

Specimen generate(Dice& dice) { return Generator(dice).specimen(); }

std::string Generator::typeName(Sort sort) {
  static constexpr std::array kNames = {"Boolean",
                                        "Integer",
                                        "Small",
                                        "Color",
                                        "Word",
                                        "Binary'8",
                                        "Agent",
                                        "(Integer, Boolean)",
                                        "(n : Small, c : Color)",
                                        "List< Integer >",
                                        "Range< Integer >",
                                        "String",
                                        "Decimal",
                                        "Rational",
                                        "RuleRef< Integer -> Void >",
                                        "FuncRef< Integer -> Integer >"};
  return kNames[static_cast<size_t>(sort)];
}

Generator::Sort Generator::anySort() { return dice_.among(sorts_); }

std::string Generator::update(int depth) {
  std::vector<Symbol> targets;
  std::copy_if(symbols_.begin(), symbols_.end(), std::back_inserter(targets),
               [](const Symbol& symbol) { return symbol.writable; });
  const Symbol target = dice_.among(targets);
  if (target.domain.size() == 1 && dice_.percent(10))
    return entries(target, target.result == Sort::Int && dice_.percent(50) ? "1" : "", 0);
  const std::string location = use(target, dice_.among<int>({1, 1, 2, 3}));
  std::string value = term(target.result, std::min(depth + 1, 3));
  // Products of the state would soon be too wide for any solver.
  if (target.result == Sort::Int &&
      (dice_.percent(50) || value.find_first_of("*^m") != std::string::npos))
    value += " % 11";
  return location + " := " + value;
}

std::string Generator::block(int depth, const char* open, const char* close) {
  std::string text = open;
  for (size_t parts = 2 + dice_.below(2); parts > 0; --parts) text += "\n" + rule(depth - 1);
  return text + "\n" + close;
}

std::string Generator::loop(int depth) {
  const std::string counter = fresh("i");
  std::string count = term(Sort::Int, 1);
  if (!dice_.percent(risk_)) count += " % " + dice_.among<std::string>({"3", "7"});
  const int choices = std::exchange(choices_, std::min(choices_, 0));
  const std::string invariant =
      dice_.percent(20) ? fmt::format("\n//@ loop_invariant {} < 5;\n", counter) : "";
  const std::string body = scoped({counter, Sort::Int}, [&] { return rule(depth - 1); });
  choices_ = choices;
  return fmt::format(
      fmt::runtime(dice_.percent(50) ? "local {0} : -> Integer = {{ {1} }} in {3} while {0} > 0 do "
                                       "{{| {2}\n{0} := {0} - 1 |}}"
                                     : "local {0} : -> Integer = {{ {1} }} in {3} iterate if {0} > "
                                       "0 then {{ {2}\n{0} := {0} - 1 }}"),
      counter, count, body, invariant);
}

std::string Generator::rule(int depth) {
  if (depth <= 0) return update(0);
  const auto inner = [&] { return "{ " + rule(depth - 1) + " }"; };
  const auto choose = [&] {
    if (choices_-- <= 0) return rule(depth - 1);
    return binder(1, true, [&](const std::string& head) {
      return "choose " + head + " do " + rule(depth - 1);
    });
  };
  const auto branch = [&] {
    const std::string text = "if " + term(Sort::Bool, 2) + " then ";
    const std::string first = inner();
    return text + first + (dice_.percent(60) ? " else " + rule(depth - 1) : "");
  };
  const auto sequence = [&] { return block(depth, "{|", "|}"); };
  return pick({
      [&] { return update(depth); },
      choose,
      choose,
      branch,
      branch,
      sequence,
      sequence,
      [&] { return block(depth, "{", "}"); },
      [&] {
        const Sort sort = anySort();
        std::string text = "case " + typed(sort, 1) + " of {";
        for (size_t labels = 1 + dice_.below(3); labels > 0; --labels) {
          text += "\n" + (dice_.percent(10) ? "undef" : term(sort, 0)) + " : ";
          text += inner();
        }
        return text + (dice_.percent(50) ? "\ndefault : " + inner() : "") + "\n}";
      },
      [&] {
        const int choices = std::exchange(choices_, choices_ - 2);
        std::string text = binder(1, false, [&](const std::string& head) {
          const std::string filter = dice_.percent(50) ? " with " + term(Sort::Bool, 1) : "";
          return "forall " + head + filter + " do " + rule(depth - 2);
        });
        choices_ = choices - 1;
        return text;
      },
      [&] {
        const Symbol variable{fresh("v"), anySort()};
        const std::string value = term(variable.result, 2);
        return fmt::format("let {} : {} = {} in {}", variable.name, typeName(variable.result),
                           value, scoped(variable, [&] { return rule(depth - 1); }));
      },
      [&] {
        if (calls_.empty()) return update(depth);
        if (usesReferences_ && calls_.size() > 1 && dice_.percent(60)) {
          const std::string target = typed(Sort::RuleRef, 1);
          return fmt::format("let {0} = {1} in {0}()({2})", fresh("t"), target, term(Sort::Int, 1));
        }
        const std::string callee = dice_.among(calls_);
        const std::string call = fmt::format("{}({})", callee, term(Sort::Int, 1));
        return dice_.percent(25)
                   ? fmt::format("let {} = {} in {}", fresh("t"), call, rule(depth - 1))
                   : call;
      },
      [&] {
        return pick({
            [&] { return loop(depth); },
            [&] {
              const Symbol local{fresh("l"), anySort(), {Sort::Small}, true};
              const std::string head =
                  fmt::format("local {} : Small -> {} defined {{ {} }} in ", local.name,
                              typeName(local.result), literal(local.result));
              return head + scoped(local, sequence);
            },
            [&] {
              return dice_.percent(risk_ * 4) ? "assert(" + term(Sort::Bool, 2) + ")"
                                              : "println(" + term(Sort::Text, 2) + ")";
            },
            [&] {
              if (keepsBooks_) return update(depth);
              const std::string agent = agentCount_ > 1 ? term(Sort::Agent, 0) : "self";
              return fmt::format("program({}) := {}", agent,
                                 dice_.among<std::string>({"@main", "@other", "@other", "undef"}));
            },
        });
      },
  });
}

std::string Generator::function() {
  Symbol symbol{fresh("f"), anySort()};
  const std::vector<Sort> indices{Sort::Small, Sort::Bool, Sort::Int, Sort::Color, anySort()};
  const size_t arity = dice_.among<size_t>({0, 0, 0, 1, 1, 2});
  for (size_t i = 0; i < arity; ++i)
    symbol.domain.push_back(agentCount_ > 1 && dice_.percent(70) ? Sort::Agent
                                                                 : dice_.among(indices));
  symbol.sparse = dice_.percent(60);
  const bool finite =
      symbol.result == Sort::Bool || symbol.result == Sort::Color || symbol.result == Sort::Small;
  const bool arbitrary = finite && !symbols_.empty() && dice_.percent(30);
  const bool input = arbitrary && dice_.percent(50);
  symbol.writable = !input;
  std::vector<std::string> domain;
  std::vector<std::string> someKey;
  for (const Sort sort : symbol.domain) {
    domain.push_back(typeName(sort));
    someKey.push_back(sort == Sort::Int && symbol.sparse ? "997" : literal(sort));
  }
  std::string text =
      fmt::format("{}function {} : {} -> {}", arbitrary ? (input ? "[in] " : "[symbolic] ") : "",
                  symbol.name, join(domain, " * "), typeName(symbol.result));
  if (!arbitrary && !dice_.percent(risk_ * 2))
    text += " defined { " + literal(symbol.result) + " }";
  const std::string key = arity == 0 ? "" : "(" + join(someKey) + ")";
  if (!input && dice_.percent(agentCount_ > 1 ? asymmetry_ : 35)) {
    choices_ = 1;
    text += fmt::format(" = {{ {}{} }}", arity == 0 ? "" : key + " -> ", term(symbol.result, 1));
  }
  // What no property reads has to be tracked only for the errors that it can cause.
  if (!input && (specimen_.observations.empty() || !dice_.percent(30)))
    specimen_.observations.push_back(symbol.name + key);
  symbols_.push_back(symbol);
  return text + "\n";
}

std::string Generator::routines() {
  choices_ = 0;
  const auto withParameter = [&](const std::function<std::string()>& body) {
    return scoped({"v", Sort::Int}, body);
  };
  std::string text = "derived twice(v : Integer) -> Integer = " + withParameter([&] {
                       const bool references = std::exchange(usesReferences_, false);
                       const std::vector<Sort> sorts = sorts_;
                       std::erase(sorts_, Sort::FuncRef);
                       std::string body =
                           dice_.percent(30)
                               ? fmt::format("if v <= 0 or v > 6 then 1 else {} + twice(v - 1)",
                                             term(Sort::Int, 0))
                               : term(Sort::Int, 2);
                       sorts_ = sorts;
                       usesReferences_ = references;
                       return body;
                     });
  symbols_.push_back({"twice", Sort::Int, {Sort::Int}});
  choices_ = dice_.percent(25) ? 1 : 0;
  const Symbol derived{"some", anySort()};
  text +=
      fmt::format("\nderived some -> {} = {}\n", typeName(derived.result), term(derived.result, 2));
  symbols_.push_back(derived);
  inRule_ = true;
  choices_ = 0;
  for (const char* name : {"first", "second"}) {
    text += withParameter([&] {
      std::string contracts =
          dice_.percent(risk_) ? "//@ requires " + term(Sort::Bool, 1) + ";\n" : "";
      if (dice_.percent(risk_ * 2))
        contracts += fmt::format("//@ ensures {0} = old({0}) or {1};\n",
                                 dice_.among(specimen_.observations), term(Sort::Bool, 1));
      return contracts + fmt::format("rule {}(v : Integer) = {}\n", name, rule(1));
    });
    calls_.emplace_back(name);
  }
  choices_ = 1;
  const auto afterPrelude = [&](const std::string& body) {
    return fmt::format("if not {} then prelude else {}\n", specimen_.begun, body);
  };
  text += "rule other = " + afterPrelude(rule(2));
  choices_ = 2;
  const auto body = [&](int depth) {
    return binder(1, true,
                  [&](const std::string& head) { return "choose " + head + " do " + rule(depth); });
  };
  std::string main = body(scene_ == Scene::Plain ? 3 : 0);
  if (scene_ != Scene::Plain)
    main = fmt::format("{{ {}\n{} }}", main,
                       scene_ == Scene::Increments ? increments() : narrowedReads());
  inRule_ = false;
  return text + "rule main = " + afterPrelude(main);
}

std::string Generator::agents() {
  const size_t form = dice_.among<size_t>({0, 0, 1, 2, 2});
  if (form == 0) return "CASM init main\n";
  agentCount_ = form == 1 ? 2 : 2 + dice_.below(3);
  asymmetry_ = dice_.among<size_t>({0, 3, 30});
  sorts_.insert(sorts_.end(), 2, Sort::Agent);
  std::vector<std::string> programs;
  for (size_t agent = 0; agent < agentCount_; ++agent) {
    if (agent == 0 || !dice_.percent(asymmetry_))
      programs.push_back(
          fmt::format("({}) -> @{}", agent, dice_.percent(asymmetry_) ? "other" : "main"));
  }
  return fmt::format("{}CASM\nusing Agent = Integer'[0..{}]\ninit {{ {} }}\n",
                     form == 1 ? "" : "[asynchronous] ", agentCount_ - 1, join(programs));
}

Specimen Generator::specimen() {
  sorts_ = {Sort::Bool, Sort::Int, Sort::Int, Sort::Small, Sort::Color, Sort::Word};
  for (size_t more = dice_.below(4); more > 0; --more) {
    const auto sort = static_cast<Sort>(static_cast<size_t>(Sort::Pair) + dice_.below(9));
    sorts_.insert(sorts_.end(), 2, sort);
    usesReferences_ = usesReferences_ || sort == Sort::RuleRef;
    specimen_.mayBeUnsupported =
        specimen_.mayBeUnsupported || sort == Sort::Decimal || sort == Sort::Rational;
  }
  if (dice_.percent(15)) sorts_.push_back(Sort::Byte);
  risk_ = dice_.among<size_t>({0, 0, 3, 12});
  std::string text = agents() + kTypes;
  text += "[static] function table : Integer -> Integer defined { 2 } = { (0) -> 3, (1) -> -1 }\n";
  for (size_t count = 2 + dice_.below(4); count > 0; --count) text += function();
  scene_ = dice_.among<Scene>({Scene::Plain, Scene::Plain, Scene::Plain, Scene::Plain, Scene::Plain,
                               Scene::Plain, Scene::Increments, Scene::NarrowedReads});
  text += prelude();
  text += routines();
  choices_ = dice_.percent(10) ? 1 : 0;
  const auto claim = [&] {
    const std::string first = term(Sort::Bool, 2);
    return fmt::format("if {} then {} or {} else true", specimen_.begun, first,
                       term(Sort::Bool, 1));
  };
  if (dice_.percent(25)) text += "invariant random = " + claim() + "\n";
  if (dice_.percent(15)) text += "//@ assume " + claim() + ";\n";
  specimen_.text = std::move(text);
  return specimen_;
}

}  // namespace casm::test
