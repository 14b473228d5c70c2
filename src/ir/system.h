#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "ir/terms.h"

namespace casm::ir {

struct State {
  Term current;  ///< A variable.
  Term initial;  ///< Over the inputs of frame 0.
  Term next;
  /// The value that `initial` or `next` stands for lies outside the variable's range.
  Term escapesInitially = kFalse;
  Term escapes = kFalse;

  bool mayEscape() const { return escapesInitially != kFalse || escapes != kFalse; }
};

struct Signal {
  std::string name;
  Term term;
  /// False if it only calls for a closer look, as a limit or a suspected deadlock does. Such a
  /// signal can be raised in a state that is known to be free of violations.
  bool isViolation = true;
};

/// Values that are presumably interchangeable, such as the names of processes that run the same
/// code. Only a hint: an engine has to confirm whatever it concludes from it.
struct Symmetry {
  BigInt firstValue;  ///< The others follow it.
  /// For each value, the state variables that belong to it. The lists correspond place by place.
  std::vector<std::vector<Term>> owned;
  /// The state variables that hold one of the values.
  std::vector<Term> holders;
  /// For each holder: the variable that says whether it holds a value at all, or true.
  std::vector<Term> holding{};
  /// For each value but the last: the variables that change places when it does with the next.
  /// Unlike `owned`, this covers every argument of a location.
  std::vector<std::vector<std::pair<Term, Term>>> exchanges{};
};

/// `holds` is an input that is not free: it says whether `body` is true for all values of the
/// variables `bound`. Those occur only in the body, and in the bodies of quantifiers within it.
struct Quantifier {
  Term holds;
  std::vector<Term> bound;
  Term body;
};

/// A run is a sequence of frames, each with new inputs, in all of which the constraints hold. The
/// question is whether a bad signal is true in some frame of a run. A value may escape the range of
/// its variable only into a frame that raises a bad signal or breaks a constraint.
struct TransitionSystem {
  std::shared_ptr<TermTable> terms = std::make_shared<TermTable>();
  std::vector<Term> inputs;
  std::vector<State> states;
  std::vector<Term> constraints;
  std::vector<Signal> bads;
  /// Only in an unbounded system.
  std::vector<Quantifier> quantifiers;
  /// Further conditions that a question is about. The transformations keep them, in their order.
  std::vector<Term> labels;
  std::vector<Symmetry> symmetries;

  Term newInput(Variable variable);
  Term forAll(const std::vector<Term>& bound, Term body);
  /// A Boolean state, which keeps its value until its `next` is set. Returns its position.
  size_t newFlag(std::string name, Term initial = kFalse);
  bool hasMemories() const;
  /// Those that define the states, and the constraints, the signals and the labels.
  void forEachTerm(const std::function<void(Term&)>& visit);
  /// The same terms in a table of its own, for another thread.
  TransitionSystem withOwnTerms() const;
};

struct ArrayValue {
  BigInt fallback;
  std::map<std::vector<BigInt>, BigInt> elements;  ///< By the parts of the index.
};

/// The inputs of one frame. An input that is left out does not matter.
struct Valuation {
  std::unordered_map<Term, BigInt> words;
  std::unordered_map<Term, ArrayValue> arrays;
};

/// The inputs of the frames from 0 to the one in which a bad signal is true.
using Trace = std::vector<Valuation>;

/// Visits the plain terms below `root`, operands first and without recursion. `done` must be true
/// for a term once it has been visited.
template <typename Done, typename Visit>
void postOrder(const TermTable& terms, Term root, Done done, Visit visit) {
  if (done(root.plain())) return;
  std::vector<Term> stack{root.plain()};
  while (!stack.empty()) {
    const Term term = stack.back();
    const size_t height = stack.size();
    if (done(term)) {
      stack.pop_back();
      continue;
    }
    const Node& node = terms.node(term);
    for (size_t i = node.arity(); i-- > 0;) {
      if (!done(node.operands[i].plain())) stack.push_back(node.operands[i].plain());
    }
    if (stack.size() > height) continue;
    stack.pop_back();
    visit(term);
  }
}

/// The plain terms that the roots are made of.
std::unordered_set<Term> coneOf(const TermTable& terms, const std::vector<Term>& roots);

}  // namespace casm::ir
