#pragma once

#include "encode/settings.h"
#include "encode/update_set.h"

/// Compares two parallel writes to one function.
namespace casm::encode {

/// The condition that both are made, and to one location.
Term overlapOf(TermTable& terms, const Write& a, const Write& b, const Settings& settings);

/// The condition that their values are equal. It means nothing unless they overlap.
Term agreeWhereTheyMeet(TermTable& terms, const Write& a, const Write& b, const front::Type& type,
                        const Settings& settings);

}  // namespace casm::encode
