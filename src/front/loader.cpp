#include "front/loader.h"

#include <fmt/core.h>

#include <filesystem>
#include <map>
#include <set>

#include "front/check/checker.h"
#include "front/constants.h"
#include "front/project.h"
#include "front/refinement.h"
#include "front/source/decode.h"
#include "support/files.h"
#include "support/limits.h"
#include "support/text.h"

namespace casm::front {
namespace {

namespace fs = std::filesystem;

class ModuleLoader {
 public:
  /// The files go to `loaded`, whichever program they belong to.
  ModuleLoader(Project project, Program& program, Loaded& loaded)
      : project_(std::move(project)),
        program_(program),
        sources_(loaded.program->sources),
        firstFile_(sources_.files().size()),
        diagnostics_(loaded.diagnostics) {}

  void loadAll(const std::optional<std::string>& mainText) {
    program_.path = project_.mainFile;
    load(project_.mainFile, {}, mainText);
    for (size_t index = 0; index < program_.modules.size(); ++index) {
      Module& module = *program_.modules[index];
      for (const auto& definition : module.definitions) {
        if (definition->kind != DefinitionKind::Import) continue;
        try {
          module.imports[definition.get()] = import(definition->path, index);
        } catch (const InputError& error) {
          diagnostics_.error(definition->nameSpan, error.what());
        }
      }
    }
  }

 private:
  uint32_t import(const Path& name, size_t importer) {
    const auto fileFor = [&](const fs::path& folder, size_t first) {
      return folder /
             (join({name.begin() + static_cast<ptrdiff_t>(first), name.end()}, "/") + ".casm");
    };
    const auto library = project_.libraries.find(name.front());
    if (library != project_.libraries.end() && name.size() > 1)
      return load(fileFor(library->second, 1), name);
    const fs::path besideMain = fileFor(fs::path(project_.mainFile).parent_path(), 0);
    // A library does not know the name under which a project imports it.
    const fs::path besideImporter =
        fileFor(fs::path(sources_.files()[firstFile_ + importer].path).parent_path(), 0);
    std::error_code ignored;
    const bool sibling = !fs::exists(besideMain, ignored) && fs::exists(besideImporter, ignored);
    return load(sibling ? besideImporter : besideMain, name);
  }

  uint32_t load(const fs::path& file, const Path& name,
                const std::optional<std::string>& text = std::nullopt) {
    std::error_code ignored;
    fs::path identity = fs::weakly_canonical(file, ignored);
    if (identity.empty()) identity = file;
    if (const auto known = modules_.find(identity); known != modules_.end()) return known->second;
    const uint32_t id =
        sources_.add(file, decodeText(text ? *text : readFile(file, limits::kFileBytes)));
    program_.modules.push_back(std::make_unique<Module>(parseModule(sources_, id, diagnostics_)));
    std::string unique = join(name, "::");
    while (!names_.insert(unique).second) unique += "_";
    program_.modules.back()->name = unique;
    return modules_[identity] = id - firstFile_;
  }

  Project project_;
  Program& program_;
  Sources& sources_;
  uint32_t firstFile_;
  Diagnostics& diagnostics_;
  std::map<fs::path, uint32_t> modules_;
  std::set<std::string> names_;
};

void addExtraTerms(const std::vector<std::string>& texts, DefinitionKind kind,
                   const std::string& option, Loaded& loaded) {
  Program& program = *loaded.program;
  for (size_t i = 0; i < texts.size(); ++i) {
    const uint32_t file = program.sources.add("<--" + option + ">", decodeText(texts[i]), true);
    auto definition = std::make_unique<Definition>();
    definition->kind = kind;
    definition->name = fmt::format("{}#{}", option, i + 1);
    definition->term = parseTerm(program.sources, file, loaded.diagnostics);
    if (!definition->term) continue;
    definition->nameSpan = definition->span = definition->term->span;
    program.modules[0]->definitions.push_back(std::move(definition));
  }
}

}  // namespace

Loaded parseProgram(const LoadRequest& request) {
  Loaded loaded{std::make_unique<Program>(), {}};
  loaded.program->path = request.path;
  try {
    ModuleLoader(resolveProject(request.path), *loaded.program, loaded).loadAll(request.text);
    if (!request.extra.refines.empty()) {
      loaded.program->refinement = std::make_shared<Refinement>();
      const size_t number = request.extra.refinementNumber;
      loaded.program->refinement->property.fullName =
          number == 1 ? "refinement" : fmt::format("refinement#{}", number);
      Program& abstract = *(loaded.program->refinement->abstract = std::make_unique<Program>());
      ModuleLoader(resolveProject(request.extra.refines), abstract, loaded)
          .loadAll(request.abstractText);
    } else if (!request.extra.mapping.empty()) {
      throw InputError("--map needs --refines");
    }
  } catch (const InputError& error) {
    loaded.diagnostics.error({}, error.what());
    return loaded;
  }
  // After a syntax error, the name may only seem to be missing.
  for (const std::string& definition : request.extra.definitions) {
    if (!loaded.diagnostics.hasErrors()) redefine(definition, loaded);
  }
  addExtraTerms(request.extra.invariants, DefinitionKind::Invariant, "invariant", loaded);
  addExtraTerms(request.extra.assumptions, DefinitionKind::Assumption, "assume", loaded);
  addExtraTerms(request.extra.goals, DefinitionKind::Goal, "reach", loaded);
  addExtraTerms(request.extra.formulas, DefinitionKind::Formula, "ltl", loaded);
  addExtraTerms(request.extra.fairness, DefinitionKind::Fairness, "fairness", loaded);
  loaded.program->fairScheduler = !request.extra.unfair;
  return loaded;
}

Loaded loadProgram(const LoadRequest& request, const ConstantEvaluator& evaluate) {
  Loaded loaded = parseProgram(request);
  if (loaded.diagnostics.hasErrors()) return loaded;
  Program& program = *loaded.program;
  checkProgram(program, loaded.diagnostics, evaluate);
  if (!program.refinement || loaded.diagnostics.hasErrors()) return loaded;
  program.refinement->abstract->sources = program.sources;
  checkProgram(*program.refinement->abstract, loaded.diagnostics, evaluate);
  if (!loaded.diagnostics.hasErrors())
    findCounterparts(program, request.extra.mapping, loaded.diagnostics);
  return loaded;
}

}  // namespace casm::front
