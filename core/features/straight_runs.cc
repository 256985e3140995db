#include "core/features/straight_runs.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>
#include <utility>

#include "core/geometry/linear_algebra.h"

namespace boresight {
namespace {

constexpr int kLongestSidePx = 1600;
// Canny's thresholds on the Sobel response, which is 8 for a gradient of one grey level per pixel.
constexpr double kCannyLowThreshold = 8;
constexpr double kCannyHighThreshold = 14;
constexpr double kLeastCosine = 0.92;  // Between a pixel's gradient and its run's normal.
constexpr double kMostOffPx = 1.1;
constexpr size_t kLeastPixels = 6;
// Colours are sampled this far to the side of an edge, beyond its blur.
constexpr double kAsidePx = 2.5;

// The direction whose angle is half that of a vector.
Vector2 Halved(const Vector2& doubled) {
  const double length = doubled.norm();
  return (doubled.x() >= 0 ? Vector2(doubled.x() + length, doubled.y())
                           : Vector2(doubled.y(), length - doubled.x()))
      .normalized();
}

// Collinear edge pixels, with a line fitted as they are added. The normal combines their gradients,
// which dominate while there are few pixels, with the scatter of their positions. Directions are
// summed at twice their angle, so that opposite gradients agree.
class PixelRun {
 public:
  PixelRun(const cv::Point& seed, const Vector2& gradient) { Add(seed, gradient); }

  const std::vector<cv::Point>& pixels() const { return pixels_; }
  const Vector2& normal() const { return normal_; }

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

  // The nearest point on the fitted line.
  Vector2 Foot(const Vector2& place) const {
    return place - normal_ * normal_.dot(place - Middle());
  }

  std::array<Vector2, 2> Ends() const {
    const Vector2 along = normal_.unitOrthogonal();
    const auto place = [&](const cv::Point& pixel) { return along.dot(Off(pixel) - Mean()); };
    const auto [first, last] = std::ranges::minmax(pixels_, {}, place);
    return {Middle() + (place(first) - 0.5) * along, Middle() + (place(last) + 0.5) * along};
  }

  // The ends on a parabola fitted to the pixels, since lens distortion bends a long edge.
  std::array<Vector2, 2> BowedEnds() const {
    constexpr size_t kLeastToBow = 40;
    std::array<Vector2, 2> ends = Ends();
    if (pixels_.size() < kLeastToBow) return ends;
    const Vector2 along = normal_.unitOrthogonal();
    const auto powers = [&](const Vector2& off) {
      return Vector3(1, along.dot(off), along.dot(off) * along.dot(off));
    };
    Matrix3 moments = Matrix3::Zero();
    Vector3 rhs = Vector3::Zero();
    for (const cv::Point& pixel : pixels_) {
      const Vector2 off = Off(pixel) - Mean();
      moments += powers(off) * powers(off).transpose();
      rhs += powers(off) * normal_.dot(off);
    }
    const Vector3 parabola = CholeskySolve(moments, rhs);
    for (Vector2& end : ends) end += parabola.dot(powers(end - Middle())) * normal_;
    return ends;
  }

 private:
  static Vector2 Doubled(const Vector2& v) {
    return {v.x() * v.x() - v.y() * v.y(), 2 * v.x() * v.y()};
  }
  Vector2 Off(const cv::Point& pixel) const {
    return {pixel.x - pixels_.front().x, pixel.y - pixels_.front().y};
  }
  Vector2 Mean() const { return sum_ / static_cast<double>(pixels_.size()); }
  Vector2 Middle() const { return Vector2(pixels_.front().x, pixels_.front().y) + Mean(); }

  std::vector<cv::Point> pixels_;
  Vector2 sum_ = Vector2::Zero();
  Vector2 doubled_ = Vector2::Zero();
  Vector2 normal_;
};

// Grows runs from Canny edge pixels. A pixel is free until a run has claimed it.
class Tracer {
 public:
  explicit Tracer(const cv::Mat& smooth) : smooth_(smooth) {
    cv::Sobel(smooth, dx_, CV_16S, 1, 0);
    cv::Sobel(smooth, dy_, CV_16S, 0, 1);
    cv::Canny(dx_, dy_, free_, kCannyLowThreshold, kCannyHighThreshold, /*L2gradient=*/true);
    cv::rectangle(free_, {{}, free_.size()}, 0, 3);
  }

  bool IsFree(const cv::Point& pixel) const { return free_(pixel) != 0; }

  // Grows a run from `seed`. If the run is too short, its pixels are freed for other runs.
  PixelRun Trace(const cv::Point& seed) {
    PixelRun run(seed, Gradient(seed));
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
    } else if (run.pixels().size() >= 2 * kLeastPixels) {
      Extend(run);
    }
    return run;
  }

 private:
  static cv::Point Rounded(const Vector2& place) {
    return {cvRound(place.x()), cvRound(place.y())};
  }

