#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "witness/run.h"

namespace casm::witness::emit {

/// A specification has no way to count how often a `choose` has been evaluated. So each evaluation
/// is known by its place: the step and agent, then each call, `forall` instance and loop iteration
/// on the way to it. Places are numbers; 0 is any place at which nothing is chosen.
struct Places {
  static constexpr size_t kInitializers = 1;

  /// Follows the run.
  Places(const front::Program& program, const front::Selection& selection, const Run& run);

  std::map<std::pair<size_t, Value>, size_t> turns;                      ///< By state and agent.
  std::map<std::pair<size_t, const front::Definition*>, size_t> checks;  ///< By state and property.
  std::map<std::pair<size_t, const void*>, size_t> inner;  ///< By place and call or loop.
  std::map<size_t, size_t> nextIteration;
  std::map<const front::Variable*, std::map<std::pair<size_t, Value>, size_t>> instances;
  std::map<const front::Variable*, std::map<size_t, Value>> chosen;
  /// The instances that the run names for a quantifier.
  std::map<const front::Variable*, std::set<Value>> tried;
  /// The most values that one of them was drawn from, if that is a finite number.
  std::map<const front::Variable*, BigInt> widest;
  /// The agents of the last step whose turn never comes, since an earlier one fails.
  std::set<Value> unreached;
  /// What the run uses that casmi 0.6.0 lacks, with the place in the source.
  std::map<std::string, front::Span> lacks;
};

/// What casmi refuses in the program whether or not it is executed.
std::map<std::string, front::Span> staticLacks(const front::Program& program, bool endsInConflict);
/// Whether `forall` and `exists` in casmi take a list of this type for an empty one.
bool casmiSkipsElementsOf(const front::Type& type);
/// What keeps casmi from visiting the universe, or "".
std::string lackOfUniverse(const front::Term& universe);
/// What casmi cannot do in one evaluation of a term, or "".
std::string dynamicLack(const front::Term& term, const std::vector<Value>& operands,
                        const Value& value);
/// The same for a rule, without the terms and rules within it.
std::string dynamicLack(const front::Rule& rule);

}  // namespace casm::witness::emit
