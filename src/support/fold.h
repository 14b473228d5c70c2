#pragma once

#include <vector>

namespace casm {

/// Joins the items in a balanced tree, so that its depth is logarithmic. There must be one.
template <typename Item, typename Join>
Item foldBalanced(std::vector<Item> items, const Join& join) {
  while (items.size() > 1) {
    size_t kept = 0;
    for (size_t i = 0; i < items.size(); i += 2)
      items[kept++] = i + 1 < items.size() ? join(items[i], items[i + 1]) : items[i];
    items.resize(kept);
  }
  return items.at(0);
}

}  // namespace casm
