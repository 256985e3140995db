#include "core/targets/spots/first_poses.h"

#include <algorithm>

#include "core/geometry/thinning.h"
#include "core/targets/camera_rays.h"
#include "core/targets/resection.h"
#include "core/targets/spots/fan.h"
#include "core/targets/spots/paper_errors.h"

namespace boresight::spots {
namespace {

// Spots on the walls are part of the background, so only the returns that are well short of their
// beam's longest can be on the cardboard. A beam that often has no return has no wall.
std::vector<RayAtPoint> Middles(const Camera& camera, const std::vector<Frame>& frames,
                                const Beams& beams) {
  const Eigen::ArrayXd longest_m = beams.ranges_m.colwise().maxCoeff();
  const Eigen::ArrayXd returned = (beams.ranges_m > 0).cast<double>().colwise().mean();
  std::vector<RayAtPoint> middles;
  for (Eigen::Index f = 0; f < std::ssize(frames); ++f) {
    Vector3 direction = Vector3::Zero();
    double inverse_m = 0;
    double count = 0;
    for (Eigen::Index b = 0; b < longest_m.size(); ++b) {
      const double range_m = beams.ranges_m(f, b);
      if (range_m == 0 || (returned[b] > 0.9 && range_m > 0.8 * longest_m[b])) continue;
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
  std::vector<std::vector<RayAtPoint>> sets;
  if (const auto fan = FindFan(frames))
    sets = {TieLines(frames, beams, *fan, 1), TieLines(frames, beams, *fan, -1)};
  sets.push_back(Middles(camera, frames, beams));
  std::vector<Pose> poses;
  for (const std::vector<RayAtPoint>& all : sets) {
    const std::vector<RayAtPoint> some = Thinned(all, 200);
    for (const Resection& resection : Resect(some))
      poses.push_back(FitAsInThePaper(camera, some, resection.camera_from_points));
  }
  return poses;
}

}  // namespace boresight::spots
