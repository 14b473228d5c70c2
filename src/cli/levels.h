#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "cli/commands/commands.h"
#include "verify/verification.h"

/// A program refines at most one other. So each --refines gets a program and a verification of its
/// own, and these are joined into one result.
namespace casm::cli {

/// The specification, with one of the abstract ones if there are any.
struct Level {
  Arguments arguments;  ///< As if there were no other.
  std::unique_ptr<front::Program> program;
  verify::Verification result{};

  Invocation within(const Invocation& whole) const {
    return {arguments, whole.console, whole.report, whole.outputs};
  }
};

/// Reports the diagnostics. Empty, with the verdict Invalid, if one is an error.
std::vector<Level> loadLevels(const Invocation& invocation);

using SettingsFor = std::function<verify::SearchSettings(const front::Program&)>;

/// Checks `properties` on the first level, and the refinement on each other. Gives each level its
/// result, and returns them joined.
verify::Verification verifyLevels(std::vector<Level>& levels,
                                  const std::vector<front::Property>& properties,
                                  const SettingsFor& settingsFor);

/// The level that a search of the joined result was about.
const Level& levelOf(const std::vector<Level>& levels, const verify::Inquiry& inquiry);

}  // namespace casm::cli
