#pragma once

#include <vector>

#include "front/source/diagnostics.h"
#include "front/tree.h"

namespace casm::front {

/// Reports unknown, repeated and malformed attributes.
void validateAttributes(const std::vector<Attribute>& attributes, Diagnostics& diagnostics);

/// Validates a definition's attributes and sets the fields that they stand for.
void applyAttributes(Definition& definition, Diagnostics& diagnostics);

/// Validates the attributes of a header. True if they make the agents asynchronous.
bool isAsynchronous(const std::vector<Attribute>& header, Diagnostics& diagnostics);

}  // namespace casm::front
