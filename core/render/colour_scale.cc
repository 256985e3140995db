#include "core/render/colour_scale.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <opencv2/imgproc.hpp>

namespace boresight {
namespace {

// A stretch of one of OpenCV's maps, whose ends are too dark to be seen on a photograph.
std::vector<cv::Vec3b> Palette(cv::ColormapTypes map, int first, int last) {
  cv::Mat_<uint8_t> ramp(1, 256);
  std::iota(ramp.begin(), ramp.end(), 0);
  cv::Mat bgr;
  cv::applyColorMap(ramp, bgr, map);
  std::vector<cv::Vec3b> colours;
  for (int i = first; i != last; i += first < last ? 1 : -1) {
    const cv::Vec3b& colour = bgr.at<cv::Vec3b>(0, i);
    colours.emplace_back(colour[2], colour[1], colour[0]);
  }
  return colours;
}

}  // namespace

ColourScale ColourScale::OfDistance(double near_m, double far_m) {
  static const std::vector<cv::Vec3b> colours = Palette(cv::COLORMAP_TURBO, 235, 20);
  ColourScale scale;
  scale.colours_ = &colours;
  scale.is_logarithmic_ = true;
  scale.first_ = static_cast<float>(std::log(near_m));
  scale.span_ = static_cast<float>(std::log(far_m / near_m + 1e-6));
  const int decimals = far_m - near_m < 1 ? 2 : 1;
  for (const double range_m : {near_m, std::sqrt(near_m * far_m), far_m})
    scale.labels_.push_back(fmt::format("{:.{}f} m", range_m, decimals));
  return scale;
}

ColourScale ColourScale::OfIntensity() {
  static const std::vector<cv::Vec3b> colours = Palette(cv::COLORMAP_PLASMA, 10, 255);
  ColourScale scale;
  scale.colours_ = &colours;
  scale.labels_ = {"weak", "intensity", "strong"};
  return scale;
}

cv::Vec3b ColourScale::ColourOf(float value) const {
  return ColourAt(((is_logarithmic_ ? std::log(value) : value) - first_) / span_);
}

cv::Vec3b ColourScale::ColourAt(float share) const {
  const auto last = static_cast<float>(colours_->size() - 1);
  return (*colours_)[share > 0 ? static_cast<size_t>(std::min(share, 1.0F) * last) : 0];
}

void ColourScale::DrawLegend(cv::Mat& pixels) const {
  constexpr int kFont = cv::FONT_HERSHEY_SIMPLEX;
  // Every length is a multiple of the letters' height.
  const int unit = std::max(std::max(pixels.cols, pixels.rows) / 90, 9);
  const cv::Rect panel(0, pixels.rows - 7 * unit / 2, 20 * unit, 7 * unit / 2);
  if (panel.width > pixels.cols || panel.y < panel.height) return;
  pixels(panel).setTo(cv::Scalar::all(24));
  const cv::Rect bar(unit / 2, panel.y + unit / 2, 19 * unit, unit);
  for (int x = 0; x < bar.width; ++x) {
    const cv::Vec3b rgb = ColourAt(static_cast<float>(x) / static_cast<float>(bar.width - 1));
    for (int y = 0; y < bar.height; ++y) pixels.at<cv::Vec3b>(bar.y + y, bar.x + x) = rgb;
  }
  const int thickness = 1 + unit / 18;
  const double size = cv::getFontScaleFromHeight(kFont, unit, thickness);
  for (int i = 0; i < std::ssize(labels_); ++i) {
    const int width = cv::getTextSize(labels_[i], kFont, size, thickness, nullptr).width;
    cv::putText(pixels, labels_[i], {bar.x + i * (bar.width - width) / 2, bar.y + 12 * unit / 5},
                kFont, size, cv::Scalar::all(255), thickness, cv::LINE_AA);
  }
}

}  // namespace boresight
