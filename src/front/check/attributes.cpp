#include "front/check/attributes.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace casm::front {
namespace {

const std::map<std::string, Access> kAccess = {{"in", Access::In},
                                               {"monitored", Access::In},
                                               {"external", Access::In},
                                               {"controlled", Access::Controlled},
                                               {"internal", Access::Controlled},
                                               {"shared", Access::Controlled},
                                               {"out", Access::Out},
                                               {"static", Access::Static}};

const std::vector<std::string> kNames = {"in",          "monitored",    "external", "controlled",
                                         "internal",    "shared",       "out",      "static",
                                         "symbolic",    "pure",         "export",   "deprecated",
                                         "synchronous", "asynchronous", "variant",  "dumps"};

bool isScheduling(const Attribute& attribute) {
  return attribute.name == "synchronous" || attribute.name == "asynchronous";
}

}  // namespace

void validateAttributes(const std::vector<Attribute>& attributes, Diagnostics& diagnostics) {
  std::set<std::string> seen;
  for (const Attribute& attribute : attributes) {
    const std::string& name = attribute.name;
    const bool takesTerm = name == "variant" || name == "dumps";
    if (std::find(kNames.begin(), kNames.end(), name) == kNames.end()) {
      diagnostics.error(attribute.span, fmt::format("unknown attribute '{}'", name),
                        suggest(name, kNames));
    } else if (takesTerm != attribute.hasTerm) {
      diagnostics.error(attribute.span, fmt::format("the attribute '{}' takes {} term", name,
                                                    takesTerm ? "a" : "no"));
    } else if (!seen.insert(name).second) {
      diagnostics.error(attribute.span, fmt::format("the attribute '{}' is given twice", name));
    }
  }
}

void applyAttributes(Definition& definition, Diagnostics& diagnostics) {
  validateAttributes(definition.attributes, diagnostics);
  for (const Attribute& attribute : definition.enumeratorAttributes)
    validateAttributes({attribute}, diagnostics);
  const bool function = definition.kind == DefinitionKind::Function;
  const Attribute* classifier = nullptr;
  for (const Attribute& attribute : definition.attributes) {
    const std::string& name = attribute.name;
    const auto access = kAccess.find(name);
    if (name == "export") {
      definition.exported = true;
    } else if (name == "pure" && definition.kind == DefinitionKind::Derived) {
      definition.pure = true;
    } else if (name == "symbolic" && function && !definition.local) {
      definition.symbolic = true;
    } else if (access != kAccess.end() && function) {
      if (definition.local) {
        diagnostics.error(attribute.span, fmt::format("a local function cannot be '{}'", name));
      } else if (classifier != nullptr && classifier->name != name) {
        diagnostics.error(attribute.span, fmt::format("a function cannot be both '{}' and '{}'",
                                                      classifier->name, name));
      }
      classifier = &attribute;
      definition.access = access->second;
    } else if (access != kAccess.end() || name == "pure" || name == "symbolic" ||
               isScheduling(attribute)) {
      diagnostics.warning(attribute.span,
                          fmt::format("the attribute '{}' has no effect here", name),
                          isScheduling(attribute) ? "put it before the word CASM" : "");
    }
  }
}

bool isAsynchronous(const std::vector<Attribute>& header, Diagnostics& diagnostics) {
  validateAttributes(header, diagnostics);
  bool asynchronous = false;
  for (const Attribute& attribute : header) {
    if (isScheduling(attribute)) asynchronous = attribute.name == "asynchronous";
  }
  return asynchronous;
}

}  // namespace casm::front
