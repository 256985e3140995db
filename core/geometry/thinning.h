#pragma once

#include <numbers>
#include <vector>

namespace boresight {

// At most `most` distinct items, spread evenly. Stepping by the golden ratio avoids aliasing with
// any scan pattern.
template <typename Item>
std::vector<Item> Thinned(const std::vector<Item>& all, size_t most) {
  if (all.size() <= most) return all;
  std::vector<Item> chosen;
  chosen.reserve(most);
  std::vector<bool> taken(all.size());
  for (double place = 0; chosen.size() < most; place += std::numbers::phi - 1) {
    if (place >= 1) place -= 1;
    const auto i = static_cast<size_t>(place * static_cast<double>(all.size()));
    if (!taken[i]) chosen.push_back(all[i]);
    taken[i] = true;
  }
  return chosen;
}

}  // namespace boresight
