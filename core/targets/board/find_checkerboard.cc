#include "core/targets/board/find_checkerboard.h"

#include <algorithm>
#include <cmath>

#include "core/features/camera_rays.h"
#include "core/targets/board/border.h"
#include "core/targets/board/flat_pose.h"

namespace boresight::board {
namespace {

constexpr double kCornerSigmaPx = 0.03;  // A lower bound. The actual noise is estimated later.

// The grid's corners as observations of points in a frame at the pattern's centre.
std::vector<RayAtPoint> SeeCorners(const Camera& camera, const CheckerGrid& grid, double square_m) {
  std::vector<RayAtPoint> points;
  for (const auto& [place, pixel] : grid.corners) {
    const Vector2 centred = place.cast<double>() - (grid.size.cast<double>() - Vector2::Ones()) / 2;
    if (const auto point = ObservePoint(camera, OnBoard(square_m * centred), pixel, 0.3))
      points.push_back(*point);
  }
  return points;
}

}  // namespace

std::optional<Hypothesis> CheckerboardHypothesis(const Image* image, const Camera& camera,
                                                 const CheckerGrid& grid, const Shape& shape) {
  const Pattern& pattern = *shape.pattern;
  std::vector<RayAtPoint> points = SeeCorners(camera, grid, pattern.square_m);
  if (points.size() < 8) return std::nullopt;
  const std::vector<FlatPose> poses = FindFlatPoses(points);
  if (poses.empty()) return std::nullopt;
  const Pose& camera_from_pattern = poses.front().camera_from_board;
  DropStrays(points, camera_from_pattern);

  const auto mounting = PlaceOutline(image, camera, shape, camera_from_pattern);
  if (!mounting) return std::nullopt;
  for (RayAtPoint& point : points) {
    point.point_m = mounting->inverse() * point.point_m;
    point.sigma = kCornerSigmaPx;
    point.printed = true;
  }
  Hypothesis hypothesis;
  hypothesis.sensor_from_target = camera_from_pattern * *mounting;
  hypothesis.evidence.points = points;
  return hypothesis;
}

bool HasPrintInPlace(const Hypothesis& hypothesis, const Pattern& pattern) {
  // Whichever way round it is, each corner is then a whole number of half squares from its centre.
  return std::ranges::all_of(hypothesis.evidence.points, [&](const RayAtPoint& point) {
    const Eigen::Array2d halves =
        2 * (point.point_m.head<2>() - pattern.centre_m) / pattern.square_m;
    return !point.printed || (halves - halves.round()).abs().maxCoeff() * pattern.square_m < 0.002;
  });
}

}  // namespace boresight::board
