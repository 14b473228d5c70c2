#include <fmt/core.h>

#include <array>
#include <memory>
#include <numeric>
#include <optional>
#include <unordered_set>
#include <utility>

#include "engine/solvers/circuit/applications.h"
#include "engine/solvers/circuit/blaster.h"
#include "engine/solvers/circuit/circuit.h"
#include "engine/solvers/sat/sat.h"
#include "engine/solvers/word_solver.h"

namespace casm::engine {
namespace {

/// How far the solver looks into calls, and into the wide words that they take.
enum class Calls : uint8_t { Abstract, Uninterpreted, Refined, Unfolded };

class BitSolver final : public WordSolver {
 public:
  BitSolver(const ir::TermTable& terms, const Options& options, Calls calls)
      : terms_(terms),
        calls_(calls),
        applications_(aig_),
        blaster_(terms, aig_, calls == Calls::Unfolded ? nullptr : &applications_),
        sat_(makeCadical(SatUse::FewHardQueries)),
        cnf_(aig_, *sat_, options.uses(Reduction::CutMapping)) {}

  void require(ir::Term condition) override {
    if (condition != ir::kTrue) required_.push_back(condition);
  }

  void expect(const std::vector<ir::Term>& terms) override {
    for (const ir::Term term : terms) {
      if (!terms_.node(term).isArray) blaster_.word(term);
    }
  }

  bool satisfiable(ir::Term assumption) override {
    const Lit assumed = blaster_.lit(assumption);
    if (assumed == kOff) return false;
    while (solve(assumed)) {
      if (calls_ == Calls::Abstract || calls_ == Calls::Unfolded) return true;
      if (applications_.equalities().tieToBits()) continue;
      if (calls_ == Calls::Uninterpreted ||
          !applications_.refine([this](Lit bit) { return holds(bit); }))
        return true;
    }
    return false;
  }

  std::optional<BigInt> value(ir::Term term) override {
    if (!blaster_.knows(term)) return std::nullopt;
    return decodeWord(blaster_.word(term), terms_.range(term),
                      [this](Lit bit) { return holds(bit); });
  }

  std::string size() const override {
    return fmt::format("{} gates, {} variables", aig_.size(), cnf_.variableCount());
  }

 private:
  bool solve(Lit assumed) {
    std::vector<Lit> units;
    for (const ir::Term condition : std::exchange(required_, {}))
      units.push_back(blaster_.lit(condition));
    for (const Lit valid : blaster_.takeRangeConditions()) units.push_back(valid);
    for (const Lit consistent : applications_.takeConditions()) units.push_back(consistent);
    // What is asserted needs no variables for its outermost gates: they are clauses already.
    std::vector<std::vector<Lit>> clauses;
    const std::vector<Lit> assumptions = conjuncts({assumed});
    std::vector<Lit> roots = assumptions;
    for (const Lit unit : conjuncts(std::move(units))) {
      for (Lit& excluded : clauses.emplace_back(conjuncts({!unit})))
        roots.push_back(excluded = !excluded);
    }
    cnf_.encode(roots);
    for (const std::vector<Lit>& clause : clauses) sat_->addClause(literals(clause));
    model_.clear();
    return sat_->solve(literals(assumptions));
  }

  bool holds(Lit bit) {
    if (model_.empty()) readModel();
    return Aig::valueOf(bit, model_) != 0;
  }

  /// Takes conjunctions apart, down to those that have a variable.
  std::vector<Lit> conjuncts(std::vector<Lit> pending) const {
    std::vector<Lit> parts;
    for (std::unordered_set<uint32_t> seen; !pending.empty();) {
      const Lit lit = pending.back();
      pending.pop_back();
      if (!seen.insert(lit.code).second) continue;
      if (lit.negated() || !aig_.isGate(lit.node()) || cnf_.known(lit) != 0) {
        parts.push_back(lit);
      } else {
        pending.insert(pending.end(), {aig_.gate(lit.node()).left, aig_.gate(lit.node()).right});
      }
    }
    return parts;
  }

  std::vector<int> literals(const std::vector<Lit>& lits) const {
    std::vector<int> result;
    result.reserve(lits.size());
    for (const Lit lit : lits) result.push_back(cnf_.known(lit));
    return result;
  }

  /// Most gates have no variable, so all are computed from the leaves.
  void readModel() {
    std::vector<uint32_t> nodes(aig_.size() - 1);
    std::iota(nodes.begin(), nodes.end(), 1);
    model_.assign(aig_.size(), 0);
    for (const uint32_t node : nodes) {
      const int variable = aig_.isGate(node) ? 0 : cnf_.known({2 * node});
      if (variable != 0 && sat_->value(variable) > 0) model_[node] = UINT64_MAX;
    }
    aig_.simulate(nodes, model_);
  }

  const ir::TermTable& terms_;
  const Calls calls_;
  Aig aig_;
  Applications applications_;
  Blaster blaster_;
  std::unique_ptr<SatSolver> sat_;
  CnfEncoder cnf_;
  std::vector<ir::Term> required_;
  std::vector<uint64_t> model_;
};

}  // namespace

std::unique_ptr<WordSolver> makeBitSolver(const ir::TermTable& terms, const Options& options) {
  return std::make_unique<BitSolver>(terms, options, Calls::Unfolded);
}

std::unique_ptr<WordSolver> makeRefiningSolver(const ir::TermTable& terms, const Options& options) {
  return std::make_unique<BitSolver>(terms, options, Calls::Refined);
}

std::unique_ptr<WordSolver> makeAbstractSolver(const ir::TermTable& terms, const Options& options) {
  return std::make_unique<BitSolver>(terms, options, Calls::Abstract);
}

std::unique_ptr<WordSolver> makeUninterpretedSolver(const ir::TermTable& terms,
                                                    const Options& options) {
  return std::make_unique<BitSolver>(terms, options, Calls::Uninterpreted);
}

}  // namespace casm::engine
