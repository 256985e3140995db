#include "core/geometry/thinning.h"

#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

namespace boresight {

// Both of its choices are made by arithmetic, since no processor could predict them.
std::vector<size_t> SpreadIndices(size_t count, size_t most) {
  std::vector<size_t> chosen(most);
  std::vector<uint8_t> taken(count);
  size_t kept = 0;
  for (double place = 0; kept < most; place += std::numbers::phi - 1) {
    place -= std::floor(place);
    const auto i = static_cast<size_t>(place * static_cast<double>(count));
    chosen[kept] = i;
    kept += 1 - std::exchange(taken[i], 1);
  }
  return chosen;
}

}  // namespace boresight
