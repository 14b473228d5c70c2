#pragma once

#include <functional>

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// Executes rules. Each returns its update set.
class Rules {
 public:
  explicit Rules(Execution& run);

  UpdateSet execute(const Rule& rule);
  void requireContracts(const std::vector<front::TermPtr>& terms);
  UpdateSet executeBody(const Definition& rule);
  UpdateSet executeFirstOf(size_t count, const std::function<Term(size_t)>& condition,
                           const std::function<UpdateSet(size_t)>& branch);
  void runInitializers(const Definition& function, UpdateSet& updates);

 private:
  UpdateSet executeCase(const Rule& rule);
  UpdateSet executeLet(const Rule& rule);
  UpdateSet executeLocal(const Rule& rule);
  UpdateSet executeLoop(const Rule& rule);
  UpdateSet executeUpdate(const Rule& rule);
  /// Executes `rule` after the updates `done`, and adds its own to them.
  void continueWith(UpdateSet& done, const Rule& rule);
  Symbolic evaluateStored(const Definition& function, const Syntax& value);

  Execution& run_;
  TermTable& terms_;
  Path& path_;
  uint32_t activations_ = 0;
};

}  // namespace casm::encode::execution
