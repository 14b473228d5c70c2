#include <memory>

#include "engine/engines.h"
#include "engine/solver/word_solver.h"
#include "ir/unroller.h"
#include "support/scheduler.h"

namespace casm::engine {

void runBmc(const ir::TransitionSystem& system, Board& board) {
  const Options& options = board.options();
  ir::TermTable terms;
  ir::Unroller unroller(system, terms, ir::Unroller::Start::Initial);
  const std::unique_ptr<WordSolver> solver = makeSolver(terms, options);
  std::vector<ir::Term> before;
  for (size_t size = 0;; size = terms.size(), unroller.advance()) {
    const size_t frame = unroller.frame();
    // The initial state may depend on the inputs of frame 0, so the first step is a case apart.
    const ir::Term moved = frame > 1 ? statesDiffer(terms, before, unroller.states()) : ir::kTrue;
    // A shortest run to a bad signal never stays in a state.
    if (options.uses(Reduction::NoStutter) && moved != ir::kFalse) solver->require(moved);
    solver->require(unroller.constraint());
    const ir::Term bad = unroller.bad();
    if (frame >= board.safeFrames()) {
      // Until a limit is raised the system is faithful, so what another has shown holds for it too.
      const auto& known = board.query().framesWithoutViolation;
      const bool reachable =
          solver->satisfiable(known && frame < known() ? unroller.bad(true) : bad);
      board.reportSize("bmc", solver->size());
      if (reachable)
        return board.reportTrace(
            "bmc", unroller.trace(frame, [&](ir::Term term) { return solver->value(term); }));
      board.reportSafeFrames("bmc", frame + 1);
    }
    if (options.uses(Reduction::ProvenFrames)) solver->require(!bad);
    checkpoint(4 + system.states.size() / 16 + (terms.size() - size) / 4);
    if (moved == ir::kFalse && board.bound())
      return board.reportSafeFrames("bmc", *board.bound() + 1);
    if (moved == ir::kFalse)
      return board.reportProof("bmc", {Proof::Method::Standstill, system, frame + 1});
    before = unroller.states();
  }
}

}  // namespace casm::engine
