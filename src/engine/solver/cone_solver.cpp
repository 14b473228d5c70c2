// A small CDCL solver for IC3's queries, which are many, easy and mostly about a corner of the
// circuit. It assigns only the cone of a query: gates are functions, so whatever lies outside can
// always be given a value. The idea is GipSAT's (Su et al., arXiv 2501.18612).
#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/solver/clause_matrix.h"
#include "engine/solver/sat.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

using Code = uint32_t;  ///< Twice the variable, plus one if negated.
using ClauseRef = uint32_t;

constexpr ClauseRef kNoClause = 0;

Code codeOf(int literal) {
  return 2 * static_cast<Code>(std::abs(literal) + 1) + (literal < 0 ? 1 : 0);
}
uint32_t variableOf(Code code) { return code >> 1U; }

class ConeSolver final : public SatSolver {
 public:
  ConeSolver() {
    reserve(kSwitch);
    values_[kNever] = -1;
    values_[kNever ^ 1U] = 1;
  }

  void defineVariable(int variable, std::span<const int> operands) override {
    const uint32_t own = variableOf(codeOf(variable));
    reserve(own);
    std::ranges::transform(operands, variables_[own].operands.begin(),
                           [this](int operand) { return variableOf(codeOf(operand)); });
  }

  /// Unlike a definition, any other clause can be false, so every query has to look at it.
  void addClause(std::span<const int> literals) override {
    endQuery();
    addToCone(literals);
    cone_.clear();
    add(literals, kLasting);
  }

  void addDefinition(std::span<const int> literals) override {
    endQuery();
    for (const int literal : literals) reserve(variableOf(codeOf(literal)));
    add(literals, kDefinition);
  }

  bool solve(std::span<const int> assumptions, std::span<const int> constraint) override {
    endQuery();
    core_.clear();
    ++query_;
    if (contradictory_) return false;
    if (learnts_.size() > learntLimit_ || garbage_ > arena_.size() / 2) reduce();
    addToCone(assumptions);
    addToCone(constraint);
    assumptions_.clear();
    if (!constraint.empty() && !addTemporary(constraint)) return false;
    for (const int literal : assumptions) assumptions_.push_back(codeOf(literal));
    nextDecision_ = order_.size();
    const bool satisfiable = search();
    checkpoint(1 + std::exchange(visits_, 0) / kVisitsPerWork);
    return satisfiable;
  }

  int value(int literal) override {
    return codeOf(literal) < values_.size() ? truthOf(values_[codeOf(literal)]) : 0;
  }
  bool failed(int literal) override {
    return std::find(core_.begin(), core_.end(), codeOf(literal)) != core_.end();
  }

 private:
  /// Besides 1, -1 and 0: the value of both literals of a variable outside the cone.
  static constexpr int8_t kOutside = 2;
  static constexpr Code kNever = 0;
  static constexpr uint32_t kSwitch = 1;  ///< The variable that turns the temporary clause on.
  static constexpr uint64_t kVisitsPerWork = 100;
  static constexpr uint32_t kHeader = 2;  ///< A clause is its size, its last use, and its literals.
  /// In place of a last use.
  static constexpr uint32_t kDefinition = 0;
  static constexpr uint32_t kLasting = 1;
  static constexpr size_t kShort = 3;
  static constexpr uint32_t kDeleted = UINT32_MAX;

  struct Watch {
    ClauseRef clause;
    Code blocker;
  };
  struct Occurrence {
    Code first;
    Code second;
    ClauseRef clause;
  };
  struct Variable {
    std::array<uint32_t, 4> operands{};
    uint32_t level = 0;
    ClauseRef reason = kNoClause;
    uint32_t position = 0;  ///< Its latest place in `order_`.
    bool phase = false;
    bool seen = false;
  };

  static int truthOf(int8_t value) { return value == kOutside ? 0 : value; }

  void reserve(size_t variable) {
    if (variable < variables_.size()) return;
    while (variables_.size() <= variable) {
      variables_.emplace_back().position = order_.size();
      order_.push_back(variables_.size() - 1);
    }
    values_.resize(2 * variables_.size(), kOutside);
    watches_.resize(2 * variables_.size());
    occurrences_.resize(2 * variables_.size());
  }

