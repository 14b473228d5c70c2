#include "engine/portfolio/registry.h"

#include <algorithm>

#include "engine/bits/engines.h"
#include "engine/explicit/engines.h"
#include "engine/integers/engines.h"
#include "engine/paths/engines.h"
#include "ir/transforms.h"

namespace casm::engine {
namespace {

const char* memories(const Problem& problem) {
  return problem.system.hasMemories() ? kMemoryObstacle : nullptr;
}

const char* arbitraryMemories(const Problem& problem) {
  return ir::canReplaceMemories(problem.plain) ? nullptr : kMemoryObstacle;
}

}  // namespace

const std::vector<Engine>& registry() {
  static const std::vector<Engine> engines = {
      {"bmc", "bmc", "incremental unrolling", runBmc},
      {"induction", "induction", "k-induction", runInduction},
      {"rest", "induction", "search for the depth at which all runs stand still", runRest},
      {"ic3", "ic3", "IC3, also known as PDR", runIc3, memories},
      {"ic3-ctg", "ic3", "IC3 with counterexamples to generalization", runIc3WithCtg, memories},
      {"ic3-slots", "ic3", "IC3 with slots for memories", runIc3WithSlots, arbitraryMemories},
      {"bfs", "bfs", "breadth-first search on the circuit", runBfs, memories},
      {"cycles", "bfs", "search for fair cycles", runCycles},
      {"simulation", "simulation", "random runs", runSimulation, memories},
      {"paths", "paths", "symbolic execution by control state", runPaths},
      {"paths-bdd", "paths", "the same with decision diagrams", runPathsOnDiagrams},
      {"paths-apart", "paths", "the same without merging", runSeparatePaths},
      {"intervals", "paths", "bounds for each value of a small variable", runIntervals, memories},
      {"stages", "calls", "induction and unrolling with uninterpreted functions", findStageFacts},
      {"call-bmc", "calls", "unrolling with those facts", runAbstractBmc},
      {"refined-bmc", "calls", "the same, with functions refined", runRefinedBmc},
      {"unfolded-bmc", "calls", "the same, with functions unfolded", runUnfoldedBmc},
      {"call-induction", "calls", "k-induction with them", runAbstractInduction},
      {"open-induction", "calls", "the same, with functions unfolded", runOpenInduction},
      {"refined-induction", "calls", "the same, with functions refined", runRefinedInduction},
      {"circuit", "", "reduction of the circuit", prepareCircuit, memories},
      {"int-induction", "integers", "z3 on unbounded Integers", runIntegerInduction},
      {"facts", "integers", "facts from random runs", runMining},
      {"lemmas", "integers", "clauses against counterexamples to induction", runLemmas},
      {"more-facts", "integers", "facts by control state and for tables", runDeepMining},
      {"spacer", "integers", "z3's solver for Horn clauses", runSpacer},
      {"int-k-induction", "integers", "k-induction with the facts", runIntegerKInduction},
      {"fact-check", "integers", "confirmation of the facts", runFactCheck},
      {"int-bmc", "integers", "unrolling over the integers", runIntegerBmc},
      {"int-bmc-exact", "integers", "the same with the bits of words", runExactIntegerBmc},
  };
  return engines;
}

const Engine& engineNamed(std::string_view name) {
  const auto found = std::ranges::find(registry(), name, &Engine::name);
  CASM_ASSERT(found != registry().end());
  return *found;
}

}  // namespace casm::engine
