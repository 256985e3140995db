#include "core/render/cloud_view.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/render/dots.h"

namespace boresight {
namespace {

constexpr double kFurthestM = 15;  // No target is of use beyond this.

// A bounding box of the sensor and all but the outlying points.
Eigen::AlignedBox3d Bulk(const std::vector<Vector3>& points) {
  const std::vector<Vector3> sample = Thinned(points, 2000);
  Eigen::AlignedBox3d bulk_m;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const Vector3& point : sample) values.push_back(point[axis]);
    bulk_m.min()[axis] = std::max(Quantile(values, 0.01), -kFurthestM);
    bulk_m.max()[axis] = std::min(Quantile(values, 0.99), kFurthestM);
  }
  return bulk_m.extend(Vector3::Zero());
}

// The viewing axis: z, unless another is clearly the vertical. The next axis points up the page.
int AxisOfView(const Eigen::AlignedBox3d& bulk_m) {
  int axis = 0;
  bulk_m.sizes().cwiseProduct(Vector3(1, 1, 0.7)).minCoeff(&axis);
  return axis;
}

CloudWindow Frame(Eigen::AlignedBox3d shown_m, int axis, int side_px) {
  constexpr double kMarginM = 1;
  shown_m.min()[axis] = shown_m.max()[axis] = 0;
  const double pixel_m = (shown_m.sizes().maxCoeff() + 2 * kMarginM) / side_px;
  const Vector3 down_m = -pixel_m * Vector3::Unit((axis + 1) % 3);
  const Vector3 right_m = -pixel_m * Vector3::Unit((axis + 2) % 3);
  return {shown_m.center() - (side_px - 1) / 2.0 * (right_m + down_m), right_m, down_m, {}};
}

void DrawGrid(const CloudWindow& window, cv::Mat& pixels) {
  const Vector2 sensor = window.PixelOf(Vector3::Zero());
  const double metre_px = 1 / window.right_m.norm();
  const int lines = static_cast<int>(pixels.cols / metre_px) + 1;
  for (int i = -lines; i <= lines; ++i) {
    const Eigen::Array2i at = (sensor.array() + i * metre_px).round().cast<int>();
    cv::line(pixels, {at.x(), 0}, {at.x(), pixels.rows}, cv::Scalar(233, 236, 239));
    cv::line(pixels, {0, at.y()}, {pixels.cols, at.y()}, cv::Scalar(233, 236, 239));
  }
}

}  // namespace

CloudView DrawCloud(const std::vector<Vector3>& points, const std::vector<Vector3>& marked,
                    bool close) {
  const int side_px = close ? 512 : 896;
  Eigen::AlignedBox3d shown_m = Bulk(points);
  const int axis = AxisOfView(shown_m);
  if (close) shown_m = Eigen::AlignedBox3d(Vector3::Zero());
  for (const Vector3& point : marked) shown_m.extend(point);

  CloudView view{{side_px, side_px, std::vector<uint8_t>(size_t{3} * side_px * side_px, 255)},
                 Frame(shown_m, axis, side_px),
                 "xyz"[axis]};
  cv::Mat pixels(side_px, side_px, CV_8UC3, view.image.rgb.data());
  DrawGrid(view.window, pixels);
  const auto place_of = [&](const Vector3& point) {
    const Eigen::Array2d pixel = view.window.PixelOf(point).array().max(-9).min(2 * side_px) + 0.5;
    return cv::Point(static_cast<int>(std::floor(pixel.x())),
                     static_cast<int>(std::floor(pixel.y())));
  };

  // Each return darkens its pixels, so upright surfaces come out darker than the floor.
  view.window.bounds_m.extend(Vector3::Zero());
  for (const Vector3& point : points) {
    view.window.bounds_m.extend(point);
    const cv::Point place = place_of(point);
    if (!place.inside({0, 0, side_px - 1, side_px - 1})) continue;
    for (int i = 0; i < 4; ++i) {
      auto& rgb = pixels.at<cv::Vec3b>(place.y + i / 2, place.x + i % 2);
      for (int channel = 0; channel < 3; ++channel)
        rgb[channel] = static_cast<uint8_t>((rgb[channel] * 13 + 3 * 20 * channel) / 16);
    }
  }
  for (const Vector3& point : marked) DrawDot(pixels, place_of(point), 1, {240, 110, 0});

  const cv::Point sensor = place_of(Vector3::Zero());
  const cv::Scalar red(179, 38, 30);
  cv::circle(pixels, sensor, 4, red, cv::FILLED, cv::LINE_AA);
  for (const auto& [next, way] : {std::pair(1, cv::Point(0, -22)), {2, cv::Point(-22, 0)}}) {
    cv::line(pixels, sensor, sensor + way, red, 2);
    cv::putText(pixels, std::string(1, "xyz"[(axis + next) % 3]),
                sensor + 1.5 * way + cv::Point(-4, 4), cv::FONT_HERSHEY_SIMPLEX, 0.5, red, 1,
                cv::LINE_AA);
  }
  return view;
}

}  // namespace boresight
