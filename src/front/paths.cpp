#include "front/paths.h"

#include <deque>
#include <map>

namespace casm::front {

std::string pathFromMain(const Program& program, const Definition& definition) {
  std::map<uint32_t, std::string> prefixes{{0, ""}};
  for (std::deque<uint32_t> pending{0}; !prefixes.contains(definition.module);
       pending.pop_front()) {
    const Module& module = *program.modules[pending.front()];
    for (const auto& import : module.definitions) {
      if (import->kind != DefinitionKind::Import) continue;
      const uint32_t imported = module.imports.at(import.get());
      if (prefixes.emplace(imported, prefixes[pending.front()] + import->name + "::").second)
        pending.push_back(imported);
    }
  }
  return prefixes[definition.module] + definition.name;
}

}  // namespace casm::front
