#include "front/refinement.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "front/callees.h"
#include "front/updates.h"
#include "support/text.h"

namespace casm::front {
namespace {

std::set<const Definition*> functionsReadBy(const Program& program,
                                            std::vector<const Definition*> roots) {
  std::set<const Definition*> read;
  forEachTermBehind(program, std::move(roots), [&](const Term& term) {
    for (const Definition* callee : calleesOf(program, term)) {
      if (callee->kind == DefinitionKind::Function) read.insert(callee);
    }
  });
  return read;
}

const Term* firstChoiceIn(const Program& program, const Definition& root) {
  const Term* found = nullptr;
  forEachTermBehind(program, {&root}, [&](const Term& term) {
    if (term.kind == TermKind::Choose && found == nullptr) found = &term;
  });
  return found;
}

/// The functions that may start differently in two runs.
std::set<const Definition*> varyingFunctions(const Program& program) {
  std::set<const Definition*> varying;
  for (size_t known = SIZE_MAX; std::exchange(known, varying.size()) != varying.size();) {
    for (const Definition* function : program.functions) {
      if (function->arbitrary() || firstChoiceIn(program, *function) != nullptr ||
          std::ranges::any_of(functionsReadBy(program, {function}),
                              [&](const Definition* read) { return varying.contains(read); }))
        varying.insert(function);
    }
  }
  return varying;
}

/// Whether the function is updated, and to nothing but the value of the input.
bool onlyRecords(const Program& program, const Definition& function, const Definition& input) {
  std::set<const Definition*> sources;
  forEachUpdate(program, [&](const Term& location, const Term& value) {
    if (location.target == &function)
      sources.insert(value.kind == TermKind::Read ? value.target : nullptr);
  });
  return sources == std::set{&input};
}

std::string signatureOf(const Definition& definition) {
  std::vector<std::string> domain;
  for (const Type* type : definition.domain) domain.push_back(type->name());
  return join(domain, " * ") + (domain.empty() ? "-> " : " -> ") + definition.result->name();
}

/// Why values of the types cannot stand for each other; "" if they can. Each abstract argument has
/// to be a concrete one, whereas a value is judged when it comes up.
std::string misfitOf(const Type& abstract, const Type& concrete, bool isArgument) {
  if (abstract.isReference()) return "a reference means nothing in another specification";
  if (abstract.kind != concrete.kind || abstract.width != concrete.width ||
      abstract.fields != concrete.fields || abstract.parts.size() != concrete.parts.size())
    return fmt::format("{} is not {}", concrete.name(), abstract.name());
  if (isArgument && concrete.bounds &&
      (!abstract.bounds || abstract.bounds->low < concrete.bounds->low ||
       abstract.bounds->high > concrete.bounds->high))
    return fmt::format("{} does not hold every {}", concrete.name(), abstract.name());
  if (abstract.is(TypeKind::Enumeration)) {
    const std::vector<std::string>& names = abstract.enumeration->enumerators;
    std::vector<std::string> missing;
    for (size_t i = 0; i < names.size(); ++i) {
      if (!sameEnumerator(i, abstract, concrete)) missing.push_back(names[i]);
    }
    if (missing.size() == names.size() || (isArgument && !missing.empty()))
      return fmt::format("{} lacks {}", concrete.name(), abbreviate(join(missing), 100));
  }
  for (size_t i = 0; i < abstract.parts.size(); ++i) {
    std::string misfit = misfitOf(*abstract.parts[i], *concrete.parts[i], isArgument);
    if (!misfit.empty()) return misfit;
  }
  return "";
}

std::string misfitOf(const Definition& abstract, const Definition& concrete) {
  if (abstract.domain.size() != concrete.domain.size())
    return "it takes " + counted(concrete.domain.size(), "argument");
  for (size_t i = 0; i < abstract.domain.size(); ++i) {
    std::string misfit = misfitOf(*abstract.domain[i], *concrete.domain[i], true);
    if (!misfit.empty()) return misfit;
  }
  return misfitOf(*abstract.result, *concrete.result, false);
}

/// By its full name, or else by its own if only one has that.
const Definition* findNamed(const std::vector<const Definition*>& definitions,
                            const std::string& fullName, const std::string& name) {
  for (const std::string& wanted : {fullName, name}) {
    const auto found = std::ranges::find(definitions, wanted, &Definition::fullName);
    if (found != definitions.end()) return *found;
  }
  return std::ranges::count(definitions, name, &Definition::name) == 1
             ? *std::ranges::find(definitions, name, &Definition::name)
             : nullptr;
}

std::vector<std::string> namesOf(const std::vector<const Definition*>& definitions) {
  std::vector<std::string> names;
  std::ranges::transform(definitions, std::back_inserter(names), &Definition::fullName);
  return names;
}

class Matcher {
 public:
  Matcher(Program& concrete, Diagnostics& diagnostics)
      : concrete_(concrete),
        refinement_(*concrete.refinement),
        abstract_(*refinement_.abstract),
        diagnostics_(diagnostics) {
    std::ranges::copy_if(concrete.definitions, std::back_inserter(offered_),
                         [&](const Definition* each) {
                           return each->kind == DefinitionKind::Derived ||
                                  (each->kind == DefinitionKind::Function && !each->local &&
                                   each != concrete.programFunction);
                         });
  }