  void setBoth(uint32_t variable, int8_t value) {
    values_[2 * size_t{variable}] = values_[2 * size_t{variable} + 1] = value;
  }

  void open(uint32_t variable) {
    if (values_[2 * size_t{variable}] != kOutside) return;
    setBoth(variable, 0);
    cone_.push_back(variable);
    ++inside_;
  }

  /// It ends at a gate that is assigned at level 0, whose value the other clauses imply.
  void addToCone(std::span<const int> roots) {
    size_t next = cone_.size();
    for (const int root : roots) {
      reserve(variableOf(codeOf(root)));
      open(variableOf(codeOf(root)));
    }
    for (; next < cone_.size(); ++next) {
      for (const uint32_t operand : variables_[cone_[next]].operands) open(operand);
    }
  }

  void endQuery() {
    backtrack(0);
    dropTemporaries();
    // If the temporary clause was false for good, it has turned the switch off.
    if (values_[2 * kSwitch] < 0) {
      setBoth(kSwitch, 0);
      std::erase(trail_, 2 * kSwitch + 1);
      propagated_ = trail_.size();
    }
    for (const uint32_t variable : cone_) {
      if (values_[2 * size_t{variable}] != 0) continue;
      setBoth(variable, kOutside);
      --inside_;
    }
    cone_.clear();
  }

  /// Puts the literals that are not assigned into `learnt_`. False if one is true.
  bool simplify(std::span<const int> literals) {
    learnt_.clear();
    for (const int literal : literals) {
      const int value = truthOf(values_[codeOf(literal)]);
      if (value > 0) return false;
      if (value == 0) learnt_.push_back(codeOf(literal));
    }
    return true;
  }

  void add(std::span<const int> literals, uint32_t kind) {
    if (!simplify(literals)) return;
    if (kind == kLasting) {
      std::ranges::sort(learnt_);
      learnt_.erase(std::unique(learnt_.begin(), learnt_.end()), learnt_.end());
    }
    if (learnt_.size() > 1) {
      attach(learnt_, kind);
    } else if (learnt_.empty()) {
      contradictory_ = true;
    } else {
      imply<true>(learnt_[0], kNoClause);
      contradictory_ = contradictory_ || propagate<true>() != kNoClause;
    }
  }

  std::span<Code> literalsOf(ClauseRef clause) {
    return {&arena_[clause + kHeader], arena_[clause]};
  }

  ClauseRef attach(const std::vector<Code>& literals, uint32_t use) {
    const auto clause = static_cast<ClauseRef>(arena_.size());
    arena_.insert(arena_.end(), {static_cast<uint32_t>(literals.size()), use});
    arena_.insert(arena_.end(), literals.begin(), literals.end());
    if (use <= kLasting && literals.size() <= kShort) {
      const Code third = literals.size() == kShort ? literals[2] : kNever;
      occurrences_[literals[0]].push_back({literals[1], third, clause});
      occurrences_[literals[1]].push_back({literals[0], third, clause});
      if (third != kNever) occurrences_[third].push_back({literals[0], literals[1], clause});
      return clause;
    }
    if (use == kLasting && matrix_.add(literals, clause)) return clause;
    watches_[literals[0]].push_back({clause, literals[1]});
    watches_[literals[1]].push_back({clause, literals[0]});
    return clause;
  }

  bool addTemporary(std::span<const int> constraint) {
    if (!simplify(constraint)) return true;
    if (learnt_.empty()) return false;
    open(kSwitch);
    learnt_.push_back(2 * kSwitch + 1);
    temporaries_.push_back(attach(learnt_, query_));
    assumptions_.push_back(2 * kSwitch);
    return true;
  }

  void dropTemporaries() {
    for (const ClauseRef clause : temporaries_) {
      for (const Code watched : literalsOf(clause).first(2)) {
        std::vector<Watch>& list = watches_[watched];
        *std::find_if(list.rbegin(), list.rend(),
                      [&](const Watch& watch) { return watch.clause == clause; }) = list.back();
        list.pop_back();
      }
      arena_[clause + 1] = kDeleted;
      garbage_ += arena_[clause] + kHeader;
    }
    temporaries_.clear();
  }

