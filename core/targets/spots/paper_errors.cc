#include "core/targets/spots/paper_errors.h"

#include "core/features/camera_rays.h"
#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"

namespace boresight::spots {

Vector3 PointToRayError(const RayAtPoint& spot, const Pose& camera_from_scanner) {
  return (camera_from_scanner * spot.point_m - spot.origin_m).cross(spot.ray);
}

Vector2 BackProjectionError(const Camera& camera, const RayAtPoint& spot,
                            const Pose& camera_from_scanner) {
  const auto projected = camera.Project(camera_from_scanner * spot.point_m);
  const auto seen = PixelOf(camera, spot);
  if (!projected || !seen) return Vector2::Constant(camera.intrinsics().width);
  return *projected - *seen;
}

Pose FitAsInThePaper(const Camera& camera, const std::vector<RayAtPoint>& spots,
                     const Pose& start) {
  const bool pinhole = camera.intrinsics().model == "pinhole";
  const auto error = [&](const RayAtPoint& spot, const Pose& pose) -> Vector3 {
    if (!pinhole) return PointToRayError(spot, pose);
    const Vector2 error_px = BackProjectionError(camera, spot, pose);
    return {error_px.x(), error_px.y(), 0};
  };
  std::vector<double> sizes;
  for (const RayAtPoint& spot : spots) sizes.push_back(error(spot, start).norm());
  const double typical = Median(sizes) + 1e-9;
  return MinimisePose(
      [&](const Pose& pose) {
        Eigen::VectorXd all(3 * spots.size());
        for (Eigen::Index i = 0; i < std::ssize(spots); ++i) {
          const Vector3 off = error(spots[i], pose) / typical;
          all.segment<3>(3 * i) = off.normalized() * Softened(off.norm(), 3);
        }
        return all;
      },
      start, 10);
}

}  // namespace boresight::spots