  void map(const std::string& pair) {
    const size_t sign = pair.find('=');
    const std::string name = trimmed(pair.substr(0, sign));
    const Definition* function = findNamed(abstract_.functions, name, name);
    if (sign == std::string::npos || function == nullptr || function == abstract_.programFunction ||
        function->access == Access::In) {
      return diagnostics_.error(
          {},
          fmt::format("--map names '{}', which is no function of the state of '{}'", name,
                      refinement_.name()),
          function == nullptr && !suggest(name, namesOf(abstract_.functions)).empty()
              ? suggest(name, namesOf(abstract_.functions))
              : "write --map ABSTRACT_NAME=CONCRETE_NAME");
    }
    chosen_[function] = trimmed(pair.substr(sign + 1));
  }

  void run() {
    std::set<const Definition*> updated;
    forEachUpdate(abstract_, [&](const Term& location, const Term& /*value*/) {
      if (updated.insert(location.target).second && location.target == abstract_.programFunction)
        refuseAgents(location.span, "its rules update 'program'");
    });
    std::vector<const Definition*> rules;
    std::ranges::copy_if(abstract_.definitions, std::back_inserter(rules),
                         [](const Definition* each) { return each->rule != nullptr; });
    const std::set<const Definition*> read = functionsReadBy(abstract_, rules);
    const std::set<const Definition*> varying = varyingFunctions(abstract_);
    for (const Definition* function : abstract_.functions) {
      // Otherwise each step could take another value for what is fixed throughout a run.
      const bool isParameter =
          varying.contains(function) && read.contains(function) && function->access != Access::In;
      if (function == abstract_.programFunction) {
        if (varying.contains(function))
          refuseAgents(function->span, "its agents differ from run to run");
      } else if (updated.contains(function) || isParameter || chosen_.contains(function)) {
        match(*function, updated.contains(function));
      }
    }
    for (const Definition* function : abstract_.functions) {
      if (function->access == Access::In && read.contains(function)) warnIfLeftFree(*function);
    }
  }

 private:
  /// An input of the same name looks like the same input, but the abstract step picks its own.
  void warnIfLeftFree(const Definition& input) {
    const Definition* other = findNamed(offered_, input.fullName, input.name);
    if (other == nullptr || other->access != Access::In) return;
    const auto tiesThem = [&](const Counterpart& pair) {
      return onlyRecords(abstract_, *pair.abstract, input) &&
             onlyRecords(concrete_, *pair.concrete, *other);
    };
    if (std::ranges::any_of(refinement_.counterparts, tiesThem)) return;
    diagnostics_.warning(
        input.nameSpan,
        fmt::format("the abstract input '{}' may take any value, whatever '{}' of {} is",
                    input.fullName, other->fullName, concrete_.sources.place(other->nameSpan)),
        fmt::format("to tie them, record it on both levels, as by 'last_{0} := {0}'; or rename one",
                    input.name));
  }

  void refuseAgents(Span span, const std::string& why) {
    diagnostics_.error(span,
                       fmt::format("'{}' cannot be refined, since {}", refinement_.name(), why),
                       "keep every agent alive, and let a function say which of them may move");
  }

  static std::string exampleFor(const Definition& function) {
    std::vector<std::string> parameters;
    for (const Type* type : function.domain)
      parameters.push_back(fmt::format("a{} : {}", parameters.size() + 1, type->name()));
    return fmt::format("'derived {}{} -> {} = ...'", function.name,
                       parameters.empty() ? "" : "( " + join(parameters) + " )",
                       function.result->name());
  }

  void reportMissing(const Definition& function, const std::string& name, bool isUpdated) {
    std::vector<const Definition*> fitting;
    std::ranges::copy_if(offered_, std::back_inserter(fitting),
                         [&](const Definition* each) { return misfitOf(function, *each).empty(); });
    const auto isNear = [&](const Definition* each) {
      return !suggest(name, {each->fullName}).empty();
    };
    std::stable_partition(fitting.begin(), fitting.end(), isNear);
    const std::string mapped = fitting.empty() ? "NAME" : fitting[0]->fullName;
    diagnostics_.error(
        function.nameSpan,
        fmt::format("'{}' has no function or derived '{}' to stand for {}", concrete_.path, name,
                    isUpdated || chosen_.contains(&function)
                        ? "this function"
                        : "this parameter, whose value differs from run to run"),
        fmt::format("name one with --map {}={}, or add {}", function.fullName, mapped,
                    exampleFor(function)));
  }

