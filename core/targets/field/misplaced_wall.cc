#include "core/targets/field/misplaced_wall.h"

#include <algorithm>
#include <cmath>

#include "core/features/flat_ranges.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/solve/thresholds.h"

namespace boresight::field {

std::optional<MisplacedWall> FindMisplacedWall(const std::vector<Plane>& walls,
                                               const Pose& sensor_from_room,
                                               const std::vector<Return>& returns) {
  constexpr size_t kMostReturns = 1200;
  std::vector<Plane> seen;
  for (const Plane& wall : walls) seen.push_back(Transform(sensor_from_room, wall));
  const std::vector<Return> few = Thinned(returns, kMostReturns);
  std::vector<std::vector<double>> offsets_m(walls.size());
  for (const Return& sample : few) {
    const auto first = std::ranges::max_element(
        seen, {}, [&](const Plane& wall) { return RangeBeyond(wall, sample); });
    const double behind_m = -first->Distance(sample.Point());
    if (std::abs(behind_m) < thresholds::kLargestWallErrorM)
      offsets_m[first - seen.begin()].push_back(behind_m);
  }
  for (int wall = 0; wall < std::ssize(walls); ++wall) {
    std::vector<double>& own_m = offsets_m[wall];
    const auto count = static_cast<double>(own_m.size());
    if (count < std::max(2.0 * thresholds::kLeastHitsOfAWall,
                         thresholds::kLeastShareOfAWall * static_cast<double>(few.size())))
      continue;
    const double behind_m = Median(own_m);
    const auto on_it = std::ranges::count_if(
        own_m, [&](double m) { return std::abs(m) < std::abs(behind_m) / 4; });
    for (double& offset_m : own_m) offset_m -= behind_m;
    if (std::abs(behind_m) > std::max(thresholds::kLeastWallErrorM, 3 * RobustSigma(own_m)) &&
        static_cast<double>(on_it) < thresholds::kLeastShareOfAWall * count)
      return MisplacedWall{wall, behind_m};
  }
  return std::nullopt;
}

}  // namespace boresight::field
