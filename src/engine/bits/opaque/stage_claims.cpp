#include "engine/bits/opaque/stage_claims.h"

#include <algorithm>
#include <map>
#include <set>

#include "ir/unroller.h"
#include "support/scheduler.h"

namespace casm::engine {
namespace {

using ir::Op;
using ir::Term;

constexpr size_t kMostStages = 8;
constexpr size_t kMostDefinitions = 6;
constexpr size_t kMostSources = 24;
constexpr size_t kMostGuards = 12;
constexpr size_t kMostClaims = 4000;

class Guesser {
 public:
  explicit Guesser(const ir::TransitionSystem& system) : system_(system), terms_(*system.terms) {
    std::vector<Term> roots;
    roots.reserve(system.states.size());
    for (const ir::State& state : system.states) roots.push_back(state.next);
    const std::unordered_set<Term> step = ir::coneOf(terms_, roots);
    for (const Term term : step) {
      if (terms_.is(term, Op::Equal) && terms_.isConstant(terms_.node(term).operands[1]))
        tests_[terms_.node(term).operands[0]].insert(term);
    }
    for (const ir::State& state : system.states) {
      if (state.next == state.current) frozen_.insert(state.current);
      // A flag that no step reads only tells of a violation.
      if (terms_.node(state.current).isArray || !step.contains(state.current)) continue;
      for (const Term source : sources_[state.current] = sourcesOf(state))
        carriers_[source.plain()].push_back(state.current.negatedIf(source.negated()));
    }
  }

  std::vector<StageClaim> run() {
    for (size_t stage = 0; stage < kMostStages; ++stage) {
      for (const auto& [target, sources] : sources_) {
        for (const Term source : sources) define(target, source);
      }
    }
    const std::vector<Term> flags = guards();
    std::vector<Term> conclusions = flags;
    for (const Term flag : flags) conclusions.push_back(!flag);
    for (const auto& [target, definitions] : definitions_) {
      for (const Term definition : definitions)
        conclusions.push_back(terms_.equal(target, definition));
    }
    addTests(conclusions);
    std::vector<std::vector<Term>> premises{{}};
    for (const Term flag : flags) premises.insert(premises.end(), {{flag}, {!flag}});
    for (size_t i = 0; i < flags.size(); ++i) {
      for (size_t j = 0; j < i; ++j) premises.push_back({flags[j], flags[i]});
    }
    std::vector<StageClaim> claims;
    std::set<Term> seen{ir::kTrue, ir::kFalse};
    for (size_t i = 0; i < premises.size() && claims.size() < kMostClaims; ++i) {
      for (const Term conclusion : conclusions) {
        const Term term = terms_.either(!terms_.all(premises[i]), conclusion);
        if (seen.insert(term).second) claims.push_back({premises[i], conclusion, term});
      }
    }
    return claims;
  }

 private:
  /// What a step may put into the register, other than what it holds.
  std::vector<Term> sourcesOf(const ir::State& state) const {
    std::vector<Term> sources;
    std::vector<Term> pending{state.next};
    for (size_t i = 0; i < pending.size() && i < 4 * kMostSources && sources.size() < kMostSources;
         ++i) {
      const Term term = pending[i];
      const auto [a, b, c] = terms_.node(term).operands;
      const bool flips = term.negated();
      if (terms_.is(term.plain(), Op::Ite)) {
        pending.insert(pending.end(), {b.negatedIf(flips), c.negatedIf(flips)});
      } else if (terms_.is(term, Op::Narrow)) {
        pending.push_back(a);
      } else if (!terms_.isConstant(term) && term.plain() != state.current &&
                 std::ranges::count(sources, term) == 0) {
        sources.push_back(term);
      }
    }
    return sources;
  }

  /// The term in the registers that a step carries its parts to, other than `target`. Nothing if it
  /// reads what is neither carried nor frozen.
  std::optional<Term> afterStep(Term root, Term target, size_t unfoldings = 0) {
    std::unordered_map<Term, std::optional<Term>> copies;
    const auto isDone = [&](Term term) {
      if (copies.contains(term)) return true;
      if (const auto carriers = carriers_.find(term); carriers != carriers_.end()) {
        for (const Term carrier : carriers->second) {
          if (carrier.plain() != target) return copies.emplace(term, carrier).second;
        }
      }
      return false;
    };
    ir::postOrder(terms_, root, isDone, [&](Term term) {
      tick();
      const ir::Node node = terms_.node(term);
      std::optional<Term>& copy = copies[term];
      if (node.op == Op::Variable) {
        const auto known = definitions_.find(term);
        if (known != definitions_.end() && unfoldings == 0) {
          copy = afterStep(known->second[0], target, 1);
        } else if (frozen_.contains(term)) {
          copy = term;
        }
        return;
      }
      std::array<Term, 3> operands = node.operands;
      for (size_t i = 0; i < node.arity(); ++i) {
        const std::optional<Term>& operand = copies.at(operands[i].plain());
        if (!operand) return;
        operands[i] = operand->negatedIf(operands[i].negated());
      }
      copy = terms_.rebuild(terms_, term, operands);
    });
    const std::optional<Term>& copy = copies.at(root.plain());
    return copy ? std::optional(copy->negatedIf(root.negated())) : std::nullopt;
  }