  /// Forgets the half of the learnt clauses that has not been used for longest, and compacts.
  void reduce() {
    if (learnts_.size() > learntLimit_) {
      const auto middle = learnts_.begin() + static_cast<ptrdiff_t>(learnts_.size() / 2);
      std::nth_element(learnts_.begin(), middle, learnts_.end(),
                       [this](ClauseRef a, ClauseRef b) { return arena_[a + 1] < arena_[b + 1]; });
      std::for_each(learnts_.begin(), middle,
                    [this](ClauseRef clause) { arena_[clause + 1] = kDeleted; });
      learntLimit_ += 20;
    }
    const std::vector<uint32_t> old = std::exchange(arena_, {0});
    for (std::vector<Watch>& list : watches_) list.clear();
    for (std::vector<Occurrence>& list : occurrences_) list.clear();
    matrix_ = {};
    learnts_.clear();
    garbage_ = 0;
    for (size_t clause = 1; clause < old.size(); clause += kHeader + old[clause]) {
      const std::span literals(&old[clause + kHeader], old[clause]);
      if (old[clause + 1] == kDeleted ||
          std::any_of(literals.begin(), literals.end(),
                      [this](Code code) { return values_[code] == 1; }))
        continue;
      learnt_.clear();
      std::copy_if(literals.begin(), literals.end(), std::back_inserter(learnt_),
                   [this](Code code) { return values_[code] >= 0; });
      const ClauseRef kept = attach(learnt_, old[clause + 1]);
      if (old[clause + 1] > kLasting) learnts_.push_back(kept);
    }
  }

  void assign(Code literal, ClauseRef reason) {
    values_[literal] = 1;
    values_[literal ^ 1U] = -1;
    Variable& variable = variables_[variableOf(literal)];
    variable.level = levels_.size();
    variable.reason = reason;
    trail_.push_back(literal);
  }

  template <bool kAtRoot>
  void imply(Code literal, ClauseRef reason) {
    if (kAtRoot && values_[literal] == kOutside) ++inside_;
    assign(literal, reason);
  }

  void backtrack(size_t level) {
    if (levels_.size() <= level) return;
    for (size_t i = levels_[level]; i < trail_.size(); ++i) {
      setBoth(variableOf(trail_[i]), 0);
      Variable& variable = variables_[variableOf(trail_[i])];
      variable.phase = (trail_[i] & 1U) == 0;
      nextDecision_ = std::max<size_t>(nextDecision_, variable.position + 1);
    }
    trail_.resize(propagated_ = levels_[level]);
    levels_.resize(level);
    matrix_.backtrack(level);
  }

  /// Above level 0, a clause with a literal outside the cone counts as satisfied.
  template <bool kAtRoot>
  ClauseRef propagate() {
    ClauseRef conflict = kNoClause;
    while (conflict == kNoClause && propagated_ < trail_.size()) {
      const Code falsified = trail_[propagated_++] ^ 1U;
      conflict = visitOccurrences<kAtRoot>(falsified);
      if (conflict == kNoClause && matrix_.has(falsified)) conflict = visitMatrix(falsified);
      if (conflict == kNoClause) conflict = visitWatches<kAtRoot>(falsified);
    }
    return conflict;
  }

  /// A short clause is looked at for each of its literals, which takes no branch unless it is unit.
  template <bool kAtRoot>
  ClauseRef visitOccurrences(Code falsified) {
    const int8_t* const values = values_.data();
    const auto valueOf = [=](Code code) { return kAtRoot ? truthOf(values[code]) : values[code]; };
    visits_ += occurrences_[falsified].size();
    for (const auto& [first, second, clause] : occurrences_[falsified]) {
      const int sum = valueOf(first) + valueOf(second);
      if (sum >= 0) continue;
      if (sum == -2) return clause;
      imply<kAtRoot>(values[first] < 0 ? second : first, clause);
    }
    return kNoClause;
  }

  ClauseRef visitMatrix(Code falsified) {
    visits_ += matrix_.cost();
    for (const ClauseRef clause : matrix_.assign(falsified ^ 1U, levels_.size())) {
      Code last = kNever;
      for (const Code literal : literalsOf(clause)) last = values_[literal] < 0 ? last : literal;
      if (last == kNever) return clause;
      if (values_[last] == 0) assign(last, clause);
    }
    return kNoClause;
  }

