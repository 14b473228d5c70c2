// The order of checking, and everything about whole definitions.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "front/check/attributes.h"
#include "front/check/checker.h"
#include "support/deep_stack.h"

namespace casm::front {
namespace {

TypeSyntaxPtr namedType(const std::string& name, Span span) {
  auto syntax = std::make_unique<TypeSyntax>();
  syntax->path = {name};
  syntax->span = span;
  return syntax;
}

TermPtr namedTerm(TermKind kind, Path path, Span span) {
  auto term = std::make_unique<Term>();
  term->kind = kind;
  term->path = std::move(path);
  term->span = span;
  return term;
}

}  // namespace

void checkProgram(Program& program, Diagnostics& diagnostics, const ConstantEvaluator& evaluate) {
  Checker(program, diagnostics, evaluate).run();
}

Checker::Checker(Program& program, Diagnostics& diagnostics, const ConstantEvaluator& evaluate)
    : program_(program),
      types_(program.types),
      diagnostics_(diagnostics),
      evaluate_(evaluate),
      symbols_(program, diagnostics),
      error_(types_.basic(TypeKind::Error)),
      unknown_(types_.basic(TypeKind::Unknown)),
      void_(types_.basic(TypeKind::Void)),
      boolean_(types_.basic(TypeKind::Boolean)),
      integer_(types_.basic(TypeKind::Integer)),
      string_(types_.basic(TypeKind::String)) {}

const Type* Checker::fail(Span span, std::string message, std::string hint) {
  diagnostics_.error(span, std::move(message), std::move(hint));
  return error_;
}

void Checker::run() {
  declareAll();
  symbols_.link();
  const size_t globals = definitions_.size();
  for (size_t id = 0; id < globals && !diagnostics_.full(); ++id) checkBody(*definitions_[id]);
  std::vector<bool> visited(program_.modules.size());
  collect(0, visited);
  if (!diagnostics_.hasErrors()) requireFormulasToBeDefinite(program_, diagnostics_);
  if (!diagnostics_.hasErrors()) warnOfVacuousFormulas(program_, diagnostics_);
  if (!diagnostics_.hasErrors()) classifyQuantifiers(program_, diagnostics_);
}

void Checker::enrol(Definition& definition, uint32_t module) {
  const std::string& prefix = program_.modules[module]->name;
  definition.id = definitions_.size();
  definition.module = module;
  definition.fullName =
      prefix.empty() || definition.local ? definition.name : prefix + "::" + definition.name;
  definitions_.push_back(&definition);
  program_.definitions.push_back(&definition);
  stages_.push_back(Stage::Declared);
  applyAttributes(definition, diagnostics_);
}

void Checker::declareAll() {
  std::map<std::string, int> propertyNames;
  for (uint32_t index = 0; index < program_.modules.size(); ++index) {
    Module& module = *program_.modules[index];
    const bool asynchronous = isAsynchronous(module.attributes, diagnostics_);
    if (index == 0) program_.asynchronous = asynchronous;
    // Declaring agents may append a definition.
    for (size_t i = 0; i < module.definitions.size(); ++i) {  // NOLINT(modernize-loop-convert)
      Definition& definition = *module.definitions[i];
      if (definition.kind == DefinitionKind::Init) declareAgents(module, definition);
      if (definition.kind == DefinitionKind::Init || definition.kind == DefinitionKind::Import ||
          definition.kind == DefinitionKind::UsingPath) {
        validateAttributes(definition.attributes, diagnostics_);
        continue;
      }
      enrol(definition, index);
      if (definition.kind == DefinitionKind::Invariant || definition.kind == DefinitionKind::Goal ||
          definition.kind == DefinitionKind::Formula) {
        // Properties are not in scope anywhere, and casmi lets them share a name.
        const int count = ++propertyNames[definition.fullName];
        if (count > 1) definition.fullName += fmt::format("#{}", count);
      } else if (definition.kind == DefinitionKind::Assumption) {
        definition.fullName = fmt::format("assume#{}", ++propertyNames["assume"]);
      } else if (definition.kind == DefinitionKind::Fairness) {
        definition.fullName = fmt::format("fairness#{}", ++propertyNames["fairness#"]);
      } else {
        symbols_.declare(definition);
      }
    }
  }
}

/// Turns `init` into the function `program`, and `init RULE` also into a type with one agent.
void Checker::declareAgents(Module& module, Definition& init) {
  if (program_.programFunction != nullptr || &module != program_.modules[0].get()) {
    fail(init.span, "a specification has one 'init', in its main file");
    return;
  }
  if (init.initializers.empty()) {
    for (const auto& other : module.definitions) {
      if (other->name != "Agent" || !(other->resultSyntax || !other->enumerators.empty())) continue;
      fail(init.span, "'init RULE' is for a single agent, but this specification defines 'Agent'",
           "write 'init { (agent) -> @rule, ... }'");
      return;
    }
    auto agent = std::make_unique<Definition>();
    agent->kind = DefinitionKind::Enumeration;
    agent->name = "Agent";
    agent->span = agent->nameSpan = init.span;
    agent->enumerators = {"Agent"};
    module.definitions.push_back(std::move(agent));
    Initializer& only = init.initializers.emplace_back();
    only.span = init.span;
    only.arguments.push_back(namedTerm(TermKind::Name, {"Agent"}, init.span));
    only.value = namedTerm(TermKind::Reference, init.path, init.nameSpan);
    program_.singleAgent = true;
  }
  init.kind = DefinitionKind::Function;
  init.name = "program";
  init.domainSyntax.push_back(namedType("Agent", init.nameSpan));
  init.resultSyntax = namedType("RuleRef", init.span);
  init.resultSyntax->kind = TypeSyntax::Kind::Relation;
  init.resultSyntax->parts.push_back(namedType("Void", init.span));
  program_.programFunction = &init;
}

/// Lists functions and properties in file order, those of imported modules first.
void Checker::collect(uint32_t module, std::vector<bool>& visited) {
  if (visited[module]) return;
  visited[module] = true;
  const Module& file = *program_.modules[module];
  for (const auto& definition : file.definitions) {
    if (definition->kind == DefinitionKind::Import)
      collect(file.imports.at(definition.get()), visited);
  }
  for (const auto& definition : file.definitions) {
    switch (definition->kind) {
      case DefinitionKind::Function: program_.functions.push_back(definition.get()); break;
      case DefinitionKind::Invariant: program_.invariants.push_back(definition.get()); break;
      case DefinitionKind::Assumption: program_.assumptions.push_back(definition.get()); break;
      case DefinitionKind::Goal: program_.goals.push_back(definition.get()); break;
      case DefinitionKind::Formula: program_.formulas.push_back(definition.get()); break;
      case DefinitionKind::Fairness: program_.fairness.push_back(definition.get()); break;
      default: break;
    }
  }
}

void Checker::resolveSignature(Definition& definition) {
  if (stages_[definition.id] == Stage::ResolvingSignature || stackIsLow()) {
    definition.result = fail(definition.nameSpan,
                             fmt::format("the type of '{}' depends on itself", definition.name));
  }
  if (stages_[definition.id] != Stage::Declared || definition.result != nullptr) return;
  stages_[definition.id] = Stage::ResolvingSignature;
  Context outer = std::exchange(context_, Context{.owner = &definition});
  std::vector<const Type*> domain;
  for (const TypeSyntaxPtr& syntax : definition.domainSyntax) domain.push_back(resolve(*syntax));
  for (Variable& parameter : definition.parameters)
    domain.push_back(parameter.type = resolve(*parameter.declared));
  definition.domain = std::move(domain);
  if (definition.resultSyntax) {
    definition.result = resolve(*definition.resultSyntax);
  } else if (definition.kind == DefinitionKind::Enumeration) {
    definition.result = types_.intern({.kind = TypeKind::Enumeration, .enumeration = &definition});
  } else {
    definition.result = definition.kind == DefinitionKind::Rule ? void_ : boolean_;
  }
  context_ = std::move(outer);
  stages_[definition.id] = Stage::Signed;
}

void Checker::checkBody(Definition& definition) {
  resolveSignature(definition);
  if (stages_[definition.id] != Stage::Signed) return;
  stages_[definition.id] = Stage::CheckingBody;
  Context outer = std::exchange(context_, Context{.owner = &definition});
  for (Variable& parameter : definition.parameters) declareVariable(parameter);
  if (definition.kind == DefinitionKind::Function) {
    checkFunction(definition);
  } else if (definition.rule) {
    check(*definition.rule);
    for (const TermPtr& term : definition.preconditions) require(*term, boolean_, "a precondition");
    context_.inPostcondition = true;
    for (const TermPtr& term : definition.postconditions)
      require(*term, boolean_, "a postcondition");
    program_.hasContracts |=
        !definition.preconditions.empty() || !definition.postconditions.empty();
  } else if (definition.kind == DefinitionKind::Formula ||
             definition.kind == DefinitionKind::Fairness) {
    checkFormula(*definition.term);
  } else if (definition.term) {
    const bool derived = definition.kind == DefinitionKind::Derived;
    require(*definition.term, definition.result,
            derived ? fmt::format("the value of '{}'", definition.name) : "a property");
    if (definition.pure) requirePure(*definition.term, "a [pure] derived");
  }
  definition.frameSize = context_.frameSize;
  context_ = std::move(outer);
  stages_[definition.id] = Stage::Checked;
}

void Checker::checkFunction(Definition& function) {
  const std::string role = fmt::format("a value of '{}'", function.name);
  if (function.term) {
    require(*function.term, function.result, role);
    requirePure(*function.term, "a 'defined' value");
  }
  if (function.access == Access::In && !function.initializers.empty()) {
    fail(function.span, fmt::format("'{}' is an input and cannot be initialized", function.name));
  }
  for (Initializer& initializer : function.initializers) {
    auto& arguments = initializer.arguments;
    if (arguments.size() != function.domain.size()) {
      fail(initializer.span,
           fmt::format("'{}' takes {} argument(s), but this initializer gives {}", function.name,
                       function.domain.size(), arguments.size()),
           arguments.empty()
               ? "write '(arguments) -> value', or 'defined { value }' for all locations"
               : "");
      continue;
    }
    checkArguments(arguments, 0, function.domain);
    bool callsRule = false;
    context_.ruleCallSeen = function.local ? &callsRule : nullptr;
    require(*initializer.value, function.result, role);
    context_.ruleCallSeen = nullptr;
  }
}

void Checker::requirePure(const Term& term, std::string_view role) {
  forEachTerm(term, [&](const Term& part) {
    std::string cause;
    if (part.kind == TermKind::Read && part.target->access != Access::Static) {
      cause = fmt::format("read '{}', which is not [static]", part.target->name);
    } else if (part.kind == TermKind::DerivedCall && !part.target->pure) {
      cause = fmt::format("call '{}', which is not [pure]", part.target->name);
    } else if (part.kind == TermKind::Choose) {
      cause = "choose";
    } else if (part.kind == TermKind::Self || part.kind == TermKind::IndirectCall) {
      cause = part.kind == TermKind::Self ? "use 'self'" : "call through a reference";
    }
    if (!cause.empty()) {
      fail(part.span, fmt::format("{} must be constant, so it cannot {}", role, cause),
           part.kind == TermKind::DerivedCall
               ? fmt::format("write '[pure] derived {}'", part.target->name)
               : "");
    }
  });
}

}  // namespace casm::front
