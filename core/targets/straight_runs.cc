#include "core/targets/straight_runs.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

namespace boresight {
namespace {

constexpr int kLongestSidePx = 1600;
// Of Sobel's operator, which gives eight for one grey level a pixel.
constexpr double kFaintSlope = 8;
constexpr double kClearSlope = 14;
constexpr double kLeastCosine = 0.92;  // Between a pixel's gradient and its run's normal.
constexpr double kMostOffPx = 1.1;
constexpr size_t kLeastPixels = 6;

// The direction whose angle is half that of a vector.
Vector2 Halved(const Vector2& doubled) {
  const double length = doubled.norm();
  return (doubled.x() >= 0 ? Vector2(doubled.x() + length, doubled.y())
                           : Vector2(doubled.y(), length - doubled.x()))
      .normalized();
}

// Edge pixels in a line. While they are few, their gradients say more of it than their places do.
class Run {
 public:
  Run(const cv::Point& seed, const Vector2& gradient) { Add(seed, gradient); }

  const std::vector<cv::Point>& pixels() const { return pixels_; }

  bool Takes(const cv::Point& pixel, const Vector2& gradient) const {
    return std::abs(gradient.dot(normal_)) > kLeastCosine &&
           (pixels_.size() < kLeastPixels ||
            std::abs(normal_.dot(Off(pixel) - Mean())) < kMostOffPx);
  }

  void Add(const cv::Point& pixel, const Vector2& gradient) {
    constexpr double kGradientWeight = 4;
    pixels_.push_back(pixel);
    sum_ += Off(pixel);
    doubled_ += kGradientWeight * Doubled(gradient) - Doubled(Off(pixel));
    normal_ = Halved(doubled_ + static_cast<double>(pixels_.size()) * Doubled(Mean()));
  }

  std::array<Vector2, 2> Ends() const {
    const Vector2 along = normal_.unitOrthogonal();
    const auto place = [&](const cv::Point& pixel) { return along.dot(Off(pixel) - Mean()); };
    const auto [first, last] = std::ranges::minmax(pixels_, {}, place);
    const Vector2 middle = Vector2(pixels_.front().x, pixels_.front().y) + Mean();
    return {middle + (place(first) - 0.5) * along, middle + (place(last) + 0.5) * along};
  }

 private:
  static Vector2 Doubled(const Vector2& v) {
    return {v.x() * v.x() - v.y() * v.y(), 2 * v.x() * v.y()};
  }
  Vector2 Off(const cv::Point& pixel) const {
    return {pixel.x - pixels_.front().x, pixel.y - pixels_.front().y};
  }
  Vector2 Mean() const { return sum_ / static_cast<double>(pixels_.size()); }

  std::vector<cv::Point> pixels_;
  Vector2 sum_ = Vector2::Zero();
  Vector2 doubled_ = Vector2::Zero();
  Vector2 normal_;
};

class Tracer {
 public:
  explicit Tracer(const cv::Mat& smooth) {
    cv::Sobel(smooth, dx_, CV_16S, 1, 0);
    cv::Sobel(smooth, dy_, CV_16S, 0, 1);
    cv::Canny(dx_, dy_, free_, kFaintSlope, kClearSlope, /*L2gradient=*/true);
    cv::rectangle(free_, {{}, free_.size()}, 0, 3);
  }

  bool IsFree(const cv::Point& pixel) const { return free_(pixel) != 0; }

  // The pixels of a run that is too short stay free for another.
  Run Trace(const cv::Point& seed) {
    Run run(seed, Gradient(seed));
    free_(seed) = 0;
    for (size_t next = 0; next < run.pixels().size(); ++next) {
      for (int i = 0; i < 9; ++i) {
        const cv::Point pixel = run.pixels()[next] + cv::Point(i % 3 - 1, i / 3 - 1);
        if (!IsFree(pixel)) continue;
        if (const Vector2 gradient = Gradient(pixel); run.Takes(pixel, gradient)) {
          run.Add(pixel, gradient);
          free_(pixel) = 0;
        }
      }
    }
    if (run.pixels().size() < kLeastPixels) {
      for (const cv::Point& pixel : run.pixels()) free_(pixel) = 1;
    }
    return run;
  }

 private:
  // A unit vector, from the colour that changes most.
  Vector2 Gradient(const cv::Point& pixel) const {
    Vector2 steepest = Vector2::Zero();
    for (int colour = 0; colour < 3; ++colour) {
      const Vector2 slope(dx_(pixel)[colour], dy_(pixel)[colour]);
      if (slope.squaredNorm() > steepest.squaredNorm()) steepest = slope;
    }
    return steepest.normalized();
  }

  cv::Mat_<cv::Vec3s> dx_;
  cv::Mat_<cv::Vec3s> dy_;
  cv::Mat_<uint8_t> free_;
};

}  // namespace

StraightRuns FindStraightRuns(const Image& image) {
  const int shrink = (std::max(image.width, image.height) - 1) / kLongestSidePx + 1;
  StraightRuns runs{{}, static_cast<double>(shrink)};
  const cv::Size size(image.width / shrink, image.height / shrink);
  if (size.empty()) return runs;
  cv::Mat smooth;
  cv::resize(cv::Mat(image.rgb).reshape(3, image.height)(cv::Rect({}, size * shrink)), smooth, size,
             0, 0, cv::INTER_AREA);
  cv::GaussianBlur(smooth, smooth, {5, 5}, 0.9);
  Tracer tracer(smooth);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      if (!tracer.IsFree({x, y})) continue;
      const Run run = tracer.Trace({x, y});
      if (run.pixels().size() < kLeastPixels) continue;
      for (Vector2& end : runs.ends_px.emplace_back(run.Ends()))
        end = (end.array() + 0.5) * shrink - 0.5;
    }
  }
  return runs;
}

}  // namespace boresight
