#include "front/check/symbols.h"

#include <fmt/core.h>

#include "front/check/builtins.h"
#include "support/text.h"

namespace casm::front {

void Symbols::declare(Definition& definition) {
  const std::string& name = definition.name;
  if (findBuiltin(name) || findBasicType(name)) {
    diagnostics_.error(definition.nameSpan, fmt::format("'{}' is the name of a built-in {}", name,
                                                        findBuiltin(name) ? "function" : "type"));
    return;
  }
  for (size_t i = 0; i < definition.enumerators.size(); ++i) {
    enumerators_[&definition][definition.enumerators[i]] = i;
  }
  bind(definition.module, name, definition, definition.nameSpan);
}

void Symbols::bind(uint32_t module, const std::string& name, Definition& definition, Span span) {
  const auto [entry, added] = scopes_[module].names.emplace(name, &definition);
  // One definition may arrive on several ways, as when two modules open the same third.
  if (!added && entry->second != &definition) {
    diagnostics_.error(span, fmt::format("'{}' is already defined", name),
                       "the other definition is at " + program_.sources.place(entry->second->span));
  }
}

void Symbols::link() {
  for (uint32_t module = 0; module < scopes_.size(); ++module) {
    std::map<uint32_t, std::string> firstNames;
    for (const auto& definition : program_.modules[module]->definitions) {
      if (definition->kind != DefinitionKind::Import) continue;
      const uint32_t imported = program_.modules[module]->imports.at(definition.get());
      const auto clash = scopes_[module].names.find(definition->name);
      if (!scopes_[module].modules.emplace(definition->name, imported).second ||
          (clash != scopes_[module].names.end() &&
           clash->second->kind == DefinitionKind::Enumeration)) {
        diagnostics_.error(definition->nameSpan,
                           fmt::format("the name '{}' is already in use", definition->name),
                           "rename the import with 'as'");
      } else if (const auto [first, added] = firstNames.emplace(imported, definition->name);
                 !added) {
        diagnostics_.warning(
            definition->nameSpan,
            fmt::format("'{}' and '{}' are one module, so they share every function", first->second,
                        definition->name),
            "for two instances, give its functions and rules an argument that tells them apart");
      }
    }
  }
  for (uint32_t module = scopes_.size(); module-- > 0;) {
    for (const auto& definition : program_.modules[module]->definitions) {
      if (definition->kind == DefinitionKind::UsingPath) use(module, *definition);
    }
  }
}

void Symbols::use(uint32_t module, const Definition& directive) {
  const Path& path = directive.path;
  const Scope* scope = path.size() > 1 ? scopeOf(module, path) : nullptr;
  if (scope != nullptr && path.back() == "*") {
    for (const auto& [name, definition] : std::map(scope->names)) {
      if (definition->exported) bind(module, name, *definition, directive.nameSpan);
    }
  } else if (Definition* definition = scope != nullptr ? find(module, path) : nullptr) {
    requireVisible(*definition, path, directive.nameSpan);
    bind(module, path.back(), *definition, directive.nameSpan);
  } else {
    diagnostics_.error(
        directive.nameSpan,
        fmt::format("'{}' is not a definition of an imported module", join(path, "::")),
        suggest(path.back(), candidates(module, path)));
  }
}

const Symbols::Scope* Symbols::scopeOf(uint32_t module, const Path& path) const {
  const Scope* scope = &scopes_[module];
  for (size_t i = 0; i + 1 < path.size(); ++i) {
    const auto inner = scope->modules.find(path[i]);
    if (inner == scope->modules.end()) return nullptr;
    scope = &scopes_[inner->second];
  }
  return scope;
}

Definition* Symbols::find(uint32_t module, const Path& path) const {
  const Scope* scope = scopeOf(module, path);
  if (scope == nullptr) return nullptr;
  const auto entry = scope->names.find(path.back());
  return entry == scope->names.end() ? nullptr : entry->second;
}

void Symbols::requireVisible(const Definition& definition, const Path& path, Span span) const {
  // A property from the command line may look at anything.
  if (path.size() == 1 || definition.exported || program_.sources.files()[span.file].fromOption)
    return;
  diagnostics_.error(
      span, fmt::format("'{}' is not exported", join(path, "::")),
      "write [export] before its definition at " + program_.sources.place(definition.span));
}

std::vector<std::string> Symbols::candidates(uint32_t module, const Path& path) const {
  std::vector<std::string> names;
  if (const Scope* scope = scopeOf(module, path)) {
    for (const auto& [name, definition] : scope->names) names.push_back(name);
  }
  return names;
}

std::optional<size_t> Symbols::enumerator(const Definition& enumeration,
                                          const std::string& name) const {
  const auto table = enumerators_.find(&enumeration);
  if (table == enumerators_.end()) return std::nullopt;
  const auto entry = table->second.find(name);
  return entry == table->second.end() ? std::nullopt : std::optional(entry->second);
}

}  // namespace casm::front
