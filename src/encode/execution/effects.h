#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "encode/settings.h"
#include "encode/update_set.h"
#include "ir/temporal/ltl.h"

/// What an executor hands back.
namespace casm::encode {

/// The innermost call, iteration or instance around an evaluation. It stands for a `front::Place`.
struct Nesting {
  std::shared_ptr<const Nesting> outer;
  const void* site;
  size_t ordinal;
  Term absent;  ///< So many of the instances before it do not exist, and are not counted.
};

/// One evaluation of a `choose` variable.
struct Choice {
  const front::Variable* variable;
  Symbolic agent;
  const front::Definition* property;
  Term made;
  Symbolic value;
  std::shared_ptr<const Nesting> nesting{};
  /// For a range or a list: the input that is the value, or its position in the list.
  Term input = kFalse;
  bool isPosition = false;
};

/// What happens in the initializers, in a step, or in the properties of a state.
struct Effects {
  Term failed = kFalse;  ///< Some error occurs.
  /// By ViolationKind: the first error is of this kind.
  std::array<Term, 8> firstError{};
  std::vector<Limit> cuts;
  std::vector<Choice> choices;
  /// For coverage: a rule is executed, or the premise of an `implies` is true.
  std::map<const void*, Term> reached;
  /// For each fair choice, agent and tuple of values: that it is offered, and that it is taken.
  std::vector<ir::StreettPair> offers;
};

struct Step {
  UpdateSet updates;
  Symbolic mover;           ///< Of an asynchronous step.
  Term scheduler = kFalse;  ///< The input that picks it.
  Term anyAlive = kFalse;
  Term moverAlive = kTrue;  ///< The scheduler of the encoding may also pick a dead agent.
  /// Under [asynchronous], for each agent: it moves, or it is not alive.
  std::vector<Term> served{};
};

/// A value, with what has happened on the way to it.
struct Look {
  Symbolic value;
  Effects effects;
};

/// Where it gives a look, that stands in for a location of the state, and its effects happen.
using Elsewhere =
    std::function<std::optional<Look>(const front::Definition&, const Access&, Term guard)>;

}  // namespace casm::encode
