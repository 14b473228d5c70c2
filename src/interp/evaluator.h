#pragma once

#include <functional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "front/loader.h"
#include "interp/observer.h"
#include "interp/oracle.h"
#include "interp/store.h"
#include "interp/trail.h"
#include "interp/violation.h"

namespace casm::interp {

/// Evaluates terms and executes rules on a state. Throws Violation and LimitExceeded; after
/// either, only `restore` makes it usable for further steps.
class Evaluator {
 public:
  Evaluator(const front::Program& program, Oracle& oracle);

  void initialize(const front::Definition& function);
  /// Fixes the `defined` values. Until then they follow the static functions that they read.
  void settleDefaults();
  /// Adds an agent's updates to those of the step.
  void move(const Value& agent, const front::Definition& rule);
  std::vector<Update> commit() { return log_.commit(); }
  /// What a step had collected when it failed. Later updates of a location override earlier ones.
  const std::vector<Update>& pendingUpdates() const { return log_.pending(); }
  /// With `triesEach`, no instance stands for a quantifier.
  Value evaluateProperty(const front::Definition& property, bool triesEach = false);
  /// What the last property owes to chosen instances.
  struct Instances {
    const front::Term* quantifier = nullptr;  ///< The last that took one.
    BigInt passedOver = 1;      ///< At most so many instances would have to be tried instead.
    bool mayHideError = false;  ///< Only worked out for assumptions and goals.
  };
  const Instances& instances() const { return instances_; }
  Value evaluateAlone(const front::Term& term, uint32_t frameSize);
  /// A function or a derived, in the present state or in the one that was remembered.
  Value apply(const front::Definition& callee, std::span<const Value> arguments, bool before);
  /// Adds the present state to the trail.
  void extend(Trail& trail);
  /// Keeps the state before these updates, with its inputs, for `old` in formulas and for
  /// refinement.
  void rememberStateBefore(const std::vector<Update>& updates);

  /// Choices now belong to `step`, and inputs to `state`.
  void setClock(size_t step, size_t state);
  void forgetInputs();
  const Table& table(const front::Definition& function) const {
    return tables_[function.id].front();
  }
  /// The value of a location in the state, which may ask the oracle.
  Value lookUp(const front::Definition& function, std::span<const Value> arguments);
  Cell& impose(const front::Definition& function, std::span<const Value> arguments,
               const Value& value);

  struct Snapshot {
    std::vector<std::pair<Cell*, Value>> cells;
    bool operator==(const Snapshot&) const = default;
    size_t hash() const;
  };
  Snapshot snapshot() const;
  /// Of the state that was remembered.
  Snapshot snapshotBefore() const;
  void restore(const Snapshot& snapshot);

  Observer* observer = nullptr;
  bool traceTerms = false;
  /// Where it gives a value, that stands in for a location that has not been set.
  std::function<std::optional<Value>(const front::Definition&, std::span<const Value>)> elsewhere;

 private:
  using Term = front::Term;
  using Rule = front::Rule;
  class Frame;

  // terms.cpp
  Value evaluate(const Term& term);
  Value compute(const Term& term);
  Value literal(const Term& term);
  Value read(const Term& term, const front::Definition& function, size_t firstArgument);
  Value call(const Term& term, const front::Definition& callee, size_t firstArgument);
  Value callIndirectly(const Term& term);
  Value builtin(const Term& term);
  Value quantify(const Term& term);
  bool takesOneInstance(const Term& quantifier, const Universe& values);
  void noteInstance(const Term& quantifier, const Universe& values);
  Value evaluateInstance(const Term& quantifier, const Universe& values);
  Value before(const Term& term);
  bool condition(const Term& term);
  Universe universe(const Term& term);
  bool choose(const std::vector<front::Variable>& variables, const Term& universe,
              const Rule* fair = nullptr);
  void forEach(const std::vector<front::Variable>& variables, const Term& universe,
               const Universe& values, const std::function<void()>& body);
  void bindEach(const std::vector<front::Variable>& variables, size_t count, const Universe& values,
                const std::function<void()>& body);
  void bind(const front::Variable& variable, Value value, front::Span span);
  /// Leaves the arguments on the stack, and returns where they begin.
  size_t pushArguments(const std::vector<front::TermPtr>& arguments, size_t first,
                       const front::Definition& callee);

  // formulas.cpp
  Formula unfold(const Term& term, std::vector<bool>& leaves);
  Value previous(const Term& term);
  Value lookBack(const front::Definition& function, std::span<const Value> arguments);

  // rules.cpp
  void execute(const Rule& rule);
  void executeBody(const front::Definition& rule);
  void executeCase(const Rule& rule);
  void executeLet(const Rule& rule);
  void executeLocal(const Rule& rule);
  void executeLoop(const Rule& rule);
  void executeUpdate(const Rule& rule);
  void runInitializers(const front::Definition& function, size_t start);
  void write(const front::Definition& function, size_t base, Value value, front::Span span);
  void joinParallel(size_t start, size_t part);
  void requireContracts(const std::vector<front::TermPtr>& terms, std::string_view what);

  // evaluator.cpp
  void begin(Actor actor, uint32_t frameSize);
  Cell& cellAt(const front::Definition& function, std::span<const Value> arguments);
  Value fallback(const front::Definition& function);
  void requireInRange(const Value& value, const front::Type& type, front::Span span) const {
    if (type.containsBounds && !inRange(value, type)) outOfRange(value, type, span);
  }
  [[noreturn]] void outOfRange(const Value& value, const front::Type& type, front::Span span) const;
  void work(front::Span span);
  std::span<const Value> stackFrom(size_t base) const { return std::span(stack_).subspan(base); }

  const front::Program& program_;
  Oracle& oracle_;
  /// By definition. A local function has one table for each activation.
  std::vector<std::vector<Table>> tables_;
  UpdateLog log_;
  std::vector<Value> stack_;
  size_t frame_ = 0;
  size_t depth_ = 0;
  Actor actor_;
  size_t step_ = 0;
  size_t state_ = 0;
  size_t bindingStart_ = 0;   ///< The update set that a rule called from a term joins.
  size_t contractStart_ = 0;  ///< The update set that `old` hides.
  bool insideOld_ = false;
  bool looksBack_ = false;
  bool triesEach_ = false;
  Instances instances_;
  /// The locations that may have been different in the state before; nothing if never set or read.
  std::unordered_map<const Cell*, std::optional<Value>> stateBefore_;
  uint64_t work_ = 0;
  uint64_t choices_ = 0;
  size_t locations_ = 0;
};

/// The front end's loader, with this interpreter for the sizes of types.
front::Loaded load(const front::LoadRequest& request);

}  // namespace casm::interp
