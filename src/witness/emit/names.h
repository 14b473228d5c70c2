#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>

#include "interp/value.h"

namespace casm::witness::emit {

/// The names in the emitted file, which holds all modules and some definitions of its own.
class Names {
 public:
  explicit Names(const front::Program& program);

  const std::string& of(const front::Definition& definition) const {
    return names_.at(&definition);
  }
  /// A name like `wish` that occurs nowhere else. The same key gives the same name.
  const std::string& fresh(const std::string& wish, const void* key = nullptr);

  std::string type(const front::Type& type) const;
  /// A name for the type, as a universe needs it.
  std::string domain(const front::Type& type) const;
  std::string value(const interp::Value& value, const front::Type& type) const;
  /// The type of the one agent of `init RULE`, whose value has no name.
  bool isSingleAgent(const front::Type& type) const {
    return program_.singleAgent && &type == program_.programFunction->domain[0];
  }

 private:
  const front::Program& program_;
  std::set<std::string> taken_;
  std::map<const front::Definition*, std::string> names_;
  std::map<std::pair<std::string, const void*>, std::string> fresh_;
};

}  // namespace casm::witness::emit
