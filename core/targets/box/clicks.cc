#include "core/targets/box/clicks.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "core/targets/box/image_fit.h"

namespace boresight::box {
namespace {

// The clicks in a virtual pinhole view that faces them, so that EPnP works for any lens.
struct FlatView {
  Matrix3 camera_from_view;
  std::vector<Vector2> points;
};

FlatView Flatten(const std::vector<RayAtPoint>& clicks) {
  Vector3 sum = Vector3::Zero();
  for (const RayAtPoint& click : clicks) sum += click.ray;
  FlatView view{RotationWithZ(sum.normalized()), {}};
  for (const RayAtPoint& click : clicks) {
    view.points.emplace_back((view.camera_from_view.transpose() * click.ray).hnormalized());
  }
  return view;
}

// Labels the points with corners 0 to 6, where 0 is the nearest corner and 7 the hidden one.
// Returns the labellings that best fit an affine projection of a box of any shape. That fit is
// linear, so it is cheap to try every labelling.
std::vector<std::vector<int>> LikelyLabellings(const std::vector<Vector2>& points) {
  constexpr size_t kKept = 96;
  std::vector<std::pair<double, std::vector<int>>> scored;
  std::vector<int> order(7);
  std::iota(order.begin(), order.end(), 0);
  do {
    const auto unused = order.begin() + std::ssize(points);
    if (!std::is_sorted(unused, order.end())) continue;
    Eigen::Matrix4d normal = 1e-9 * Eigen::Matrix4d::Identity();
    Eigen::Matrix<double, 4, 2> rhs = Eigen::Matrix<double, 4, 2>::Zero();
    for (size_t i = 0; i < points.size(); ++i) {
      const Eigen::Vector4d row(order[i] & 1, order[i] >> 1 & 1, order[i] >> 2, 1);
      normal += row * row.transpose();
      rhs += row * points[i].transpose();
    }
    const double explained = (rhs.transpose() * normal.inverse() * rhs).trace();
    scored.emplace_back(-explained, std::vector(order.begin(), unused));
  } while (std::ranges::next_permutation(order).found);

  std::ranges::partial_sort(scored, scored.begin() + kKept);
  std::vector<std::vector<int>> labellings;
  for (size_t i = 0; i < kKept; ++i) labellings.push_back(scored[i].second);
  return labellings;
}

std::optional<Pose> SolveEpnp(const FlatView& view, const std::vector<RayAtPoint>& clicks) {
  std::vector<cv::Point3d> corners;
  std::vector<cv::Point2d> points;
  for (size_t i = 0; i < clicks.size(); ++i) {
    corners.emplace_back(clicks[i].point_m.x(), clicks[i].point_m.y(), clicks[i].point_m.z());
    points.emplace_back(view.points[i].x(), view.points[i].y());
  }
  cv::Vec3d rotation;
  cv::Vec3d translation;
  if (!cv::solvePnP(corners, points, cv::Matx33d::eye(), cv::noArray(), rotation, translation,
                    false, cv::SOLVEPNP_EPNP)) {
    return std::nullopt;
  }
  const Pose view_from_box =
      MakePose(RotationFromVector(Vector3(rotation.val)), Vector3(translation.val));
  if (!view_from_box.matrix().allFinite() || view_from_box.translation().z() <= 0)
    return std::nullopt;
  return MakePose(view.camera_from_view, Vector3::Zero()) * view_from_box;
}

bool AllVisible(const ClickMatch& match) {
  // The margin is there because rough clicks can make a barely visible face seem barely hidden.
  const Vector3 sensor = match.cuboid.sensor_from_box.inverse().translation();
  return std::ranges::all_of(match.corners, [&](int corner) {
    const Vector3 place = match.cuboid.CornerInBox(corner);
    return place.cwiseSign().cwiseProduct((sensor - place).normalized()).maxCoeff() > -0.05;
  });
}

bool SameUpToSymmetry(const ClickMatch& a, const ClickMatch& b) {
  // A symmetry flips two bits of every corner's number.
  const int flip = a.corners[0] ^ b.corners[0];
  return std::popcount(static_cast<unsigned>(flip)) % 2 == 0 &&
         std::ranges::equal(a.corners, b.corners, [&](int x, int y) { return (x ^ y) == flip; });
}

}  // namespace

std::vector<Vector2> SnapToHarrisCorners(const Image& image, std::vector<Vector2> clicks,
                                         int radius_px) {
  constexpr int kBorderPx = 5;
  constexpr double kLeastResponse = 1e-7;
  const int half = radius_px + kBorderPx;
  for (Vector2& click : clicks) {
    const Eigen::Vector2i origin = click.array().round().cast<int>() - half;
    cv::Mat_<float> window(2 * half + 1, 2 * half + 1);
    for (int y = 0; y < window.rows; ++y) {
      for (int x = 0; x < window.cols; ++x) {
        window(y, x) = image
                           .At(std::clamp(origin.x() + x, 0, image.width - 1),
                               std::clamp(origin.y() + y, 0, image.height - 1))
                           .mean() /
                       255;
      }
    }
    cv::Mat response;
    cv::cornerHarris(window, response, 3, 3, 0.04);
    double strongest = 0;
    cv::Point peak;
    cv::minMaxLoc(response(cv::Rect(kBorderPx, kBorderPx, 2 * radius_px + 1, 2 * radius_px + 1)),
                  nullptr, &strongest, nullptr, &peak);
    if (strongest > kLeastResponse) {
      click = Vector2(origin.x() + kBorderPx + peak.x, origin.y() + kBorderPx + peak.y);
    }
  }
  return clicks;
}

std::vector<RayAtPoint> ClickRays(const Camera& camera, const std::vector<Vector2>& clicks,
                                  double sigma_px) {
  std::vector<RayAtPoint> rays;
  for (const Vector2& click : clicks) {
    const auto ray = camera.Unproject(click);
    if (!ray) continue;
    const Matrix3 frame = RotationWithZ(*ray);
    const double px_per_rad = std::sqrt(camera.PixelsPerRadian(*ray, frame.col(0)) *
                                        camera.PixelsPerRadian(*ray, frame.col(1)));
    rays.push_back({Vector3::Zero(), *ray, sigma_px, px_per_rad, camera.RayPerFocal(click)});
    rays.back().origin_m = camera.RayOrigin(click);
  }
  return rays;
}

std::vector<RayAtPoint> OnCorners(std::vector<RayAtPoint> clicks, const std::vector<int>& corners,
                                  const Cuboid& cuboid) {
  for (size_t i = 0; i < clicks.size(); ++i) clicks[i].point_m = cuboid.CornerInBox(corners[i]);
  return clicks;
}

std::vector<ClickMatch> MatchClicks(const std::vector<RayAtPoint>& clicks, const Vector3& size_m) {
  if (clicks.size() < 5 || clicks.size() > 7) return {};
  const FlatView view = Flatten(clicks);
  std::vector<ClickMatch> matches;
  for (const std::vector<int>& labelling : LikelyLabellings(view.points)) {
    // A box has left- and right-handed corners; corners 0 and 1 are one of each.
    for (const int nearest : {0, 1}) {
      ClickMatch match{{Pose::Identity(), size_m}, labelling, 0};
      for (int& corner : match.corners) corner ^= nearest;
      if (std::ranges::any_of(matches,
                              [&](const ClickMatch& m) { return SameUpToSymmetry(m, match); }))
        continue;
      Evidence evidence;
      evidence.points = OnCorners(clicks, match.corners, match.cuboid);
      const auto pose = SolveEpnp(view, evidence.points);
      if (!pose) continue;
      match.cuboid.sensor_from_box = *pose;
      if (!AllVisible(match)) continue;
      match.rms_px = FitToRays(evidence, size_m, match.cuboid).point_rms_px;
      if (AllVisible(match)) matches.push_back(match);
    }
  }
  std::ranges::stable_sort(matches, {}, &ClickMatch::rms_px);
  return matches;
}

}  // namespace boresight::box
