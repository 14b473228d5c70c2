#include "support/version.h"

namespace casm {

std::string version() { return CASM_BMC_VERSION; }

}  // namespace casm
