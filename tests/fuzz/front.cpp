// A libFuzzer target: any bytes must give a program or diagnostics that can be shown.
#include <cstdint>
#include <cstdlib>

#include "interp/explorer.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const casm::front::Loaded loaded =
      casm::interp::load({"fuzz/input.casm", std::string(data, data + size)});
  for (const casm::front::Diagnostic& diagnostic : loaded.diagnostics.all()) {
    const bool shown =
        !diagnostic.span.valid() || !loaded.program->sources.excerpt(diagnostic.span).empty();
    if (diagnostic.message.empty() || !shown) std::abort();
  }
  return 0;
}
