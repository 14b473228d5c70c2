#pragma once

#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "encode/symbolic.h"

namespace casm::encode {

/// What an exact system depends on, where its terms do not show it.
struct Influences {
  struct Sources {
    void add(const Symbolic& value) {
      terms.insert(terms.end(), {value.defined, value.payload});
      for (const Symbolic& part : value.parts) add(part);
    }

    std::vector<Term> terms{};
    std::vector<const front::Definition*> functions{};
  };
  /// Any value of its type, which stands for the result of an operation or of a read.
  struct Unknown {
    const void* site;
    Sources sources;
  };

  std::vector<Unknown> unknowns;
  std::unordered_map<Term, size_t> unknownOf;  ///< By its variables.
  /// What counts as tested by the loops and terms that are not followed to their ends.
  Sources unfollowed;
  std::set<const front::Term*> skipped;  ///< The terms that skipped text may evaluate.
  /// The guards, places and values of the updates and initializers of each function, and its
  /// default.
  std::map<const front::Definition*, Sources> written;
  /// The operations and functions that have to be opaque wherever they occur.
  std::set<const void*> opaque;
};

}  // namespace casm::encode
