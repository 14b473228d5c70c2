#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>

#include "witness/run.h"

namespace casm::witness {

/// Where a run first differs from its script.
struct Departure {
  size_t step;
  std::string message;
};

/// Answers as a recorded run did. Where that is not possible any more, it notes the departure and
/// takes the simplest value.
class ScriptOracle final : public interp::Oracle {
 public:
  using InputSource = std::function<std::optional<Value>(
      size_t, const front::Definition&, std::span<const Value>, const interp::Universe&)>;

  /// `otherInputs` is asked about the inputs that the script does not have.
  ScriptOracle(const front::Program& program, const Run& script, InputSource otherInputs = {});

  Value choose(size_t step, const interp::Actor& actor, const front::Variable& variable,
               const interp::Universe& universe) override;
  Value schedule(size_t step, const interp::Universe& agents) override;
  bool picksInstance(size_t step, const interp::Actor& actor, const front::Variable& first,
                     bool tooWide) override;
  std::optional<Value> input(size_t state, const front::Definition& function,
                             std::span<const Value> arguments,
                             const interp::Universe& universe) override;

  const std::optional<Departure>& departure() const { return departure_; }

 private:
  using Question =
      std::tuple<size_t, const front::Variable*, const front::Definition*, Value, front::Place>;
  struct Answer {
    Value value;
    size_t skipped;
    std::optional<size_t> position;
  };

  Question questionOf(size_t step, const interp::Actor& actor,
                      const front::Variable& variable) const;
  Value depart(size_t step, std::string message, const interp::Universe& universe);

  const front::Program& program_;
  InputSource otherInputs_;
  bool hasPlaces_;
  std::map<Question, std::deque<Answer>> choices_;
  std::map<std::tuple<size_t, uint32_t, std::vector<Value>>, Value> inputs_;
  std::vector<std::optional<Value>> movers_;
  std::optional<Departure> departure_;
};

struct Replay {
  Run run;
  std::optional<Departure> departure;
};

/// Follows a script in the interpreter, and compares the updates with the recorded ones.
Replay replay(const front::Program& program, const front::Selection& selection, const Run& script);

}  // namespace casm::witness
