#include "front/constants.h"

#include <fmt/core.h>

#include "front/refinement.h"
#include "front/source/decode.h"
#include "support/text.h"

namespace casm::front {
namespace {

void replace(Definition& definition, uint32_t file, Loaded& loaded) {
  const Sources& sources = loaded.program->sources;
  if (definition.kind == DefinitionKind::Alias) {
    definition.resultSyntax = parseType(sources, file, loaded.diagnostics);
    return;
  }
  TermPtr term = parseTerm(sources, file, loaded.diagnostics);
  if (definition.kind == DefinitionKind::Derived) {
    definition.term = std::move(term);
  } else if (term) {
    definition.initializers.clear();
    const Span span = term->span;
    definition.initializers.push_back({span, {}, std::move(term)});
  }
}

}  // namespace

bool isReplaceable(const Definition& definition) {
  return definition.kind == DefinitionKind::Alias ||
         (definition.kind == DefinitionKind::Derived && definition.parameters.empty()) ||
         (definition.kind == DefinitionKind::Function && definition.domainSyntax.empty());
}

bool goesBy(const std::string& name, const Definition& definition, const Module& module) {
  return !name.empty() && (name == definition.name || name == module.name + "::" + definition.name);
}

void redefine(const std::string& definition, Loaded& loaded) {
  Program& program = *loaded.program;
  const size_t sign = definition.find('=');
  if (sign == std::string::npos)
    return loaded.diagnostics.error({}, fmt::format("-D takes NAME=TERM, not '{}'", definition));
  const std::string name = trimmed(definition.substr(0, sign));
  const uint32_t file =
      program.sources.add("<-D " + name + ">", decodeText(definition.substr(sign + 1)), true);
  std::vector<std::string> known;
  const Definition* unfit = nullptr;
  bool replaced = false;
  std::vector<const Module*> modules;
  for (const Program* each :
       {&program, program.refinement ? program.refinement->abstract.get() : nullptr}) {
    for (size_t i = 0; each != nullptr && i < each->modules.size(); ++i)
      modules.push_back(each->modules[i].get());
  }
  for (const Module* module : modules) {
    for (const auto& candidate : module->definitions) {
      if (isReplaceable(*candidate)) known.push_back(candidate->name);
      if (!goesBy(name, *candidate, *module)) continue;
      if (isReplaceable(*candidate)) {
        replace(*candidate, file, loaded);
        replaced = true;
      } else {
        unfit = candidate.get();
      }
    }
  }
  if (replaced) return;
  if (unfit != nullptr) {
    return loaded.diagnostics.error(unfit->nameSpan, fmt::format("-D cannot replace '{}'", name),
                                    "it replaces a derived without parameters, the initial value "
                                    "of a function without arguments, or the type of a 'using'");
  }
  std::string hint = suggest(name, known);
  if (hint.empty() && !known.empty()) hint = "it can replace " + abbreviate(join(known), 200);
  loaded.diagnostics.error({}, fmt::format("-D names '{}', which no loaded file defines", name),
                           hint);
}

}  // namespace casm::front
