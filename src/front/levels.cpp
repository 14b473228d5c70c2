#include "front/levels.h"

#include <algorithm>

#include "front/constants.h"
#include "front/refinement.h"
#include "support/text.h"

namespace casm::front {
namespace {

std::string nameIn(const std::string& pair) { return trimmed(pair.substr(0, pair.find('='))); }

bool defines(const Program& program, const std::string& name, bool (*fits)(const Definition&)) {
  return std::ranges::any_of(program.modules, [&](const auto& module) {
    return std::ranges::any_of(module->definitions, [&](const auto& definition) {
      return fits(*definition) && goesBy(name, *definition, *module);
    });
  });
}

bool abstractDefines(const Program& program, const std::string& name,
                     bool (*fits)(const Definition&)) {
  return program.refinement && defines(*program.refinement->abstract, name, fits);
}

bool takesDefinition(const Program& program, const std::string& name) {
  return defines(program, name, isReplaceable) || abstractDefines(program, name, isReplaceable);
}

bool takesMapping(const Program& program, const std::string& name) {
  return abstractDefines(program, name, [](const Definition& definition) {
    return definition.kind == DefinitionKind::Function;
  });
}

}  // namespace

std::vector<ExtraTerms> termsForEach(const std::string& path, const ExtraTerms& terms,
                                     const std::vector<std::string>& abstracts) {
  std::vector<ExtraTerms> levels(std::max<size_t>(abstracts.size(), 1), terms);
  for (size_t i = 0; i < abstracts.size(); ++i) {
    levels[i].refines = abstracts[i];
    levels[i].refinementNumber = i + 1;
  }
  if (levels.size() == 1) return levels;
  std::vector<Loaded> parsed;
  for (const std::string& abstract : abstracts) {
    ExtraTerms bare;
    bare.refines = abstract;
    parsed.push_back(parseProgram({path, std::nullopt, bare}));
    // Loading it will say what is wrong, which must not be hidden by a name that seems unknown.
    if (parsed.back().diagnostics.hasErrors()) return {bare};
  }
  const auto share = [&](std::vector<std::string> ExtraTerms::*list, const auto& takes) {
    for (const std::string& pair : terms.*list) {
      const auto hasUse = [&](const Loaded& each) { return takes(*each.program, nameIn(pair)); };
      // What none has a use for stays, so that it is reported.
      if (std::ranges::none_of(parsed, hasUse)) continue;
      for (size_t i = 0; i < levels.size(); ++i) {
        if (!hasUse(parsed[i])) std::erase(levels[i].*list, pair);
      }
    }
  };
  share(&ExtraTerms::definitions, takesDefinition);
  share(&ExtraTerms::mapping, takesMapping);
  return levels;
}

}  // namespace casm::front
