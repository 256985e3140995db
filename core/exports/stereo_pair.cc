#include "core/exports/stereo_pair.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

Pose LeftFromRight(const Link& left, const Link& right) {
  return left.parent_from_sensor.inverse() * right.parent_from_sensor;
}

// Empty if they are one.
std::string WhyNoPair(const Link& left, const Link& right) {
  constexpr double kMostTurnRad = Radians(30);
  constexpr double kLeastBaselineM = 0.001;
  const Pose left_from_right = LeftFromRight(left, right);
  const Vector3 baseline_m = left_from_right.translation();
  for (const Link* camera : {&left, &right}) {
    if (camera->lens->model != "pinhole" && camera->lens->model != "fisheye")
      return fmt::format("ROS cannot rectify the {} model", camera->lens->model);
  }
  if (left.lens->width != right.lens->width || left.lens->height != right.lens->height)
    return "their images differ in size";
  if (VectorFromRotation(left_from_right.linear()).norm() > kMostTurnRad)
    return "they do not face the same way, the same way up";
  if (baseline_m.x() < std::max(std::cos(kMostTurnRad) * baseline_m.norm(), kLeastBaselineM))
    return "the second does not stand to the right of the first";
  return "";
}

// Both are turned to look the same way, with x along the baseline, and get one camera matrix.
std::map<std::string, Rectification> RectifyPair(const Link& left, const Link& right,
                                                 Sheet& sheet) {
  const Pose left_from_right = LeftFromRight(left, right);
  const Vector3 x = left_from_right.translation().normalized();
  const Vector3 y = (Vector3::UnitZ() + left_from_right.linear().col(2)).cross(x).normalized();
  Matrix3 rectified_from_left;
  rectified_from_left << x.transpose(), y.transpose(), x.cross(y).transpose();
  const Matrix3 rectified_from_right = rectified_from_left * left_from_right.linear();

  // On average, the cameras' principal points stay where they were.
  const double focal_px = std::min(left.lens->fy, right.lens->fy);
  const auto centre_for = [&](const Link& camera, const Matrix3& turn) -> Vector2 {
    return Vector2(camera.lens->cx, camera.lens->cy) - focal_px * turn.col(2).hnormalized();
  };
  const Vector2 centre_px =
      (centre_for(left, rectified_from_left) + centre_for(right, rectified_from_right)) / 2;
  Eigen::Matrix<double, 3, 4> of_left;
  of_left << focal_px, 0, centre_px.x(), 0, 0, focal_px, centre_px.y(), 0, 0, 0, 1, 0;
  Eigen::Matrix<double, 3, 4> of_right = of_left;
  const double baseline_m = left_from_right.translation().norm();
  of_right(0, 3) = -focal_px * baseline_m;
  sheet.Note(fmt::format(
      "R and P rectify '{}' and '{}' as the left and right of a stereo pair, {:.4f} m apart.",
      left.frame, right.frame, baseline_m));
  return {{left.frame, {rectified_from_left, of_left}},
          {right.frame, {rectified_from_right, of_right}}};
}

}  // namespace

std::map<std::string, Rectification> RectifyStereoPair(Sheet& sheet) {
  const std::vector<Link> cameras = sheet.Cameras();
  const Options& options = sheet.options();
  if (options.stereo_left.empty() && options.stereo_right.empty()) {
    if (cameras.size() != 2 || sheet.links().size() != 2) return {};
    for (const int left : {0, 1}) {
      if (WhyNoPair(cameras[left], cameras[1 - left]).empty())
        return RectifyPair(cameras[left], cameras[1 - left], sheet);
    }
    return {};
  }

  const auto named = [&](const std::string& name) -> const Link& {
    std::vector<std::string> names;
    for (const Link& camera : cameras) {
      if (camera.sensor->name == name) return camera;
      names.push_back(camera.sensor->name);
    }
    throw InputError(fmt::format("There is no camera '{}' for a stereo pair. Name two of: {}.",
                                 name, fmt::join(names, ", ")));
  };
  const Link& left = named(options.stereo_left);
  const Link& right = named(options.stereo_right);
  if (const std::string why = WhyNoPair(left, right); !why.empty()) {
    throw InputError(fmt::format("'{}' and '{}' are no stereo pair: {}.", options.stereo_left,
                                 options.stereo_right, why));
  }
  return RectifyPair(left, right, sheet);
}

}  // namespace boresight::exports
