#pragma once

#include <algorithm>
#include <vector>

#include "core/solve/evidence.h"

namespace boresight {

// For the readings of a target that is known to be there, whose costs only rank the ways round:
// counts each cost from the least, and drops the readings that are far worse.
inline void KeepLikelyOrientations(std::vector<Hypothesis>& readings) {
  constexpr double kMostRelativeCost = 15;
  if (readings.empty()) return;
  const double least = std::ranges::min(readings, {}, &Hypothesis::cost).cost;
  for (Hypothesis& reading : readings) reading.cost -= least;
  std::erase_if(readings, [](const Hypothesis& s) { return s.cost > kMostRelativeCost; });
}

}  // namespace boresight
