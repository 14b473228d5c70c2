#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/solvers/solver_trouble.h"
#include "support/assertions.h"

namespace casm::engine {

/// The optimizations that can be switched off. None changes a verdict or a shortest depth.
enum class Reduction : uint8_t {
  ConeOfInfluence,
  CutMapping,
  NoStutter,
  ProvenFrames,
  LatchMerging,
  Lifting,
  Ctg,
  Symmetry,
  ConeSolver,
  StepCache,
  Windows,
  Bounds,
  Orbits,
  Sums,
  Tables,
  Rewriting,
  Sweeping,
  KnownStates,
  EarlyWidening,
  Horizon,
  Distances,
  Handover,
  Mining,
  Facts,
  Standstill,
  Rest,
  Paths,
  Merging,
  Offsets,
  Products,
  Diagrams,
  Calls,
  Stages,
  Intervals,
  Urgency,
  HugePages,
  Slice,
  Guards,
  SharedInputs,
  Instances,
  Cancelling,
  Constants,
};

struct ReductionInfo {
  Reduction reduction;
  const char* name;
  const char* description;
};
const std::vector<ReductionInfo>& reductions();

struct Options {
  /// "auto", "bmc", "induction", "ic3", "bfs", "simulation", "paths", "calls" or "integers".
  std::string engine = "auto";
  std::string solver = "cadical";
  size_t threads = 2;
  /// What the whole process and its children may use.
  size_t megabytes = 2048;
  /// How long an external solver may take to its first word.
  double secondsToStart = 10;
  /// Copies of the options share it.
  std::shared_ptr<SolverTrouble> trouble = std::make_shared<SolverTrouble>();
  /// With fewer states, looking for symmetries costs bfs more than it can save.
  size_t statesBeforeOrbits = 30'000;
  /// The same for working out distances.
  size_t statesBeforeDistances = 500'000;
  /// And for taking over those of an earlier search.
  size_t statesBeforeHandover = 5'000;
  std::set<Reduction> disabled;

  bool uses(Reduction reduction) const { return !disabled.contains(reduction); }
};

}  // namespace casm::engine
