#include "core/targets/spots/first_poses.h"

#include <algorithm>

#include "core/features/camera_rays.h"
#include "core/features/resection.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/thinning.h"
#include "core/targets/spots/fan.h"
#include "core/targets/spots/paper_errors.h"

namespace boresight::spots {
namespace {

// One correspondence for each frame: the mean of its returns with the mean of its spots.
std::vector<RayAtPoint> Middles(const Camera& camera, const std::vector<Frame>& frames,
                                const Beams& beams) {
  std::vector<RayAtPoint> middles;
  for (Eigen::Index f = 0; f < std::ssize(frames); ++f) {
    Vector3 direction = Vector3::Zero();
    double inverse_m = 0;
    double count = 0;
    for (Eigen::Index b = 0; b < beams.ranges_m.cols(); ++b) {
      const double range_m = beams.ranges_m(f, b);
      if (range_m == 0) continue;
      direction += beams.rays[b];
      inverse_m += 1 / range_m;
      ++count;
    }
    Vector3 seen = Vector3::Zero();
    for (const RayAtPoint& spot : frames[f].spots) seen += spot.ray;
    const auto pixel = count > 0 && !seen.isZero()
                           ? camera.Project(count / inverse_m * seen.normalized())
                           : std::nullopt;
    const auto middle =
        pixel ? ObservePoint(camera, count / inverse_m * direction.normalized(), *pixel, 1)
              : std::nullopt;
    if (middle) middles.push_back(*middle);
  }
  return middles;
}

// Pairs each frame's outermost spots with its outermost returns, which are at the cardboard's ends.
// The sign `way` chooses which spot goes with which end.
std::vector<RayAtPoint> Ends(const std::vector<Frame>& frames, const Beams& beams, double way) {
  Matrix3 spread = Matrix3::Zero();
  for (const Frame& frame : frames) {
    for (const RayAtPoint& spot : frame.spots) {
      const Vector3 apart = spot.ray - frame.spots.front().ray;
      spread += apart * apart.transpose();
    }
  }
  const Vector3 along = way * DecomposeSymmetric(spread).vectors.col(2);
  std::vector<RayAtPoint> ends;
  for (Eigen::Index f = 0; f < std::ssize(frames); ++f) {
    std::vector<Vector3> points;
    for (Eigen::Index b = 0; b < beams.ranges_m.cols(); ++b) {
      if (beams.ranges_m(f, b) > 0) points.emplace_back(beams.ranges_m(f, b) * beams.rays[b]);
    }
    if (points.size() < 3 || frames[f].spots.size() < 3) continue;
    const auto [first, last] = std::ranges::minmax(
        frames[f].spots, {}, [&](const RayAtPoint& spot) { return along.dot(spot.ray); });
    const auto [right, left] = std::ranges::minmax(points, {}, [&](const Vector3& point) {
      return points.front().cross(point.normalized()).z();
    });
    ends.emplace_back(first).point_m = right;
    ends.emplace_back(last).point_m = left;
  }
  return ends;
}

}  // namespace

std::vector<Pose> FirstPoses(const Camera& camera, const std::vector<Frame>& frames,
                             const Beams& beams) {
  const std::vector<Frame> moving = WithoutStillSpots(frames);
  std::vector<std::vector<RayAtPoint>> sets;
  if (const auto fan = FindFan(moving))
    sets = {MatchLinesToBeams(moving, beams, *fan, 1), MatchLinesToBeams(moving, beams, *fan, -1)};
  sets.push_back(Middles(camera, moving, beams));
  for (const double way : {1, -1}) sets.push_back(Ends(moving, beams, way));
  std::vector<Pose> poses;
  for (const std::vector<RayAtPoint>& all : sets) {
    const std::vector<RayAtPoint> some = Thinned(all, 200);
    for (const Resection& resection : Resect(some))
      poses.push_back(FitAsInThePaper(camera, some, resection.camera_from_points));
  }
  return poses;
}

}  // namespace boresight::spots
