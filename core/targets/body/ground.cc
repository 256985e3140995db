#include "core/targets/body/ground.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry/sequential_ransac.h"
#include "core/geometry/thinning.h"

namespace boresight::body {
namespace {

constexpr double kReachM = 12;
constexpr int kLeastGroundReturns = 100;
constexpr double kLeastSine = 0.1;

// The lowest return over each square of ground. This skips walls and furniture, and weights by
// area, so that the vehicle's own roof does not win through its dense returns.
std::vector<Vector3> LowestPoints(const std::vector<Return>& returns, const Vector3& up) {
  constexpr double kSquareM = 0.3;
  const Matrix3 to_level = RotationWithZ(up).transpose() / kSquareM;
  std::map<std::pair<int, int>, Vector3> lowest;
  for (const Return& sample : returns) {
    const Vector3 place = to_level * sample.Point();
    Vector3& held =
        lowest.try_emplace({std::lround(place.x()), std::lround(place.y())}, sample.Point())
            .first->second;
    if (up.dot(sample.Point() - held) < 0) held = sample.Point();
  }
  std::vector<Vector3> points;
  for (const auto& [square, point] : lowest) points.push_back(point);
  return points;
}

}  // namespace

std::optional<Surface> FindGround(const RangeView& view, const ScanTraits& traits,
                                  const Vector3& up, double slack_rad, const Vector3& above,
                                  double drop_m) {
  std::vector<Return> below;
  std::ranges::copy_if(view.returns(), std::back_inserter(below), [&](const Return& sample) {
    return (sample.Point() - above).norm() < kReachM && sample.ray.dot(up) < 0;
  });
  const double sigma_m = std::hypot(traits.noise_m, 0.015);
  const auto planes =
      FindPlanes(Thinned(LowestPoints(below, up), 1500), {.threshold_m = 1.5 * sigma_m,
                                                          .max_planes = 4,
                                                          .min_inliers = 40,
                                                          .max_incidence_rad = Radians(89)});
  const auto level = std::ranges::find_if(planes, [&](const PlaneSegment& segment) {
    return segment.plane.normal.dot(up) > std::cos(slack_rad) &&
           segment.plane.Distance(above) > drop_m;
  });
  if (level == planes.end()) return std::nullopt;

  // The first round selects inliers by distance from the plane, since a rough plane is far off
  // along a grazing ray. Later rounds select by range, which keeps out the feet of walls.
  Surface ground{level->plane};
  for (int round = 0; round < 4; ++round) {
    std::vector<Return> on_ground;
    std::ranges::copy_if(below, std::back_inserter(on_ground), [&](const Return& sample) {
      const double beyond_m = std::abs(RangeBeyond(ground.plane, sample));
      return round == 0 ? beyond_m < 0.2 * sample.range_m &&
                              std::abs(ground.plane.Distance(sample.Point())) < 2 * sigma_m
                        : beyond_m < 4 * sigma_m + 0.005 * sample.range_m;
    });
    // Require enough steep rays, because a nearly level scan line on the walls also fits a level
    // plane.
    const auto steep = std::ranges::count_if(on_ground, [&](const Return& sample) {
      return -ground.plane.normal.dot(sample.ray) > kLeastSine;
    });
    if (steep < kLeastGroundReturns) return std::nullopt;
    ground = FitSurface(on_ground, ground.plane, traits);
  }
  return ground;
}

}  // namespace boresight::body
