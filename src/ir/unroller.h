#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "ir/rewriter.h"
#include "ir/system.h"

namespace casm::ir {

/// Walks through the frames of a system. A state is replaced by the term that computes it, so
/// constants fold, ranges stay as tight as that frame allows, and equal terms of different frames
/// are one term.
class Unroller {
 public:
  enum class Start : uint8_t { Initial, Anywhere };

  /// With a trace, the inputs have its values and every term folds to a constant.
  Unroller(const TransitionSystem& system, TermTable& target, Start start,
           const Trace* trace = nullptr);
  /// Starts with the given terms for the states.
  Unroller(const TransitionSystem& system, TermTable& target, std::vector<Term> states);
  Unroller(const Unroller&) = delete;
  Unroller& operator=(const Unroller&) = delete;
  virtual ~Unroller() = default;

  const TransitionSystem& system() const { return system_; }
  TermTable& terms() const { return target_; }
  size_t frame() const { return inputs_.size() - 1; }
  /// A term of the system, in the present frame.
  Term at(Term term) { return rewriter_(term); }
  Term constraint();
  Term bad();
  /// Only the bad signals that are not violations.
  Term doubt();
  /// To be assumed only: the frame meets the constraints and raises no bad signal.
  virtual Term good() { return target_.both(constraint(), !bad()); }
  /// In the order of the system's states.
  const std::vector<Term>& states() const { return states_; }
  virtual std::vector<Term> nextStates();
  virtual void advance();

  /// What a model knows of a term.
  using Model = std::function<std::optional<BigInt>(Term)>;
  /// The inputs of the frames up to `last`.
  Trace trace(size_t last, const Model& value);
  /// Variables of the system, in the present frame. An array has the elements that were read.
  Valuation valuesOf(const std::vector<Term>& variables, const Model& value);

 protected:
  /// Only once, and before anything else.
  void begin(Start start);
  virtual Term substitute(Term variable);
  virtual std::vector<Term> readsOf(Term array) { return rewriter_.readsOf(array); }
  Variable copyOf(Term variable) const;
  /// Makes `copy` what the input is in the present frame of a trace.
  Term record(Term input, Term copy) { return inputs_.back().emplace_back(input, copy).second; }

 private:
  void addValue(Term variable, Term copy, const Model& value, Valuation& values);

  const TransitionSystem& system_;
  TermTable& target_;
  const Trace* trace_ = nullptr;
  Rewriter rewriter_;
  std::unordered_map<Term, size_t> positions_;
  std::vector<Term> states_;
  std::vector<std::vector<std::pair<Term, Term>>> inputs_;  ///< By frame: an input and its copy.
};

/// Enters what the model knows of `copy` as the value of `variable`. Of an array that is its
/// `reads`.
void addValue(const TermTable& terms, Term variable, Term copy, const std::vector<Term>& reads,
              const Unroller::Model& value, Valuation& values);

/// The condition that two lists of values for the system's states differ. It has a new variable for
/// the place at which an array does, so it must not be negated.
Term statesDifferSomewhere(const TransitionSystem& system, TermTable& target,
                           const std::vector<Term>& a, const std::vector<Term>& b);

/// The constant that `valuation` gives an input of `source`, as a term of `target`.
Term constantFor(const TermTable& source, Term input, const Valuation& valuation,
                 TermTable& target);

}  // namespace casm::ir
