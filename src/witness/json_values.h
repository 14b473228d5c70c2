#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "witness/json.h"

namespace casm::witness {

Json valueToJson(const Value& value, const front::Type& type, const front::Program& program);
/// Nothing if the JSON is no value of the type.
std::optional<Value> valueFromJson(const Json& json, const front::Type& type,
                                   const front::Program& program);

}  // namespace casm::witness
