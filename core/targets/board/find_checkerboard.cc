#include "core/targets/board/find_checkerboard.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/targets/board/flat_pose.h"
#include "core/targets/board/image_outline.h"
#include "core/targets/camera_rays.h"
#include "core/targets/flat_ranges.h"

namespace boresight::board {
namespace {

constexpr double kCornerSigmaPx = 0.03;  // The least. The rest is estimated.

// About the pattern's centre.
std::vector<RayAtPoint> SeeCorners(const Camera& camera, const CheckerGrid& grid, double square_m) {
  std::vector<RayAtPoint> points;
  for (const auto& [place, pixel] : grid.corners) {
    const Vector2 centred = place.cast<double>() - (grid.size.cast<double>() - Vector2::Ones()) / 2;
    if (const auto point = SeePoint(camera, OnBoard(square_m * centred), pixel, 0.3)) points.push_back(*point);
  }
  return points;
}

// Glare or a finger can move a corner.
void DropStrays(std::vector<RayAtPoint>& points, const Pose& pose) {
  std::vector<double> misses_px;
  for (const RayAtPoint& point : points) misses_px.push_back(MissPx(point, pose).norm());
  const double limit_px = std::max(6 * Median(misses_px), 0.75);
  std::erase_if(points, [&](const RayAtPoint& p) { return MissPx(p, pose).norm() > limit_px; });
}

// Each different place where the outline may be about the pattern, as pattern_from_board.
std::vector<Pose> Mountings(const Shape& shape) {
  const Pattern& pattern = *shape.pattern;
  const int quarters = pattern.inner_corners.x() == pattern.inner_corners.y() ? 1 : 2;
  std::vector<Pose> mountings;
  for (const Matrix3& face : shape.Faces()) {
    for (int turn = 0; turn < 4; turn += quarters) {
      const Pose mounting = MakePose(RotationFromVector({0, 0, Radians(90) * turn}) * face, Vector3::Zero()) *
                            Eigen::Translation3d(OnBoard(-pattern.centre_m));
      const auto same = [&](const Pose& other) {
        return SameWayRound(shape, mounting, other, 0.01) &&
               (mounting.translation() - other.translation()).norm() < 0.002;
      };
      if (std::ranges::none_of(mountings, same)) mountings.push_back(mounting);
    }
  }
  return mountings;
}

// How far a side lies outside where a pose puts it, if it shows clearly.
struct SideSeen {
  double outside_m = 0;
  double support = 0;
};

std::optional<SideSeen> SeeSide(const Image& image, const Camera& camera, const Polygon& face,
                                const Pose& pose, int side, double reach_px) {
  const auto edge = FindImageEdge(image, camera, pose * OnBoard(face.Vertex(side)),
                                  pose * OnBoard(face.Vertex(side + 1)), reach_px);
  if (!edge || edge->support < 0.4) return std::nullopt;
  std::array<double, 2> offs_m = {};
  for (int i = 0; i < 2; ++i)
    offs_m[i] = face.Outward(side).dot(Pierce(pose.inverse(), edge->evidence.rays[i]) - face.Vertex(side));
  if (std::abs(offs_m[0] - offs_m[1]) > 0.01 * face.Width()) return std::nullopt;
  return SideSeen{(offs_m[0] + offs_m[1]) / 2, edge->support};
}

std::optional<Pose> ChooseMounting(const Image* image, const Camera& camera, const Shape& shape,
                                   const Pose& camera_from_pattern) {
  const std::vector<Pose> mountings = Mountings(shape);
  if (mountings.size() == 1 || image == nullptr) return mountings.front();
  std::vector<std::pair<double, const Pose*>> scored;
  for (const Pose& mounting : mountings) {
    double score = 0;
    for (int side = 0; side < shape.face.size(); ++side) {
      if (const auto seen = SeeSide(*image, camera, shape.face, camera_from_pattern * mounting, side, 3))
        score += seen->support / (1 + Square(seen->outside_m / 0.005));
    }
    scored.emplace_back(score, &mounting);
  }
  std::ranges::stable_sort(scored, std::greater(), [](const auto& entry) { return entry.first; });
  if (scored[0].first < scored[1].first + 0.3) return std::nullopt;
  return *scored[0].second;
}

// Prints are seldom stuck on exactly where the job says, and the error would go straight into the
// result. So two opposite sides are looked for, the stated distance apart, wherever the border
// allows. Gives how far they are along the first one's outward normal.
double MeasureShift(const Image& image, const Camera& camera, const Shape& shape, const Pose& pose,
                    int side) {
  constexpr double kReachPx = 4;
  const Polygon& face = shape.face;
  const Vector2& outward = face.Outward(side);
  const double across_m = outward.dot(face.Vertex(side) - face.Vertex(side + 2));
  const double border_m = (across_m - outward.cwiseAbs().dot(shape.pattern->Size())) / 2;
  const double pixel_m = pose.translation().norm() / camera.intrinsics().fx;
  const double step_m = std::max(kReachPx * pixel_m, border_m / 12);
  const int steps = static_cast<int>(std::ceil(border_m / step_m - 0.5));
  double best = 0;
  double shift_m = 0;
  for (int step = -steps; step <= steps; ++step) {
    const Pose moved = pose * Eigen::Translation3d(OnBoard(step * step_m * outward));
    const auto one = SeeSide(image, camera, face, moved, side, step_m / pixel_m);
    const auto other = one ? SeeSide(image, camera, face, moved, side + 2, step_m / pixel_m) : std::nullopt;
    if (!other || std::abs(one->outside_m + other->outside_m) > 0.008 * across_m + pixel_m) continue;
    if (one->support + other->support <= best) continue;
    best = one->support + other->support;
    shift_m = step * step_m + (one->outside_m - other->outside_m) / 2;
  }
  // Less than this may be the board's own thickness.
  return std::abs(shift_m) > 0.003 + pixel_m ? shift_m : 0;
}

}  // namespace



std::optional<Sighting> SightCheckerboard(const Image* image, const Camera& camera,
                                          const CheckerGrid& grid, const Shape& shape) {
  const Pattern& pattern = *shape.pattern;
  std::vector<RayAtPoint> points = SeeCorners(
      camera, grid, pattern.square_m);
  if (points.size() < 8) return std::nullopt;
  const std::vector<FlatPose> poses = FindFlatPoses(points);
  if (poses.empty()) return std::nullopt;
  const Pose& camera_from_pattern = poses.front().camera_from_board;
  DropStrays(points, camera_from_pattern);

  auto mounting = ChooseMounting(image, camera, shape, camera_from_pattern);
  if (!mounting) return std::nullopt;
  if (image != nullptr && shape.outlined && shape.face.size() == 4 && shape.symmetries.size() > 1) {
    for (const int side : {0, 1}) {
      const double shift_m = MeasureShift(*image, camera, shape, camera_from_pattern * *mounting, side);
      mounting->translate(OnBoard(shift_m * shape.face.Outward(side)));
    }
  }
  for (RayAtPoint& point : points) {
    point.point_m = mounting->inverse() * point.point_m;
    point.sigma = kCornerSigmaPx;
    point.printed = true;
  }
  Sighting sighting;
  sighting.sensor_from_target = camera_from_pattern * *mounting;
  sighting.evidence.points = points;
  return sighting;
}

}  // namespace boresight::board
