#pragma once

#include <map>
#include <optional>
#include <random>
#include <unordered_map>
#include <utility>
#include <vector>

#include "encode/encoder.h"
#include "interp/oracle.h"
#include "ir/simulator.h"
#include "witness/symbolic_values.h"

namespace casm::verify {

/// Answers the interpreter at random, and gives an encoding the inputs that stand for the same
/// answers. An agent, or a member of a range or a list, is drawn from what the interpreter offers,
/// so that one which the encoding lacks shows. Any value of a type is drawn from the encoding,
/// which may have only a finite part of them.
class Companion final : public interp::Oracle {
 public:
  explicit Companion(encode::Encoding& encoding);

  /// From now on, every other run starts with these inputs, and the rest with most of them.
  void startNear(ir::Valuation start) { start_ = std::move(start); }
  void restart();
  void advance();
  /// Other inputs for the present frame, as if it had not been looked at.
  void redraw();

  /// In the present frame.
  BigInt at(ir::Term term) { return simulator_.at(term); }
  interp::Value at(const encode::Symbolic& value, const front::Type& type);
  /// False once the encoding may have gone astray through no fault of its own.
  bool isReliable() const { return !simulator_.hasPresumed(); }
  /// Whether the run has had more than one way to go.
  bool hasChosen() const { return hasChosen_; }
  bool hasRedrawn() const { return hasRedrawn_; }
  /// Unless it has, a ScriptedOracle repeats the run with these.
  const std::vector<interp::Value>& answers() const { return answers_; }

  interp::Value choose(size_t step, const interp::Actor& actor, const front::Variable& variable,
                       const interp::Universe& universe) override;
  interp::Value schedule(size_t step, const interp::Universe& agents) override;
  bool picksInstance(size_t step, const interp::Actor& actor, const front::Variable& first,
                     bool tooWide) override;
  std::optional<interp::Value> input(size_t state, const front::Definition& function,
                                     std::span<const interp::Value> arguments,
                                     const interp::Universe& universe) override;

 private:
  /// The choices of an encoding for one variable, in their order.
  struct Candidates {
    std::vector<const encode::Choice*> choices;
    size_t next = 0;  ///< Where the search goes on, since the interpreter has the same order.
  };
  using ByVariable = std::unordered_map<const front::Variable*, Candidates>;

  void beginFrame();
  BigInt valueOfInput(size_t frame, ir::Term input, std::span<const BigInt> index) const;
  std::optional<BigInt> valueAtStart(ir::Term input, std::span<const BigInt> index) const;
  void set(ir::Term input, BigInt value);
  /// Null if the encoding does not make this choice, as where it has left something out.
  const encode::Choice* counterpart(size_t step, const interp::Actor& actor,
                                    const front::Variable& variable);
  interp::Value anyValue(const encode::Choice* choice, const front::Type& type);
  interp::Value answer(interp::Value value, const interp::Universe& universe);

  encode::Encoding& encoding_;
  ir::Simulator simulator_;
  const witness::TermValues values_ = [this](ir::Term term) { return at(term); };
  /// For the inputs of an earlier frame. It has no states.
  ir::TransitionSystem stateless_;
  ir::Simulator earlier_;
  size_t earlierFrame_ = 0;

  ByVariable initial_;
  ByVariable ofState_;
  ByVariable ofStep_;
  std::map<std::pair<const front::Definition*, std::vector<interp::Value>>, encode::Symbolic>
      inputs_;

  std::mt19937_64 random_;       ///< With a fixed seed, so that a difference can be repeated.
  std::vector<uint64_t> seeds_;  ///< By frame: what the inputs that are not set follow from.
  std::unordered_map<ir::Term, BigInt> set_;
  std::optional<ir::Valuation> start_;
  bool straysFromStart_ = true;
  std::vector<interp::Value> answers_;
  bool hasRedrawn_ = false;
  bool hasChosen_ = false;
};

}  // namespace casm::verify
