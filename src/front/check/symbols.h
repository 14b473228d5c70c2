#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "front/program.h"
#include "front/source/diagnostics.h"

namespace casm::front {

/// The global names of each module, with what imports and `using` bring in.
class Symbols {
 public:
  Symbols(const Program& program, Diagnostics& diagnostics)
      : program_(program), diagnostics_(diagnostics), scopes_(program.modules.size()) {}

  void declare(Definition& definition);
  /// Binds imports and `using` paths. Call it once everything is declared.
  void link();

  /// The definition that `path` names in `module`, exported or not, or null.
  Definition* find(uint32_t module, const Path& path) const;
  /// Reports an error if `path` reaches into a module for something that is not exported.
  void requireVisible(const Definition& definition, const Path& path, Span span) const;
  /// The names that could stand last in `path`, for a suggestion.
  std::vector<std::string> candidates(uint32_t module, const Path& path) const;

  std::optional<size_t> enumerator(const Definition& enumeration, const std::string& name) const;

 private:
  struct Scope {
    std::map<std::string, Definition*> names;
    std::map<std::string, uint32_t> modules;
  };

  void bind(uint32_t module, const std::string& name, Definition& definition, Span span);
  void use(uint32_t module, const Definition& directive);
  /// The scope that holds the last name of `path`, or null.
  const Scope* scopeOf(uint32_t module, const Path& path) const;

  const Program& program_;
  Diagnostics& diagnostics_;
  std::vector<Scope> scopes_;
  std::unordered_map<const Definition*, std::unordered_map<std::string, size_t>> enumerators_;
};

}  // namespace casm::front
