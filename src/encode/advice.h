#pragma once

#include <string>

#include "encode/layout.h"
#include "front/program.h"

namespace casm::encode {

struct Advice {
  std::string text;
  std::string option{};  ///< Such as "--assume 'x <= 100'", if the text has one.
};

/// What to do about a function that keeps growing.
Advice howToBound(const front::Program& program, const front::Definition& function,
                  const FunctionLayout& layout);

/// Instead of that, if a temporal property is checked: an assumption would drop just the runs that
/// may break it.
constexpr const char* kBoundUnderLiveness =
    "bound it by a guard in the model; any bound hides the runs in which it grows for ever";

}  // namespace casm::encode