  Eigen::Vector3f Colour(const Vector2& place) const {
    const cv::Vec3b& rgb = smooth_(Rounded(place));
    return Eigen::Vector3i(rgb[0], rgb[1], rgb[2]).cast<float>();
  }

  // Extends a run at both ends. Clutter behind a silhouette breaks up its edge pixels, but the
  // object's own colour continues along one side, taken to be the side whose colour varies less.
  void Extend(PixelRun& run) {
    constexpr int kSamples = 8;
    const std::array<Vector2, 2> ends = run.Ends();
    std::array<Eigen::Matrix<float, 3, kSamples>, 2> sides;
    for (int i = 0; i < kSamples; ++i) {
      const Vector2 place = ends[0] + (i + 0.5) / kSamples * (ends[1] - ends[0]);
      if (!IsWellInside(place)) return;
      for (const int side : {0, 1})
        sides[side].col(i) = Colour(place + (2 * side - 1) * kAsidePx * run.normal());
    }
    const auto spread = [&](int side) {
      return (sides[side].colwise() - sides[side].rowwise().mean()).squaredNorm();
    };
    const int own = spread(0) < spread(1) ? 0 : 1;
    const Vector2 inward = (2 * own - 1) * run.normal();
    for (const int end : {0, 1})
      Follow(run, ends[end], ends[end] - ends[1 - end], inward, sides[own].rowwise().mean());
  }

  // Steps from `from` in the direction `way`, adding pixels for as long as the inner side keeps
  // `colour` and the outer side differs from it.
  void Follow(PixelRun& run, const Vector2& from, const Vector2& way, const Vector2& inward,
              Eigen::Vector3f colour) {
    constexpr float kAlikeLevels = 22;
    constexpr float kUnlikeLevels = 18;
    constexpr int kMostMisses = 8;
    std::vector<cv::Point> unsure;
    Vector2 place = from;
    for (int misses = 0; misses < kMostMisses;) {
      const Vector2 across = std::copysign(1, run.normal().dot(inward)) * run.normal();
      const Vector2 along = across.unitOrthogonal();
      place = run.Foot(place + std::copysign(1, along.dot(way)) * along);
      if (!IsWellInside(place)) return;
      const auto is_edge = [&](double off_px) {
        const Eigen::Vector3f inner = Colour(place + (off_px + kAsidePx) * across);
        return (inner - colour).norm() < kAlikeLevels &&
               (inner - Colour(place + (off_px - kAsidePx / 2) * across)).norm() > kUnlikeLevels;
      };
      constexpr std::array<double, 3> kOffsPx = {0, 1, -1};
      const auto* off_px = std::ranges::find_if(kOffsPx, is_edge);
      if (off_px == kOffsPx.end()) {
        ++misses;
        continue;
      }
      colour += 0.1F * (Colour(place + (*off_px + kAsidePx) * across) - colour);
      unsure.push_back(Rounded(HalfWayPlace(place + *off_px * across, across)));
      misses = std::max(misses - 1, 0);
      if (misses > 0) continue;
      for (const cv::Point& pixel : std::exchange(unsure, {})) {
        run.Add(pixel, across);
        for (const double side_px : kOffsPx) free_(pixel + Rounded(side_px * across)) = 0;
      }
    }
  }

  // The point near `place` at which the colour is half way from the inner one to the outer one.
  Vector2 HalfWayPlace(const Vector2& place, const Vector2& inward) const {
    const Eigen::Vector3f inner = Colour(place + kAsidePx * inward);
    const float whole = (Colour(place - kAsidePx * inward) - inner).norm();
    for (const double off_px : {1.5, 0.5, -0.5, -1.5}) {
      if (2 * (Colour(place + off_px * inward) - inner).norm() > whole)
        return place + (off_px + 0.5) * inward;
    }
    return place - 2 * inward;
  }

  bool IsWellInside(const Vector2& place) const {
    constexpr int kMarginPx = 6;
    return place.minCoeff() > kMarginPx && place.x() < smooth_.cols - kMarginPx &&
           place.y() < smooth_.rows - kMarginPx;
  }
  // The unit gradient of the colour channel that changes most.
  Vector2 Gradient(const cv::Point& pixel) const {
    Vector2 steepest = Vector2::Zero();
    for (int colour = 0; colour < 3; ++colour) {
      const Vector2 slope(dx_(pixel)[colour], dy_(pixel)[colour]);
      if (slope.squaredNorm() > steepest.squaredNorm()) steepest = slope;
    }
    return steepest.normalized();
  }

  cv::Mat_<cv::Vec3b> smooth_;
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
      const PixelRun run = tracer.Trace({x, y});
      if (run.pixels().size() < kLeastPixels) continue;
      for (Vector2& end : runs.ends_px.emplace_back(run.BowedEnds()))
        end = (end.array() + 0.5) * shrink - 0.5;
    }
  }
  return runs;
}

}  // namespace boresight
