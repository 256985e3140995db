#include "core/render/overlay.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <opencv2/imgproc.hpp>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/render/colour_scale.h"
#include "core/render/dots.h"

namespace boresight {
namespace {

constexpr int kFractionBits = 4;

// A scaled window on an image. Drawing calls take the original image's pixel coordinates.
class Canvas {
 public:
  Canvas(const Image& image, const cv::Rect& window, double scale) : origin_(window.x, window.y) {
    picture_.width = std::max(static_cast<int>(window.width * scale), 1);
    picture_.height = std::max(static_cast<int>(window.height * scale), 1);
    const bool as_it_is = scale == 1 && window == cv::Rect(0, 0, image.width, image.height);
    if (as_it_is) picture_.rgb = image.rgb;
    picture_.rgb.resize(3 * static_cast<size_t>(picture_.width) * picture_.height);
    pixels_ = cv::Mat(picture_.height, picture_.width, CV_8UC3, picture_.rgb.data());
    scale_ = {static_cast<double>(picture_.width) / window.width,
              static_cast<double>(picture_.height) / window.height};
    if (as_it_is) return;
    cv::Mat source = cv::Mat(image.rgb).reshape(3, image.height)(window);
    // Halving is ten times as quick as any other factor. It may lose an odd row or column.
    for (; scale <= 0.5 && std::min(source.cols, source.rows) >= 1000; scale *= 2) {
      const cv::Size half = source.size() / 2;
      cv::resize(source(cv::Rect({}, half * 2)), source, half, 0, 0, cv::INTER_AREA);
    }
    cv::resize(source, pixels_, pixels_.size(), 0, 0,
               scale < 0.7 ? cv::INTER_AREA : cv::INTER_LINEAR);
  }

  bool Shows(const Vector2& pixel) const {
    const Eigen::Array2d place = FromCorner(pixel);
    return place.minCoeff() >= 0 && place.x() < pixels_.cols && place.y() < pixels_.rows;
  }

  // A grey image leaves all colour to the points. With less contrast, dark points show on black
  // and bright ones on white.
  void Decolour() {
    constexpr double kContrast = 0.6;
    cv::Mat grey;
    cv::cvtColor(pixels_, grey, cv::COLOR_RGB2GRAY);
    grey.convertTo(grey, CV_8U, kContrast, 128 * (1 - kContrast));
    cv::cvtColor(grey, pixels_, cv::COLOR_GRAY2RGB);
  }

  // Large enough to be seen when the whole picture is on a screen, unless so many dots of that size
  // would hide the image.
  int DotRadius(size_t dots) const {
    constexpr double kSidePerRadius = 600;
    constexpr double kMostCovered = 0.2;
    const double crowded = std::sqrt(kMostCovered * static_cast<double>(pixels_.total()) /
                                     (std::numbers::pi * static_cast<double>(dots + 1)));
    return std::max(static_cast<int>(std::min(LongestSide() / kSidePerRadius + 0.5, crowded)), 1);
  }

  void Legend(const ColourScale& colours) { colours.DrawLegend(pixels_); }

  void Dot(const Vector2& pixel, const cv::Vec3b& rgb, int radius) {
    const Eigen::Array2i place = FromCorner(pixel).cast<int>();
    DrawDot(pixels_, {place.x(), place.y()}, radius, rgb);
  }

  void Path(const std::vector<Vector2>& pixels) {
    std::vector<cv::Point> path;
    for (const Vector2& pixel : pixels) path.push_back(Place(pixel));
    // Simplify the path: each joint costs as much to draw as a long line, and most are nearly
    // straight.
    constexpr double kMostStrayPx = 0.15;
    cv::approxPolyDP(std::vector(path), path, kMostStrayPx * (1 << kFractionBits), false);
    // A dark rim keeps it visible on white.
    cv::polylines(pixels_, path, false, cv::Scalar::all(0), 2 * Stroke(), cv::LINE_AA,
                  kFractionBits);
    cv::polylines(pixels_, path, false, cv::Scalar::all(255), Stroke(), cv::LINE_AA, kFractionBits);
  }

  void Cross(const Vector2& pixel) {
    cv::drawMarker(pixels_, Place(pixel) / double{1 << kFractionBits}, {255, 0, 255},
                   cv::MARKER_CROSS, 11 * Stroke(), Stroke());
  }

  Image Take() { return std::move(picture_); }

 private:
  int LongestSide() const { return std::max(pixels_.cols, pixels_.rows); }

  // The width of a line.
  int Stroke() const { return 1 + LongestSide() / 1600; }

  // Picture coordinates whose origin is the first pixel's corner rather than its centre.
  Eigen::Array2d FromCorner(const Vector2& pixel) const {
    return ((pixel - origin_).array() + 0.5) * scale_;
  }

  cv::Point Place(const Vector2& pixel) const {
    const Eigen::Array2d place = FromCorner(pixel) - 0.5;
    const Eigen::Array2i fixed =
        (place.max(-1e5).min(1e5) * (1 << kFractionBits)).round().cast<int>();
    return {fixed.x(), fixed.y()};
  }

