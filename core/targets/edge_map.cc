#include "core/targets/edge_map.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr int kDirections = 16;
// In grey levels a pixel. Steeper edges score little more, so faint ones count beside bold ones.
constexpr float kFaintSlope = 1.2F;

// Averages over each view pixel, so that fine texture fades instead of aliasing. `inside` marks
// the pixels that the camera has.
cv::Mat Resample(const Image& image, const Camera& camera, const EdgeMap& map, int half_px,
                 cv::Mat_<uint8_t>& inside) {
  cv::Mat_<cv::Vec3f> view(2 * half_px + 1, 2 * half_px + 1, cv::Vec3f());
  inside = cv::Mat_<uint8_t>::zeros(view.size());
  const auto centre = camera.Project(map.Unproject({0, 0}));
  const auto beside = camera.Project(map.Unproject({1, 0}));
  const double footprint_px = centre && beside ? (*beside - *centre).norm() : 1;
  const int across = std::clamp(static_cast<int>(std::ceil(footprint_px / 1.5)), 1, 4);
  for (int y = 0; y < view.rows; ++y) {
    for (int x = 0; x < view.cols; ++x) {
      const auto pixel = camera.Project(map.Unproject(Vector2(x - half_px, y - half_px)));
      if (!pixel || !camera.Contains(*pixel, footprint_px / 2 + 0.01)) continue;
      Eigen::Vector3f sum = Eigen::Vector3f::Zero();
      for (int i = 0; i < across; ++i) {
        for (int j = 0; j < across; ++j) {
          sum += image.Sample(
              *pixel + footprint_px * (Vector2(i + 0.5, j + 0.5) / across - Vector2(0.5, 0.5)));
        }
      }
      view(y, x) = cv::Vec3f(sum.data()) / (across * across);
      inside(y, x) = 1;
    }
  }
  return view;
}

}  // namespace

EdgeMap::EdgeMap(const Image& image, const Camera& camera, const Vector3& axis, double focal_px,
                 int half_px)
    : camera_from_view_(RotationWithZ(axis)), focal_px_(focal_px), half_px_(half_px) {
  cv::Mat_<uint8_t> inside;
  const cv::Mat view = Resample(image, camera, *this, half_px, inside);
  cv::erode(inside, inside, cv::Mat());
  cv::Mat_<cv::Vec3f> dx;
  cv::Mat_<cv::Vec3f> dy;
  cv::Sobel(view, dx, CV_32F, 1, 0, 3, 1.0 / 8);
  cv::Sobel(view, dy, CV_32F, 0, 1, 3, 1.0 / 8);

  // The structure tensor over the colours, as its trace and a vector at twice the gradient's angle.
  // Smoothing cancels that vector in texture, and keeps it along an edge.
  cv::Mat_<cv::Vec3f> tensor(view.size(), cv::Vec3f());
  for (int y = 0; y < view.rows; ++y) {
    for (int x = 0; x < view.cols; ++x) {
      const cv::Vec3f& gx = dx(y, x);
      const cv::Vec3f& gy = dy(y, x);
      if (inside(y, x) != 0)
        tensor(y, x) =
            cv::Vec3f(gx.dot(gx) + gy.dot(gy), gx.dot(gx) - gy.dot(gy), 2 * gx.dot(gy)) / 3;
    }
  }
  cv::GaussianBlur(tensor, tensor, {3, 3}, 0);

  for (int direction = 0; direction < kDirections; ++direction) {
    const double twice_rad = Radians(360) * direction / kDirections;
    const cv::Vec3f across(0, static_cast<float>(-std::cos(twice_rad)),
                           static_cast<float>(-std::sin(twice_rad)));
    Scores& response = responses_.emplace_back(view.cols, view.rows);
    for (int y = 0; y < view.rows; ++y) {
      for (int x = 0; x < view.cols; ++x) {
        const float agreement = std::max(tensor(y, x).dot(across), 0.0F) /
                                (tensor(y, x)[0] + kFaintSlope * kFaintSlope);
        response(x, y) = static_cast<uint16_t>(255 * Square(Square(agreement)));
      }
    }
  }
}

Vector2 EdgeMap::Project(const Vector3& point) const {
  return focal_px_ * (camera_from_view_.transpose() * point).hnormalized();
}

Vector3 EdgeMap::Unproject(const Vector2& pixel) const {
  return camera_from_view_ * (pixel / focal_px_).homogeneous().normalized();
}

EdgeMap::Scores EdgeMap::Match(const std::vector<Segment>& segments, int reach_px) const {
  constexpr double kSpacingPx = 6;
  constexpr int kMostSamples = 256;  // As many as sixteen bits can add up.
  const int side = 2 * reach_px + 1;
  Scores scores = Scores::Zero(side, side);
  int samples = 0;
  for (const auto& [start, end] : segments) {
    const Vector2 span = end - start;
    const auto direction =
        std::lround(std::atan2(span.y(), span.x()) / Radians(180) * kDirections + kDirections);
    const int count = static_cast<int>(std::min(span.norm() / kSpacingPx, 16.0));
    for (int i = 0; i < count && samples < kMostSamples; ++i, ++samples) {
      const Eigen::Array2i corner =
          (start + span * (i + 0.5) / count).array().round().cast<int>() + half_px_ - reach_px;
      if (corner.minCoeff() < 0 || corner.maxCoeff() + side > 2 * half_px_ + 1) continue;
      const Scores& response = responses_[direction % kDirections];
      for (int y = 0; y < side; ++y) {
        // Eigen has no vector instructions for sixteen-bit integers.
        const uint16_t* from = &response.coeffRef(corner.x(), corner.y() + y);
        uint16_t* to = &scores(0, y);
#pragma omp simd
        for (int x = 0; x < side; ++x) to[x] += from[x];
      }
    }
  }
  const uint32_t reciprocal = (1 << 16) / std::max(samples, 1);
  return scores.unaryExpr(
      [=](uint16_t sum) { return static_cast<uint16_t>(sum * reciprocal >> 16); });
}

}  // namespace boresight
