#pragma once

#include <functional>
#include <string>
#include <vector>

#include "differential/dice.h"

namespace casm::test {

struct Specimen {
  std::string text;
  /// Terms that read the state. None of them chooses or fails.
  std::vector<std::string> observations;
  /// Whether it uses what the encoder may answer `unknown` to.
  bool mayBeUnsupported = false;
  /// Whether a conflict is what it is made for, so that no invariant should end its runs before.
  bool aimsAtConflict = false;
  /// Whether it is all counters and logs, whose states are too many to try each for long.
  bool onlyKeepsBooks = false;

  /// The rules that matter wait until this term is true, which takes at least `delay` steps.
  std::string begun = "true";
  size_t delay = 0;
  size_t preludeBits = 0;  ///< About the size that an Integer has by then.
};

/// A random well-typed specification with a small state space. Most begin with a prelude, in which
/// Integers grow but little is chosen, so that the oracle can follow them far.
Specimen generate(Dice& dice);

/// A small protocol of agents that are mostly alike.
Specimen generateProtocol(Dice& dice);

/// A few counters and logs, which mostly run for a while and then meet an error.
Specimen generateBookkeeper(Dice& dice);

/// Counters and logs around a loop or a recursion that gets longer with each step.
Specimen generateRecursion(Dice& dice);

/// Counters and logs to add to a specification. They may fail, but change none of its functions.
struct Books {
  std::string definitions;
  std::string advance;  ///< Parallel rules that move the counters, and what follows from them.
  std::string entries;  ///< Parallel rules that write to the tables.
};

/// They may read the term `integer`. Their counters outgrow a first guess within about `steps`.
Books generateBooks(Dice& dice, const std::string& integer, size_t steps);

/// The error that books are drawn to end in. It only shifts the odds.
enum class Aim : uint8_t {
  Anything,
  Undefined,  ///< A place becomes undef.
  Meeting,    ///< The places of two updates come together.
  Amounts,    ///< Two increments of one location differ.
  Assertion,  ///< A table counts too far.
};

class Generator {
 public:
  explicit Generator(Dice& dice, Aim aim = Aim::Anything) : dice_(dice), aim_(aim) {}
  Specimen specimen();
  Specimen bookkeeper(size_t steps);
  Books booksForHost(size_t steps);

 private:
  enum class Sort : uint8_t {
    Bool,
    Int,
    Small,
    Color,
    Word,
    Byte,
    Agent,
    Pair,
    Record,
    List,
    Range,
    Text,
    Decimal,
    Rational,
    RuleRef,
    FuncRef
  };
  using Alternatives = std::vector<std::function<std::string()>>;
  struct Symbol {
    std::string name;
    Sort result;
    std::vector<Sort> domain{};
    bool writable = false;
    bool sparse = false;  ///< Its Integer arguments are spread out, so that it becomes a memory.
  };

  /// In some branch, the variable is known to lie in this range.
  struct Narrowing {
    std::string variable;
    size_t low;
    size_t high;
  };

  static constexpr const char* kTypes =
      "enumeration Color = { Red, Green, Blue }\nusing Small = Integer'[0..3]\n"
      "using Word = Binary'3\n";

  static std::string typeName(Sort sort);
  Sort anySort();
  std::string pick(const Alternatives& alternatives) {
    return alternatives[dice_.below(alternatives.size())]();
  }
  std::string fresh(const char* stem) { return stem + std::to_string(names_++); }

  // terms.cpp
  std::string literal(Sort sort);
  std::string term(Sort sort, int depth);
  std::string leaf(Sort sort, int depth);
  std::string use(const Symbol& symbol, int depth);
  std::string operation(Sort sort, int depth);
  std::string boolean(int depth);
  std::string clamped();
  std::string threshold();
  std::string beyondGuess(int depth);
  std::string integer(int depth);
  std::string word(int depth);
  std::string infix(Sort sort, int depth, const std::vector<std::string>& operators);
  std::string typed(Sort sort, int depth);
  /// "x in UNIVERSE", with x in scope while `body` is made.
  std::string binder(int depth, bool chosen,
                     const std::function<std::string(const std::string&)>& body);
  std::string scoped(Symbol symbol, const std::function<std::string()>& body);

  // prelude.cpp
  /// Returns the definitions, among them the rule `prelude`.
  std::string prelude();
  std::string relayed(const std::string& source, std::vector<std::string>& updates,
                      std::string& definitions);
  /// Parallel updates of a counter that nothing else reads.
  std::string increments();
  std::string incrementsBy(const std::string& location, int64_t total);
  /// Reads of a memory, with indices that branches have narrowed.
  std::string narrowedReads();

  // books.cpp
  void beginBooks();
  Books books(size_t steps);
  void addCounter(Books& books, size_t steps);
  void addGauge(Books& books);
  void addTable(Books& books, Sort index, int depth);
  std::string entries(const Symbol& table, const std::string& amount, int depth);
  std::string place(const Symbol& table);
  std::string narrowingGuard();
  std::string readByCases(const Symbol& table, const std::string& argument);
  std::string wideInvariant(const Symbol& table);

  // generator.cpp
  std::string rule(int depth);
  std::string update(int depth);
  std::string block(int depth, const char* open, const char* close);
  std::string loop(int depth);
  std::string function();
  std::string routines();
  std::string agents();

  Dice& dice_;
  Aim aim_;
  Specimen specimen_;
  std::vector<Sort> sorts_;
  std::vector<Symbol> symbols_;
  std::vector<std::string> calls_;  ///< Rules of one Integer.
  size_t names_ = 0;
  size_t risk_ = 0;       ///< The chance of a construct that often fails.
  size_t asymmetry_ = 0;  ///< The chance of naming a particular agent.
  size_t agentCount_ = 1;
  int choices_ = 0;  ///< How many more may be made; each multiplies the oracle's work.
  bool inRule_ = false;
  bool usesReferences_ = false;
  bool keepsBooks_ = false;
  std::vector<std::string> places_;  ///< Where the latest entries are written.
  std::vector<Narrowing> narrowings_;
  enum class Scene : uint8_t { Plain, Increments, NarrowedReads };
  Scene scene_ = Scene::Plain;
  int64_t tallyStart_ = 0;
};

}  // namespace casm::test
