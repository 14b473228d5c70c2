#pragma once

#include <functional>

#include "encode/execution/context.h"

namespace casm::encode::execution {

struct Member {
  Term present;
  Symbolic value;
  Term absent = kFalse;  ///< If it is present: how many of those before it are not.
};

/// What `forall`, the quantifiers and `choose` range over.
class Universes {
 public:
  explicit Universes(Execution& run);

  Symbolic universe(const Syntax& term);
  std::vector<Member> members(const Syntax& universe, const Symbolic& values, size_t variables);
  /// Calls `body` under the guard that the instance exists, which it is also given.
  void forEach(const Variables& variables, const Syntax& universe,
               const std::function<void(Term)>& body);
  void bindEach(const Variables& variables, size_t count, const std::vector<Member>& members,
                Term present, const std::function<void(Term)>& body);
  /// Binds the variables and calls `body`, if the universe has a member. Returns that condition.
  Term choose(const Variables& variables, const Syntax& universe, const std::function<void()>& body,
              const Rule* fair = nullptr);
  Term hasMember(const Syntax& universe, const Symbolic& values);
  /// Encloses the members of a range.
  Interval hullOf(const Symbolic& range);
  Term isMember(Term number, const Symbolic& range);

 private:
  std::vector<Member> membersOfRange(const Syntax& universe, Term low, Term high);
  /// Takes the inputs for a choice, and returns its value.
  Symbolic pick(Choice& choice, const Syntax& universe, const Symbolic& values);

  Execution& run_;
  TermTable& terms_;
  Path& path_;
};

}  // namespace casm::encode::execution
