#include "core/render/visibility.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

namespace boresight {
namespace {

// The cosine of the angle from the optical axis beyond which the camera sees nothing.
double LeastCosine(const Camera& camera) {
  const Vector2 size_px(camera.intrinsics().width, camera.intrinsics().height);
  double widest_rad = 0;
  for (int i = 0; i < 25; ++i) {
    const auto ray =
        camera.Unproject(Eigen::Vector2i(i % 5, i / 5).cast<double>().cwiseProduct(size_px) / 4);
    if (!ray) return -1;
    widest_rad = std::max(widest_rad, std::acos(std::min(ray->z(), 1.0)));
  }
  return std::cos(std::min(widest_rad + Radians(3), Radians(180)));
}

[[gnu::flatten]] std::vector<VisiblePoint> InImage(const std::vector<FusedPoint>& points,
                                                   const Camera& camera,
                                                   const Pose& camera_from_reference) {
  std::vector<VisiblePoint> inside;
  inside.reserve(points.size() / 2);
  const double least_cosine = LeastCosine(camera);
  const double least_square = least_cosine * std::abs(least_cosine);
  const Matrix3 rotation = camera_from_reference.linear();
  const Vector3 shift_m = camera_from_reference.translation();
  for (size_t i = 0; i < points.size(); ++i) {
    const Vector3 point = rotation * points[i].position_m + shift_m;
    if (point.z() * std::abs(point.z()) < least_square * point.squaredNorm()) continue;
    const auto pixel = camera.Project(point);
    if (!pixel || !camera.Contains(*pixel, 0.01)) continue;
    const double range_m = point.norm();
    inside.push_back({i, *pixel, range_m, point.z() / range_m});
  }
  return inside;
}

}  // namespace

std::vector<VisiblePoint> FindVisible(const std::vector<FusedPoint>& points, const Camera& camera,
                                      const Pose& camera_from_reference) {
  constexpr double kCellRad = Radians(0.25);
  constexpr int kGapCells = 15;  // Wider than the gap between sparse scan lines.
  constexpr float kFarM = 1e6;
  const double cell_px =
      std::max(kCellRad * camera.PixelsPerRadian(Vector3::UnitZ(), Vector3::UnitX()), 1.0);
  const auto cell = [per_px = 1 / cell_px](const Vector2& pixel) {
    return cv::Point(static_cast<int>(pixel.x() * per_px), static_cast<int>(pixel.y() * per_px));
  };
  const cv::Point last = cell({camera.intrinsics().width, camera.intrinsics().height});
  cv::Mat_<float> depths_m(last.y + 1, last.x + 1, kFarM);

  std::vector<VisiblePoint> visible = InImage(points, camera, camera_from_reference);
  for (const VisiblePoint& point : visible) {
    float& depth_m = depths_m(cell(point.pixel));
    depth_m = std::min(depth_m, static_cast<float>(point.range_m));
  }
  // The background shows between a near surface's scan lines. A morphological opening of the depth
  // map fills those gaps, and leaves a sloping floor unchanged. The erosion is larger than the
  // dilation, which leaves a margin of one cell around near objects.
  cv::erode(depths_m, depths_m, cv::Mat::ones(kGapCells + 2, kGapCells + 2, CV_8U));
  cv::dilate(depths_m, depths_m, cv::Mat::ones(kGapCells, kGapCells, CV_8U));
  // The margin is for noise, and for the slope within a cell.
  std::erase_if(visible, [&](const VisiblePoint& p) {
    return 0.92 * p.range_m - 0.12 > depths_m(cell(p.pixel));
  });
  return visible;
}

}  // namespace boresight