  Vector2 origin_;
  Eigen::Array2d scale_;
  Image picture_;
  cv::Mat pixels_;
};

// Projects an edge as a polyline, since lens distortion bends it.
std::vector<Vector2> Trace(const Camera& camera, const std::array<Vector3, 2>& edge) {
  constexpr int kPieces = 16;
  std::vector<Vector2> path;
  for (int i = 0; i <= kPieces; ++i) {
    if (const auto pixel = camera.Project(edge[0] + (edge[1] - edge[0]) * i / kPieces))
      path.push_back(*pixel);
  }
  return path;
}

Canvas WholeCanvas(const Image& image, double longest_side_px) {
  return {image,
          {0, 0, image.width, image.height},
          std::min(longest_side_px / std::max(image.width, image.height), 1.0)};
}

// `value_of` gives what a dot's colour stands for, or NaN to leave the dot out.
template <typename ValueOf>
Image Draw(Canvas canvas, const Camera& camera, const Overlay& overlay, const ColourScale& colours,
           const ValueOf& value_of, int radius) {
  for (const VisiblePoint& dot : overlay.dots) {
    if (!canvas.Shows(dot.pixel)) continue;
    if (const float value = value_of(dot); !std::isnan(value))
      canvas.Dot(dot.pixel, colours.ColourOf(value), radius);
  }
  for (const auto& edge : overlay.edges) {
    if (const auto path = Trace(camera, edge); !path.empty()) canvas.Path(path);
  }
  for (const Vector2& click : overlay.clicks_px) canvas.Cross(click);
  if (!overlay.dots.empty()) canvas.Legend(colours);
  return canvas.Take();
}

float RangeOfDot(const VisiblePoint& dot) { return static_cast<float>(dot.range_m); }

}  // namespace

Image DrawOverlay(const Image& image, const Camera& camera, const Overlay& overlay,
                  double longest_side_px) {
  std::vector<double> ranges_m;
  for (const VisiblePoint& dot : Thinned(overlay.dots, 2000)) ranges_m.push_back(dot.range_m);
  const double near_m = std::max(Quantile(ranges_m, 0.01), 0.1);
  const double far_m = std::max(Quantile(ranges_m, 0.97), 2 * near_m);
  Canvas canvas = WholeCanvas(image, longest_side_px);
  const int radius = canvas.DotRadius(overlay.dots.size());
  return Draw(std::move(canvas), camera, overlay, ColourScale::OfDistance(near_m, far_m),
              RangeOfDot, radius);
}

std::optional<Image> DrawIntensityOverlay(const Image& image, const Camera& camera,
                                          const Overlay& overlay,
                                          const std::vector<float>& intensities,
                                          double longest_side_px) {
  const auto intensity_of = [&](const VisiblePoint& dot) { return intensities[dot.index]; };
  const auto dots = std::ranges::count_if(
      overlay.dots, [&](const VisiblePoint& dot) { return !std::isnan(intensity_of(dot)); });
  if (dots == 0) return std::nullopt;
  Canvas canvas = WholeCanvas(image, longest_side_px);
  canvas.Decolour();
  const int radius = canvas.DotRadius(dots);
  return Draw(std::move(canvas), camera, overlay, ColourScale::OfIntensity(), intensity_of, radius);
}

std::optional<Image> DrawCloseUp(const Image& image, const Camera& camera, const Overlay& overlay,
                                 double side_px, double most_zoom) {
  Eigen::AlignedBox2d bounds;
  std::vector<double> ranges_m;
  for (const auto& edge : overlay.edges) {
    for (const Vector2& pixel : Trace(camera, edge)) {
      if (camera.Contains(pixel)) bounds.extend(pixel);
    }
    for (const Vector3& end : edge) ranges_m.push_back(end.norm());
  }
  if (overlay.edges.empty()) {
    for (const Vector2& click : overlay.clicks_px) {
      if (camera.Contains(click)) bounds.extend(click);
    }
    ranges_m = {1};
  }
  if (bounds.isEmpty()) return std::nullopt;
  const int half = static_cast<int>(0.65 * bounds.sizes().maxCoeff()) + 8;
  const Eigen::Vector2i centre = bounds.center().cast<int>();
  const cv::Rect window = cv::Rect(centre.x() - half, centre.y() - half, 2 * half, 2 * half) &
                          cv::Rect(0, 0, image.width, image.height);
  const auto [near_m, far_m] = std::ranges::minmax(ranges_m);
  constexpr double kLeastShare = 0.7;  // Of the side, so that a distant target can be made out.
  const double full_zoom = side_px / (2 * half);
  const double zoom = std::clamp(most_zoom, kLeastShare * full_zoom, full_zoom);
  return Draw(Canvas(image, window, zoom), camera, overlay,
              ColourScale::OfDistance(near_m, far_m + 0.6 * (far_m - near_m)), RangeOfDot, 2);
}

}  // namespace boresight