  template <bool kAtRoot>
  ClauseRef visitWatches(Code falsified) {
    // Stores through other pointers would make the compiler load this again and again.
    const int8_t* const values = values_.data();
    const auto settled = [=](Code literal) {
      return kAtRoot ? values[literal] == 1 : values[literal] > 0;
    };
    std::vector<Watch>& list = watches_[falsified];
    visits_ += list.size();
    Watch* end = list.data() + list.size();
    ClauseRef conflict = kNoClause;
    for (Watch* watch = list.data(); watch != end;) {
      if (settled(watch->blocker)) {
        ++watch;
        continue;
      }
      const ClauseRef clause = watch->clause;
      const std::span<Code> literals = literalsOf(clause);
      const Code other = literals[0] ^ literals[1] ^ falsified;
      if (settled(other)) {
        watch++->blocker = other;
        continue;
      }
      literals[0] = other;
      literals[1] = falsified;
      auto free = literals.begin() + 2;
      while (free != literals.end() && values[*free] < 0) ++free;
      if (free != literals.end()) {
        std::swap(literals[1], *free);
        std::vector<Watch>& target = watches_[literals[1]];
        const Watch moved{clause, other};
        target.push_back(moved);
        *watch = *--end;
      } else if (values[other] < 0) {
        conflict = clause;
        break;
      } else {
        imply<kAtRoot>(other, clause);
        watch++->blocker = other;
      }
    }
    list.erase(list.begin() + (end - list.data()), list.end());
    return conflict;
  }

  bool isImplied(Code literal) {
    const ClauseRef reason = variables_[variableOf(literal)].reason;
    if (reason == kNoClause) return false;
    const std::span<Code> literals = literalsOf(reason);
    return std::all_of(literals.begin(), literals.end(), [this](Code code) {
      return variables_[variableOf(code)].seen || variables_[variableOf(code)].level == 0;
    });
  }

  /// Learns the first-UIP clause into `learnt_`.
  void analyze(ClauseRef conflict) {
    learnt_.assign(1, kNever);
    analyzed_.clear();
    size_t open = 0;
    size_t position = trail_.size();
    for (ClauseRef reason = conflict;;) {
      if (arena_[reason + 1] > kLasting) arena_[reason + 1] = query_;
      for (const Code literal : literalsOf(reason)) {
        Variable& variable = variables_[variableOf(literal)];
        if (variable.seen || variable.level == 0) continue;
        variable.seen = true;
        analyzed_.push_back(variable.position);
        if (variable.level == levels_.size()) {
          ++open;
        } else {
          learnt_.push_back(literal);
        }
      }
      while (!variables_[variableOf(trail_[--position])].seen) {
      }
      if (--open == 0) break;
      reason = variables_[variableOf(trail_[position])].reason;
    }
    learnt_[0] = trail_[position] ^ 1U;
    learnt_.erase(std::remove_if(learnt_.begin() + 1, learnt_.end(),
                                 [this](Code code) { return isImplied(code); }),
                  learnt_.end());
    bumpAnalyzed();
  }

  /// Moves the variables of a conflict to the front of the decision order, keeping their order.
  void bumpAnalyzed() {
    std::sort(analyzed_.begin(), analyzed_.end());
    for (uint32_t& place : analyzed_) place = order_[place];
    if (order_.size() > 2 * variables_.size()) {
      size_t kept = 0;
      for (size_t i = 0; i < order_.size(); ++i) {
        if (variables_[order_[i]].position != i) continue;
        variables_[order_[i]].position = kept;
        order_[kept++] = order_[i];
      }
      order_.resize(nextDecision_ = kept);
    }
    for (const uint32_t variable : analyzed_) {
      variables_[variable].position = order_.size();
      variables_[variable].seen = false;
      order_.push_back(variable);
    }
  }

