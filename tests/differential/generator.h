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

class Generator {
 public:
  explicit Generator(Dice& dice) : dice_(dice) {}
  Specimen specimen();

 private:
  enum class Sort : uint8_t {
    Bool,
    Int,
    Small,
    Color,
    Word,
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

  // generator.cpp
  std::string rule(int depth);
  std::string update(int depth);
  std::string block(int depth, const char* open, const char* close);
  std::string loop(int depth);
  std::string function();
  std::string routines();
  std::string agents();

  Dice& dice_;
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
  enum class Scene : uint8_t { Plain, Increments, NarrowedReads };
  Scene scene_ = Scene::Plain;
  int64_t tallyStart_ = 0;
};

}  // namespace casm::test
