#pragma once

#include "engine/core/job.h"

namespace casm::engine {

/// A circuit with fewer latches, and the facts that justify it.
struct ReducedCircuit {
  ir::TransitionSystem system;
  Circuit circuit;
  StatePredicate facts;
};

/// Merges the latches that are constant or equal in every reachable state, as far as one step of
/// induction shows it (van Eijk, 2000). The system needs plain resets and no arrays.
ReducedCircuit reduceCircuit(const ir::TransitionSystem& system, const Options& options);

void runBmc(Job& job);
void runInduction(Job& job);
/// Asks for a run that changes its state in each step, ever longer. If there is none, the frames up
/// to there have all states.
void runRest(Job& job);

/// Puts the reduced circuit on the problem's shelf, for the next three.
void prepareCircuit(Job& job);
/// IC3 (Bradley, 2011), also known as PDR. It generalizes quickly, and tries each lemma's symmetric
/// images.
void runIc3(Job& job);
/// It blocks the counterexamples to generalization. Either is several times as fast on some
/// systems.
void runIc3WithCtg(Job& job);
/// Random runs, 64 at a time. It finds traces, but cannot tell that they are shortest.
void runSimulation(Job& job);

/// For a system with calls: finds the equalities between the stages of a pipeline that hold with
/// its functions uninterpreted, and puts them on the problem's shelf for the next six.
void findStageFacts(Job& job);
/// It ends at the first frame in which a run may raise a bad signal for some functions.
void runAbstractBmc(Job& job);
/// Goes on from there, and gives a call its gates where a run is spurious without them.
void runRefinedBmc(Job& job);
/// The same with all gates at once, which finds a real run sooner.
void runUnfoldedBmc(Job& job);
/// The functions stay uninterpreted.
void runAbstractInduction(Job& job);
/// They are unfolded, but equal operands still give equal results without a look at the gates.
void runOpenInduction(Job& job);
/// A call gets its gates where a counterexample to induction is spurious without them.
void runRefinedInduction(Job& job);

/// IC3 knows only bits, so the memories get a few slots, and more whenever a run fills them.
void runIc3WithSlots(Job& job);

}  // namespace casm::engine
