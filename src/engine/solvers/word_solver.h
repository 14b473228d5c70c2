#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/solvers/options.h"
#include "ir/terms.h"

namespace casm::engine {

/// Decides Boolean terms of one table. Arrays may occur only as variables that are read.
class WordSolver {
 public:
  WordSolver() = default;
  WordSolver(const WordSolver&) = delete;
  WordSolver& operator=(const WordSolver&) = delete;
  virtual ~WordSolver() = default;

  virtual void require(ir::Term condition) = 0;
  /// Makes sure that later models have values for these terms.
  virtual void expect(const std::vector<ir::Term>& /*terms*/) {}
  /// Whether the assumption can hold along with what is required.
  virtual bool satisfiable(ir::Term assumption) = 0;
  /// In the last model; nothing for a term that no condition mentions.
  virtual std::optional<BigInt> value(ir::Term term) = 0;
  /// Such as "1200 variables".
  virtual std::string size() const = 0;
};

using MakeSolver = std::unique_ptr<WordSolver> (*)(const ir::TermTable&, const Options&);

/// Bit-blasts into CaDiCaL.
std::unique_ptr<WordSolver> makeBitSolver(const ir::TermTable& terms, const Options& options);
/// The same, with uninterpreted functions for the calls, and with wide words only equal or not. So
/// only its "no" is final.
std::unique_ptr<WordSolver> makeAbstractSolver(const ir::TermTable& terms, const Options& options);
/// It begins like that one, but the words in its models are equal only if their bits are.
std::unique_ptr<WordSolver> makeUninterpretedSolver(const ir::TermTable& terms,
                                                    const Options& options);
/// It goes on to add the gates of functions for as long as a model is spurious, and so is exact.
std::unique_ptr<WordSolver> makeRefiningSolver(const ir::TermTable& terms, const Options& options);
/// Builds binary decision diagrams, which suit counting and few inputs where SAT does not. Throws
/// Cancelled once they outgrow their share of the memory.
std::unique_ptr<WordSolver> makeDiagramSolver(const ir::TermTable& terms, const Options& options);

/// Talks SMT-LIB 2 to `options.solver` in a child process. Throws SolverFailure.
std::unique_ptr<WordSolver> makeSmtSolver(const ir::TermTable& terms, const Options& options);

/// Throws SolverFailure unless the solver of the options is linked in or on PATH.
void requireSolver(const Options& options);

inline std::unique_ptr<WordSolver> makeSolver(const ir::TermTable& terms, const Options& options) {
  return options.solver == "cadical" ? makeBitSolver(terms, options)
                                     : makeSmtSolver(terms, options);
}

}  // namespace casm::engine
