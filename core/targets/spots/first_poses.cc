#include "core/targets/spots/first_poses.h"

#include <algorithm>

#include "core/geometry/thinning.h"
#include "core/targets/camera_rays.h"
#include "core/targets/resection.h"
#include "core/targets/spots/fan.h"
#include "core/targets/spots/paper_errors.h"

namespace boresight::spots {
namespace {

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
        pixel ? SeePoint(camera, count / inverse_m * direction.normalized(), *pixel, 1)
              : std::nullopt;
    if (middle) middles.push_back(*middle);
  }
  return middles;
}

}  // namespace

std::vector<Pose> FirstPoses(const Camera& camera, const std::vector<Frame>& frames,
                             const Beams& beams) {
  const std::vector<Frame> moving = WithoutStillSpots(frames);
  std::vector<std::vector<RayAtPoint>> sets;
  if (const auto fan = FindFan(moving))
    sets = {TieLines(moving, beams, *fan, 1), TieLines(moving, beams, *fan, -1)};
  sets.push_back(Middles(camera, moving, beams));
  std::vector<Pose> poses;
  for (const std::vector<RayAtPoint>& all : sets) {
    const std::vector<RayAtPoint> some = Thinned(all, 200);
    for (const Resection& resection : Resect(some))
      poses.push_back(FitAsInThePaper(camera, some, resection.camera_from_points));
  }
  return poses;
}

}  // namespace boresight::spots
