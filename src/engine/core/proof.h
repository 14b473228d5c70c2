#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/solvers/circuit/circuit.h"
#include "engine/solvers/options.h"
#include "engine/solvers/word_solver.h"
#include "ir/system.h"

namespace casm::engine {

/// A condition on the bits of the state.
struct StatePredicate {
  Aig aig;
  std::vector<Lit> conjuncts;
  std::map<std::pair<uint32_t, uint32_t>, Lit> leaves;

  Lit bit(StateBit position);
};

/// Why no bad signal is ever true.
struct Proof {
  enum class Method : uint8_t {
    Invariant,  ///< `invariant` is inductive and excludes them.
    /// None is true in the first `depth` frames, nor after any `depth` frames without one.
    Induction,
    /// None is true in the first `depth` frames, and no run moves in each step between them.
    Standstill,
    Exhaustion,  ///< All states have been visited. The engine has checked that they are closed.
    Paths,       ///< Each run has been followed to its end, and meets none of `impossible`.
  };

  Method method = Method::Invariant;
  ir::TransitionSystem system{};
  size_t depth = 0;
  StatePredicate invariant{};
  /// For an induction: frames that may be taken to differ, since a shortest run repeats no state.
  std::vector<std::pair<size_t, size_t>> distinct{};

  /// For an induction: terms of the system that are proved along with its properties.
  std::vector<ir::Term> lemmas{};
  /// For paths: conditions, with the table of their terms.
  std::vector<ir::Term> impossible{};
  std::shared_ptr<const ir::TermTable> unfolded{};
  /// The branches that were taken. The checker is asked for them first, and its answers do not
  /// count: they only give it the engine's order of variables, without which it may take far
  /// longer.
  std::vector<ir::Term> branches{};
  /// The kind of solver that can check it.
  MakeSolver checker = makeBitSolver;

  /// What a proof on an unbounded system has instead of `invariant`. It has been checked.
  struct OverIntegers {
    std::vector<ir::Term> facts;
    std::array<ir::Term, 2> placeholders;  ///< The facts hold for all their values.
    std::string obligations;
  };
  std::optional<OverIntegers> overIntegers{};
};

const char* methodName(Proof::Method method);

/// With a bad signal for each lemma that fails.
ir::TransitionSystem withLemmas(ir::TransitionSystem system, const std::vector<ir::Term>& lemmas);

/// The name of an obligation of the proof that does not hold, if there is one. Each is built from
/// the system's terms and given to fresh solvers, so nothing that an engine did is trusted.
/// `onSafeFrames` hears how far the base of an induction or a standstill has got.
std::optional<std::string> findFlaw(const Proof& proof, const Options& options,
                                    const std::function<void(size_t)>& onSafeFrames = {});

/// The obligations of proofs in SMT-LIB 2, each under a heading. A solver must answer `unsat` to
/// all.
std::string toCertificate(const std::vector<std::pair<std::string, const Proof*>>& proofs);

/// The lemmas and the conjuncts of the invariant over bits, as terms of the proof's system.
std::vector<ir::Term> factsOf(const Proof& proof);

/// The condition that two lists of states differ.
ir::Term statesDiffer(ir::TermTable& terms, const std::vector<ir::Term>& a,
                      const std::vector<ir::Term>& b);

}  // namespace casm::engine
