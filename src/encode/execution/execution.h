#pragma once

#include "encode/execution/agents.h"
#include "encode/execution/branches.h"
#include "encode/execution/calls.h"
#include "encode/execution/evaluator.h"
#include "encode/execution/fair_choices.h"
#include "encode/execution/journal.h"
#include "encode/execution/locations.h"
#include "encode/execution/pure_calls.h"
#include "encode/execution/quantifiers.h"
#include "encode/execution/repetitions.h"
#include "encode/execution/rules.h"
#include "encode/execution/universes.h"
#include "encode/execution/unknowns.h"

namespace casm::encode::execution {

/// The parts of an executor. Terms and rules nest, so all but the first two call each other.
struct Execution : Context {
  Journal journal{*this};
  Branches branches{*this};
  Locations locations{*this};
  Unknowns unknowns{*this};
  Repetitions repetitions{*this};
  Calls calls{*this};
  PureCalls pureCalls{*this};
  Evaluator evaluator{*this};
  Universes universes{*this};
  Quantifiers quantifiers{*this};
  FairChoices fairChoices{*this};
  Rules rules{*this};
  Agents agents{*this};
};

}  // namespace casm::encode::execution
