#pragma once

#include <string>

#include "front/loader.h"

namespace casm::front {

/// Applies `NAME=TERM` or `NAME=TYPE` to each parsed file that defines the name.
void redefine(const std::string& definition, Loaded& loaded);

/// Whether -D can give it another term or type.
bool isReplaceable(const Definition& definition);

/// Whether `name` in an option means the definition, which need not be checked yet.
bool goesBy(const std::string& name, const Definition& definition, const Module& module);

}  // namespace casm::front
