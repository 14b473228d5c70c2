#pragma once

#include <functional>
#include <set>

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// In the exact system, stands in for a loop, a `forall` or a recursive rule that cannot be spelled
/// out. Its body is executed once, for any round or instance. What decides whether it fails, goes
/// on or makes an update counts as tested. What it stores matters only if the function does.
class Repetitions {
 public:
  explicit Repetitions(Execution& run);

  UpdateSet loop(const Rule& rule);
  UpdateSet forall(const Rule& rule);
  UpdateSet call(const Definition& rule, const std::vector<Symbolic>& arguments);

  /// What a read may give instead of `value`, once a repetition may have updated the function.
  Symbolic disturb(const Definition& function, const Access& access, Symbolic value);

 private:
  UpdateSet summarize(const std::function<UpdateSet()>& body);
  UpdateSet instance(const Rule& rule, const Symbolic& universe);
  void noteWrites(const Definition& function, const Writes& writes);
  void notePendingWrites();
  /// Adds one update, to any place and with any value that a repetition may store.
  void addAnyUpdate(const Definition& function, UpdateSet& updates);

  Execution& run_;
  TermTable& terms_;
  std::set<const Definition*> disturbed_;
  std::set<const Definition*> calling_;
};

}  // namespace casm::encode::execution
