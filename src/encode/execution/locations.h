#pragma once

#include "encode/execution/context.h"

namespace casm::encode::execution {

/// Reads and updates of functions, through the updates that are pending.
class Locations {
 public:
  explicit Locations(Execution& run);

  Access locate(const Definition& function, const std::vector<Symbolic>& arguments);
  Symbolic read(const Definition& function, const Access& access);
  UpdateSet write(const Definition& function, Access access, Symbolic value);
  void joinParallel(UpdateSet& updates, UpdateSet part);
  Instance instanceOf(const Definition& function) const;

 private:
  Symbolic tighten(Symbolic value, const front::Type& type);

  Execution& run_;
  TermTable& terms_;
  Path& path_;
};

}  // namespace casm::encode::execution
