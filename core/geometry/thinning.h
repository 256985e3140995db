#pragma once

#include <cstddef>
#include <vector>

namespace boresight {

// `most` distinct indices below `count`, which is larger, spread evenly. Stepping by the golden
// ratio avoids aliasing with any scan pattern.
std::vector<size_t> SpreadIndices(size_t count, size_t most);

// At most `most` of the items, chosen in that way.
template <typename Item>
std::vector<Item> Thinned(const std::vector<Item>& all, size_t most) {
  if (all.size() <= most) return all;
  std::vector<Item> chosen;
  chosen.reserve(most);
  for (const size_t i : SpreadIndices(all.size(), most)) chosen.push_back(all[i]);
  return chosen;
}

}  // namespace boresight
