#include "encode/symmetries.h"

namespace casm::encode {

std::vector<ir::Symmetry> guessSymmetries(const front::Program&, const StateModel&, TermTable&) {
  return {};
}

}  // namespace casm::encode
