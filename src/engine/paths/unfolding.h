#pragma once

#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engine/paths/path_condition.h"
#include "ir/unroller.h"

namespace casm::engine::paths {

/// A term, and the values of it that are worth a question each.
struct Cases {
  ir::Term term;
  ir::Interval values;
};
using FindCases = std::function<std::optional<Cases>(ir::Term signal)>;

/// Symbolic execution (King, 1976) with state merging. It keeps the runs of a system in bundles,
/// and is sound for any order of its operations: each shortest run to a bad signal is in one bundle
/// that is open, or else meets one of the `obligations`. What to split and what to merge is left to
/// the caller.
class Unfolding {
 private:
  struct Earlier {
    std::vector<ir::Term> states;
    std::shared_ptr<const Earlier> before;
  };

 public:
  /// The runs that meet a condition, which excludes that of every other bundle.
  struct Bundle {
    PathCondition condition;
    std::vector<ir::Term> states{};
    ir::Term steps = ir::kFalse;  ///< The number of the frame, which may differ from run to run.
    std::unordered_map<ir::Term, ir::Term> inputs{};  ///< The copies for this frame.
    std::shared_ptr<const Earlier> earlier{};         ///< The frames since the last merge.
    bool isExamined = false;
  };
  using Handle = std::list<Bundle>::const_iterator;

  /// It begins with one bundle of all runs, in frame 0.
  Unfolding(const ir::TransitionSystem& system, bool foldsOffsets);

  const std::shared_ptr<ir::TermTable>& terms() const { return terms_; }
  const std::list<Bundle>& open() const { return open_; }
  /// If none of these can hold and no bundle is open, no bad signal is ever raised.
  const std::vector<ir::Term>& obligations() const { return obligations_; }

  /// Terms of the system, in the bundle's frame.
  std::vector<ir::Term> at(Handle bundle, const std::vector<ir::Term>& wanted);
  std::vector<ir::Term> badSignals(Handle bundle);
  /// Leaves out the runs that break the constraints in this frame. False if that changes nothing.
  bool constrain(Handle bundle);
  /// Conditions, one of which holds if a run of the bundle raises a bad signal in this frame. They
  /// become obligations. A signal with `Cases` gets one for each value, and one for the rest.
  std::vector<ir::Term> examine(Handle bundle, const FindCases& findCases = {});
  /// To the next frame, once this one has been examined.
  void step(Handle bundle);

  /// Keeps the runs in which the two are equal, and puts one for the other in their states. Returns
  /// a bundle of the rest.
  Handle split(Handle bundle, ir::Term term, ir::Term replacement);
  /// Both have just made a step.
  void merge(Handle into, Handle other);
  /// Its condition becomes an obligation.
  void close(Handle bundle);
  /// A shortest run repeats no state, but for the first. This is the condition that the bundle's
  /// state differs from the one that it had `distance` steps before; true if that is not known.
  ir::Term differsFromEarlier(Handle bundle, size_t distance);
  /// Closes a bundle whose runs are all thought to have repeated that state.
  void closeAsRepeated(Handle bundle, size_t distance);

  /// What a model has to know in order to give the trace of a run in the bundle.
  std::vector<ir::Term> termsForTrace(Handle bundle) const;
  ir::Trace trace(Handle bundle, const ir::Unroller::Model& value) const;

 private:
  /// A frame that had inputs.
  struct Visit {
    ir::Term condition;
    ir::Term steps;
    std::unordered_map<ir::Term, ir::Term> inputs;
  };

  Bundle& edit(Handle bundle) { return *open_.erase(bundle, bundle); }
  ir::Term simplify(ir::Term term, const PathCondition& known) const;
  /// Adds to the condition, and simplifies `terms` by it.
  void assume(PathCondition& condition, ir::Term term, ir::Term replacement,
              std::vector<ir::Term>& terms) const;

  const ir::TransitionSystem& system_;
  const bool foldsOffsets_;
  std::shared_ptr<ir::TermTable> terms_ = std::make_shared<ir::TermTable>();
  std::unordered_map<ir::Term, size_t> positions_;
  std::list<Bundle> open_;
  std::vector<Visit> visits_;
  std::vector<ir::Term> obligations_;
};

}  // namespace casm::engine::paths
