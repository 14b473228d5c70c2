#pragma once

#include <optional>
#include <vector>

#include "engine/options.h"
#include "ir/system.h"

/// Questions about a system other than whether it is safe.
namespace casm::engine {

struct Probe {
  ir::Term term;
  size_t frames;  ///< It counts in so many frames from the first.
};

/// For each probe: whether it is true in some frame of a run that has raised no bad signal so far.
std::vector<bool> reachable(const ir::TransitionSystem& system, const std::vector<Probe>& probes,
                            const Options& options);

/// The number of frames of the longest run, if it is below `frames`: the constraints allow no more.
std::optional<size_t> longestRun(const ir::TransitionSystem& system, size_t frames,
                                 const Options& options);

/// Inputs that make `condition` true in the state at the end of the trace.
std::optional<ir::Valuation> inputsSatisfying(const ir::TransitionSystem& system,
                                              const ir::Trace& trace, ir::Term condition,
                                              const Options& options);

}  // namespace casm::engine
