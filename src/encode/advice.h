#pragma once

#include <string>

#include "encode/shape.h"
#include "front/program.h"

namespace casm::encode {

struct Advice {
  std::string text;
  std::string option{};  ///< Such as "--assume 'x <= 100'", if the text has one.
};

/// What to do about a function that keeps growing.
Advice howToBound(const front::Program& program, const front::Definition& function,
                  const Shape& written);

}  // namespace casm::encode