  /// Collects the assumptions that imply the negation of `failed`.
  void explain(Code failed) {
    core_.push_back(failed);
    if (variables_[variableOf(failed)].level == 0) return;
    variables_[variableOf(failed)].seen = true;
    for (size_t i = trail_.size(); i-- > levels_[0];) {
      Variable& variable = variables_[variableOf(trail_[i])];
      if (!variable.seen) continue;
      if (variable.reason == kNoClause) {
        core_.push_back(trail_[i]);
      } else {
        for (const Code literal : literalsOf(variable.reason))
          variables_[variableOf(literal)].seen |= variables_[variableOf(literal)].level > 0;
      }
      variable.seen = false;
    }
  }

  /// False once the whole cone is assigned.
  bool decide() {
    if (trail_.size() == inside_) return false;
    uint32_t variable = 0;
    while (values_[2 * size_t{variable}] != 0) variable = order_[--nextDecision_];
    levels_.push_back(trail_.size());
    assign(2 * variable + (variables_[variable].phase ? 0 : 1), kNoClause);
    return true;
  }

  /// False if the temporary clause turns out to be unsatisfiable.
  bool learn(ClauseRef conflict) {
    analyze(conflict);
    const auto levelOf = [this](Code code) { return variables_[variableOf(code)].level; };
    const bool temporary = std::any_of(learnt_.begin(), learnt_.end(),
                                       [](Code code) { return variableOf(code) == kSwitch; });
    if (learnt_.size() == 1) {
      backtrack(0);
      if (!temporary) assign(learnt_[0], kNoClause);
      return !temporary;
    }
    std::iter_swap(learnt_.begin() + 1,
                   std::max_element(learnt_.begin() + 1, learnt_.end(),
                                    [&](Code a, Code b) { return levelOf(a) < levelOf(b); }));
    backtrack(levelOf(learnt_[1]));
    const ClauseRef clause = attach(learnt_, query_);
    (temporary ? temporaries_ : learnts_).push_back(clause);
    assign(learnt_[0], clause);
    return true;
  }

  bool search() {
    constexpr size_t kFirstRestart = 100;
    for (size_t conflicts = 0, restart = kFirstRestart;;) {
      const ClauseRef conflict = levels_.empty() ? propagate<true>() : propagate<false>();
      if (conflict != kNoClause) {
        if (levels_.empty()) contradictory_ = true;
        if (contradictory_ || !learn(conflict)) return false;
        if (++conflicts % kFirstRestart == 0)
          checkpoint(1 + std::exchange(visits_, 0) / kVisitsPerWork);
      } else if (conflicts > restart) {
        restart = conflicts + conflicts / 4 + kFirstRestart;
        backtrack(assumptions_.size());
      } else if (levels_.size() < assumptions_.size()) {
        const Code assumption = assumptions_[levels_.size()];
        if (values_[assumption] < 0) {
          explain(assumption);
          return false;
        }
        levels_.push_back(trail_.size());
        if (values_[assumption] == 0) assign(assumption, kNoClause);
      } else if (!decide()) {
        return true;
      }
    }
  }

  std::vector<uint32_t> arena_{0};
  std::vector<std::vector<Watch>> watches_;
  std::vector<std::vector<Occurrence>> occurrences_;
  ClauseMatrix matrix_;
  std::vector<int8_t> values_;
  std::vector<Variable> variables_;
  std::vector<Code> trail_;
  std::vector<size_t> levels_;
  size_t propagated_ = 0;

  bool contradictory_ = false;

  std::vector<uint32_t> cone_;  ///< What only this query has brought inside.
  size_t inside_ = 0;
  uint32_t query_ = kLasting;

  std::vector<uint32_t>
      order_;  ///< The variable to decide first is last. Older places stay for a while.
  size_t nextDecision_ = 0;

  std::vector<ClauseRef> learnts_;
  std::vector<ClauseRef> temporaries_;
  size_t learntLimit_ = 1000;
  size_t garbage_ = 0;
  uint64_t visits_ = 0;
  std::vector<Code> assumptions_;
  std::vector<Code> core_;
  std::vector<Code> learnt_;
  std::vector<uint32_t> analyzed_;
};

}  // namespace

std::unique_ptr<SatSolver> makeConeSolver() { return std::make_unique<ConeSolver>(); }

}  // namespace casm::engine
