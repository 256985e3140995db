#include "core/report/visibility.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

namespace boresight {

std::vector<VisiblePoint> FindVisible(const std::vector<FusedPoint>& points, const Camera& camera,
                                      const Pose& camera_from_reference) {
  constexpr double kCellRad = Radians(0.25);
  constexpr int kGapCells = 15;  // Wider than the gap between sparse scan lines.
  constexpr float kFarM = 1e6;
  const double cell_px =
      std::max(kCellRad * camera.PixelsPerRadian(Vector3::UnitZ(), Vector3::UnitX()), 1.0);
  const auto cell = [&](const Vector2& pixel) {
    return cv::Point(static_cast<int>(pixel.x() / cell_px), static_cast<int>(pixel.y() / cell_px));
  };
  const cv::Point last = cell({camera.intrinsics().width, camera.intrinsics().height});
  cv::Mat_<float> depths_m(last.y + 1, last.x + 1, kFarM);

  std::vector<VisiblePoint> visible;
  for (size_t i = 0; i < points.size(); ++i) {
    const Vector3 point = camera_from_reference * points[i].position_m;
    const auto pixel = camera.Project(point);
    if (!pixel || !camera.Contains(*pixel, 0.01)) continue;
    float& depth_m = depths_m(cell(*pixel));
    depth_m = std::min(depth_m, static_cast<float>(point.norm()));
    visible.push_back({i, *pixel, point.norm(), point.normalized().z()});
  }
  // The background shows between a near surface's scan lines. Spreading near depths and drawing
  // them back fills those gaps, yet leaves a sloping floor as it is. A rim of one cell is kept.
  cv::erode(depths_m, depths_m, cv::Mat::ones(kGapCells + 2, kGapCells + 2, CV_8U));
  cv::dilate(depths_m, depths_m, cv::Mat::ones(kGapCells, kGapCells, CV_8U));
  // The margin is for noise, and for the slope within a cell.
  std::erase_if(visible, [&](const VisiblePoint& p) {
    return 0.92 * p.range_m - 0.12 > depths_m(cell(p.pixel));
  });
  return visible;
}

}  // namespace boresight