  void define(Term target, Term source) {
    std::vector<Term> meanings{source};
    if (const auto known = definitions_.find(source); known != definitions_.end())
      meanings = known->second;
    for (const Term meaning : meanings) {
      const std::optional<Term> definition = afterStep(meaning, target);
      // That a register equals the one before it is what a step undoes.
      if (!definition || *definition == source ||
          ir::coneOf(terms_, {*definition}).contains(target))
        continue;
      std::vector<Term>& own = definitions_[target];
      if (own.size() < kMostDefinitions && std::ranges::count(own, *definition) == 0)
        own.push_back(*definition);
    }
  }

  /// The comparisons of what is carried with a constant, as they read in the next stage.
  void addTests(std::vector<Term>& conclusions) {
    for (const auto& [tested, tests] : tests_) {
      const auto carriers = carriers_.find(tested);
      if (carriers == carriers_.end()) continue;
      const Term constant = terms_.node(*tests.begin()).operands[1];
      for (const Term carrier : carriers->second)
        conclusions.push_back(!terms_.equal(carrier, constant));
    }
  }

  /// Flags, and tests such as that for a bubble, each in the sense that is false at the start.
  std::vector<Term> guards() const {
    constexpr size_t kMostTestsOfTag = 3;
    std::vector<Term> atoms;
    for (const auto& [target, sources] : sources_) {
      if (terms_.isBoolean(target)) atoms.push_back(target);
    }
    for (const auto& [tested, tests] : tests_) {
      if (sources_.contains(tested) && tests.size() <= kMostTestsOfTag)
        atoms.insert(atoms.end(), tests.begin(), tests.end());
    }
    ir::TermTable scratch;
    ir::Unroller start(system_, scratch, ir::Unroller::Start::Initial);
    std::erase_if(atoms, [&](Term atom) { return !scratch.isConstant(start.at(atom)); });
    atoms.resize(std::min(atoms.size(), kMostGuards));
    for (Term& atom : atoms) atom = atom.negatedIf(start.at(atom) == ir::kTrue);
    return atoms;
  }

  const ir::TransitionSystem& system_;
  ir::TermTable& terms_;
  std::set<Term> frozen_;
  std::map<Term, std::set<Term>> tests_;           ///< By term: its comparisons with constants.
  std::map<Term, std::vector<Term>> sources_;      ///< By register.
  std::map<Term, std::vector<Term>> carriers_;     ///< By term: the registers that may get it.
  std::map<Term, std::vector<Term>> definitions_;  ///< By register: what it may equal.
};

}  // namespace

std::vector<StageClaim> guessStageClaims(const ir::TransitionSystem& system) {
  return Guesser(system).run();
}

std::vector<Term> strongestOf(const std::vector<StageClaim>& claims) {
  std::set<std::pair<Term, Term>> implications;
  for (const StageClaim& claim : claims) {
    if (claim.premises.size() < 2)
      implications.emplace(claim.premises.empty() ? ir::kTrue : claim.premises[0],
                           claim.conclusion);
  }
  const auto implies = [&](Term a, Term b) {
    return implications.contains({a, b}) || implications.contains({!b, !a});
  };
  std::vector<Term> terms;
  for (const StageClaim& claim : claims) {
    const std::vector<Term>& own = claim.premises;
    const auto impliesIt = [&](const StageClaim& other) {
      return other.conclusion == claim.conclusion && other.premises.size() < own.size() &&
             (other.premises.empty() || std::ranges::count(own, other.premises[0]) > 0);
    };
    const bool isVacuous = own.size() == 2 && implies(own[0], !own[1]);
    if (!isVacuous && std::ranges::none_of(claims, impliesIt)) terms.push_back(claim.term);
  }
  return terms;
}

}  // namespace casm::engine
