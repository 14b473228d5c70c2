#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "witness/run.h"

namespace casm::witness {

/// The inputs and arbitrary initial values that play no part in a violation: no rule, initializer
/// or assumption uses them, nor does the violated property. To bind a value to a variable or a
/// parameter is not yet to use it. Only those count that have their simplest value throughout, so
/// that one line can say all about them.
class Unused {
 public:
  Unused(const front::Program& program, const Run& run);

  bool has(const front::Definition& function, const std::vector<Value>& arguments) const {
    return values_.contains({function.id, arguments});
  }
  bool has(const Assignment& given) const { return has(*given.function, given.arguments); }
  /// Such as "unused x(29 locations) = 0x00, noise = false"; or "" if there are none.
  std::string summary() const;

  using Location = std::pair<uint32_t, std::vector<Value>>;

 private:
  const front::Program& program_;
  std::map<Location, Value> values_;
};

}  // namespace casm::witness
