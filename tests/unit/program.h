#pragma once

#include <memory>
#include <string>

#include "interp/evaluator.h"
#include "support/files.h"

namespace casm::test {

/// Throws InputError with the first diagnostic if the text has errors.
inline std::unique_ptr<front::Program> programOf(const std::string& text) {
  front::Loaded loaded = interp::load({"t.casm", text});
  if (loaded.diagnostics.hasErrors()) throw InputError(loaded.diagnostics.all()[0].message);
  return std::move(loaded.program);
}

}  // namespace casm::test
