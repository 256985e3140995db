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

// The lowest return over each square of ground. That passes over walls and furniture, and counts
// area, so that the vehicle's own roof does not win by being near.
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

  // The first band is across the plane, since the rough one is far off along a grazing ray. The
  // next ones are along the rays, which keeps out the feet of walls.
  Surface ground{level->plane};
  for (int round = 0; round < 4; ++round) {
    std::vector<Return> on_ground;
    std::ranges::copy_if(below, std::back_inserter(on_ground), [&](const Return& sample) {
      const double beyond_m = std::abs(RangeBeyond(ground.plane, sample));
      return round == 0 ? beyond_m < 0.2 * sample.range_m &&
                              std::abs(ground.plane.Distance(sample.Point())) < 2 * sigma_m
                        : beyond_m < 4 * sigma_m + 0.005 * sample.range_m;
    });
    // A nearly level scan line draws a nearly level plane on the walls.
    const auto steep = std::ranges::count_if(on_ground, [&](const Return& sample) {
      return -ground.plane.normal.dot(sample.ray) > kLeastSine;
    });
    if (steep < kLeastGroundReturns) return std::nullopt;
    ground = FitSurface(on_ground, ground.plane, traits);
  }
  return ground;
}

}  // namespace boresight::body
