#include "witness/emit/names.h"

#include <algorithm>

#include "front/check/builtins.h"
#include "front/syntax/lexer.h"
#include "support/text.h"

namespace casm::witness::emit {

using front::TypeKind;

Names::Names(const front::Program& program)
    : program_(program), taken_(front::keywords().begin(), front::keywords().end()) {
  for (uint32_t file = 0; file < program.sources.files().size(); ++file) {
    front::Diagnostics none;
    const front::TokenList lexed = front::tokenize(program.sources, file, none);
    for (const front::Token& token : lexed.tokens) taken_.emplace(token.text);
    for (const front::Annotation& annotation : lexed.annotations) {
      for (const front::Token& token : annotation.tokens) taken_.emplace(token.text);
    }
  }
  for (const front::Definition* definition : program.definitions) {
    std::string name = definition->fullName;
    std::replace_if(
        name.begin(), name.end(), [](char c) { return c == ':' || c == '#'; }, '_');
    // The derived behind a reference to a built-in has the built-in's name.
    const bool keep = name == definition->name && !front::findBuiltin(name);
    names_[definition] = keep ? name : fresh(name, definition);
  }
}

const std::string& Names::fresh(const std::string& wish, const void* key) {
  std::string& name = fresh_[{wish, key}];
  for (int number = 1; name.empty(); ++number) {
    const std::string candidate = number == 1 ? wish : wish + std::to_string(number);
    if (!front::findBuiltin(candidate) && taken_.insert(candidate).second) name = candidate;
  }
  return name;
}

std::string Names::type(const front::Type& type) const {
  return type.name([this](const front::Definition& enumeration) { return of(enumeration); });
}

std::string Names::domain(const front::Type& type) const {
  for (const front::Definition* definition : program_.definitions) {
    if (definition->kind == front::DefinitionKind::Alias && definition->result == &type &&
        !type.is(TypeKind::Enumeration))
      return of(*definition);
  }
  return this->type(type);
}

std::string Names::value(const interp::Value& value, const front::Type& type) const {
  if (!value.defined()) return "undef";
  if (type.is(TypeKind::Enumeration))
    return of(*type.enumeration) + "::" + type.enumeration->enumerators[value.small()];
  if (type.isReference()) return "@" + of(*program_.definitions[value.small()]);
  if (!type.isProduct() && !type.isCollection()) return interp::show(value, type, program_);
  std::vector<std::string> parts;
  for (size_t i = 0; i < value.parts().size(); ++i) {
    parts.push_back((type.fields.empty() ? "" : type.fields[i] + " : ") +
                    this->value(value.parts()[i], type.part(i)));
  }
  return type.isProduct() ? "(" + join(parts) + ")"
                          : "[" + join(parts, type.is(TypeKind::Range) ? " .. " : ", ") + "]";
}

}  // namespace casm::witness::emit
