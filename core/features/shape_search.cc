#include "core/features/shape_search.h"

#include <algorithm>
#include <cmath>

#include "core/features/edge_map.h"

namespace boresight {
namespace {

// In the edge map's pixels.
constexpr double kRadiusPx = 36;
constexpr double kVariantStepPx = 2.2;  // The most that the silhouette moves between variants.
constexpr double kMostReachPx = 140;
constexpr size_t kMatches = 6;
constexpr int kLeastScore = 60;

// The centres of equal intervals that cover [-limit, limit]. They are at most `step` wide, unless
// that would take more than nine.
std::vector<double> Steps(double limit, double step) {
  const int count = std::clamp(static_cast<int>(std::ceil(2 * limit / step)), 1, 9);
  std::vector<double> values;
  for (int i = 0; i < count; ++i) values.push_back(limit * (2 * i + 1 - count) / count);
  return values;
}

// A mounting error mostly shifts the target in the image, and EdgeMap::Match tries every shift.
// These poses sample its other effects: roll, a change of distance, and a change of viewpoint.
std::vector<Pose> Variants(const PredictedShape& prediction) {
  const Pose& pose = prediction.camera_from_target;
  const Matrix3 view = RotationWithZ(pose.translation().normalized());
  const double parallax_rad = prediction.slack_m / pose.translation().norm();
  const double step = kVariantStepPx / kRadiusPx;
  std::vector<Pose> variants;
  for (const double roll : Steps(prediction.slack_rad, step)) {
    for (const double further : Steps(parallax_rad, step)) {
      // A tilt moves corners by their depth, which is less than the radius.
      for (const double tilt_x : Steps(parallax_rad, 1.3 * step)) {
        for (const double tilt_y : Steps(parallax_rad, 1.3 * step)) {
          variants.push_back(
              MakePose(RotationFromVector(view * Vector3(tilt_x, tilt_y, roll)) * pose.linear(),
                       (1 + further) * pose.translation()));
        }
      }
    }
  }
  return variants;
}

bool MayBeInView(const Camera& camera, const Vector3& axis, double slack_rad) {
  for (int i = 0; i <= 8; ++i) {
    const double off_rad = i < 8 ? slack_rad : 0;
    const Vector3 rim(off_rad * std::cos(Radians(45) * i), off_rad * std::sin(Radians(45) * i), 1);
    const auto pixel = camera.Project(RotationWithZ(axis) * rim);
    if (pixel && camera.Contains(*pixel)) return true;
  }
  return false;
}

}  // namespace

std::vector<ShapeMatch> SearchShape(const Image& image, const Camera& camera,
                                    const PredictedShape& prediction) {
  const Vector3 centre = prediction.camera_from_target.translation();
  const Vector3 axis = centre.normalized();
  const double radius_rad = prediction.radius_m / centre.norm();
  const double shift_rad = prediction.slack_rad + prediction.slack_m / centre.norm();
  if (radius_rad > 0.75 || !MayBeInView(camera, axis, shift_rad)) return {};

  const double px_per_rad = camera.PixelsPerRadian(axis, axis.unitOrthogonal());
  const double focal_px = std::min({kRadiusPx / radius_rad, kMostReachPx / shift_rad, px_per_rad});
  const int reach_px = static_cast<int>(focal_px * shift_rad) + 2;
  const EdgeMap map(image, camera, axis, focal_px,
                    reach_px + static_cast<int>(1.4 * focal_px * radius_rad) + 2);

  // For each shift, the best variant: its score in the high bits, its index in the low ones.
  const std::vector<Pose> variants = Variants(prediction);
  Eigen::ArrayXXi best = Eigen::ArrayXXi::Zero(2 * reach_px + 1, 2 * reach_px + 1);
  for (int i = 0; i < std::ssize(variants); ++i) {
    std::vector<EdgeMap::Segment> segments;
    for (const auto& [start, end] : prediction.visible_edges(variants[i])) {
      segments.push_back({map.Project(start), map.Project(end)});
    }
    best = best.max(map.Match(segments, reach_px).cast<int>() * (1 << 16) + i);
  }

  constexpr int kDistinctPx = 3;
  std::vector<ShapeMatch> matches;
  while (matches.size() < kMatches) {
    Eigen::Array2i peak;
    const int found = best.maxCoeff(&peak.x(), &peak.y());
    if (found >> 16 < kLeastScore) break;
    const Vector3 ray = map.Unproject((peak - reach_px).cast<double>());
    const Matrix3 turn =
        RotationFromVector(axis.cross(ray).normalized() * std::acos(std::min(axis.dot(ray), 1.0)));
    matches.push_back({MakePose(turn, Vector3::Zero()) * variants[found & 0xFFFF],
                       1 + 2.5 * px_per_rad / focal_px});
    const Eigen::Array2i low = (peak - kDistinctPx).max(0);
    const Eigen::Array2i size = (peak + kDistinctPx).min(2 * reach_px) - low + 1;
    best.block(low.x(), low.y(), size.x(), size.y()).setZero();
  }
  return matches;
}

}  // namespace boresight