  void match(const Definition& function, bool isUpdated) {
    const bool named = chosen_.contains(&function);
    const std::string& name = named ? chosen_[&function] : function.name;
    const Definition* other = findNamed(offered_, named ? name : function.fullName, name);
    if (other == nullptr) return reportMissing(function, name, isUpdated);
    const bool derived = other->kind == DefinitionKind::Derived;
    std::string misfit = misfitOf(function, *other);
    if (const Term* choice = derived ? firstChoiceIn(concrete_, *other) : nullptr)
      misfit = "it chooses, at " + concrete_.sources.place(choice->span);
    if (derived) {
      forEachTermBehind(concrete_, {other}, [&](const Term& term) {
        if ((term.kind == TermKind::Forall || term.kind == TermKind::Exists) &&
            term[0].kind == TermKind::Domain && !cardinality(*term[0].domain))
          misfit = "it visits every Integer, at " + concrete_.sources.place(term.span);
      });
    }
    if (!misfit.empty()) {
      return diagnostics_.error(
          other->nameSpan,
          fmt::format("'{}' cannot stand for '{} : {}' of {}: {}", other->fullName,
                      function.fullName, signatureOf(function),
                      concrete_.sources.place(function.nameSpan), misfit),
          fmt::format("translate it by {} under another name, and give that to --map",
                      exampleFor(function)));
    }
    for (const Definition* read : derived ? functionsReadBy(concrete_, {other}) : std::set{other}) {
      if (read->access == Access::In) refinement_.input = read;
      if (read->symbolic && !read->domain.empty()) refinement_.arbitraryTable = read;
    }
    refinement_.counterparts.push_back(watched(function, *other));
  }

  static Counterpart watched(const Definition& function, const Definition& other) {
    using enum Counterpart::Watch;
    constexpr size_t kFewLocations = 1024;
    BigInt locations = 1;
    Counterpart counterpart{&function, &other};
    for (const Type* type : function.domain) {
      locations = locations * cardinality(*type).value_or(BigInt::infinity());
      Variable& argument = counterpart.probe.emplace_back();
      argument.name = fmt::format("argument {} of {}", counterpart.probe.size(), function.fullName);
      argument.choiceName = "refinement/for " + argument.name;
      argument.span = other.nameSpan;
      argument.type = type;
      argument.quantified = true;
    }
    // Beyond that, some location surely has no initializer on either level.
    const bool few =
        locations <= static_cast<int64_t>(kFewLocations + function.initializers.size() +
                                          other.initializers.size());
    const bool stored = other.kind == DefinitionKind::Function && other.access != Access::In;
    counterpart.initially = few ? Everywhere : (stored && !other.symbolic ? AtUpdates : AtProbes);
    counterpart.inStep = stored ? AtUpdates : (few ? Everywhere : AtProbes);
    return counterpart;
  }

  const Program& concrete_;
  Refinement& refinement_;
  const Program& abstract_;
  Diagnostics& diagnostics_;
  std::vector<const Definition*> offered_;
  std::map<const Definition*, std::string> chosen_;
};

}  // namespace

const Counterpart* Refinement::counterpartOf(const Definition& abstractFunction) const {
  const auto found = std::ranges::find(counterparts, &abstractFunction, &Counterpart::abstract);
  return found == counterparts.end() ? nullptr : &*found;
}

std::string Refinement::name() const { return std::filesystem::path(abstract->path).filename(); }

void findCounterparts(Program& concrete, const std::vector<std::string>& mapping,
                      Diagnostics& diagnostics) {
  Refinement& refinement = *concrete.refinement;
  refinement.property.kind = DefinitionKind::Invariant;
  refinement.property.name = "refinement";
  refinement.property.span = refinement.property.nameSpan = refinement.abstract->modules[0]->header;
  for (const Definition* assumption : std::exchange(refinement.abstract->assumptions, {}))
    diagnostics.warning(assumption->span, "this assumption plays no part in the refinement",
                        "to rule steps out, put it into the guards of the rules");
  // Each level gets to see the lists of the other.
  concrete.longestList = refinement.abstract->longestList =
      std::max(concrete.longestList, refinement.abstract->longestList);
  Matcher matcher(concrete, diagnostics);
  for (const std::string& pair : mapping) matcher.map(pair);
  if (!diagnostics.hasErrors()) matcher.run();
}

std::optional<size_t> sameEnumerator(size_t position, const Type& from, const Type& to) {
  const std::vector<std::string>& names = to.enumeration->enumerators;
  const auto found = std::ranges::find(names, from.enumeration->enumerators.at(position));
  return found == names.end() ? std::nullopt : std::optional<size_t>(found - names.begin());
}

}  // namespace casm::front
