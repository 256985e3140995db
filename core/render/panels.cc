#include "core/render/panels.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/render/dots.h"

namespace boresight {
namespace {

Image Filled(int width, int height, uint8_t grey) {
  return {width, height, std::vector<uint8_t>(size_t{3} * width * height, grey)};
}

cv::Mat PixelsOf(Image& image) { return {image.height, image.width, CV_8UC3, image.rgb.data()}; }

void WriteLabel(const std::string& label, cv::Mat bar) {
  constexpr int kFont = cv::FONT_HERSHEY_SIMPLEX;
  const int margin = bar.rows / 4;
  const int thickness = 1 + bar.rows / 36;
  double size = cv::getFontScaleFromHeight(kFont, bar.rows / 2, thickness);
  const int width = cv::getTextSize(label, kFont, size, thickness, nullptr).width;
  size *= std::clamp(static_cast<double>(bar.cols - 2 * margin) / width, 0.1, 1.0);
  cv::putText(bar, label, {margin, bar.rows - margin}, kFont, size, cv::Scalar::all(255), thickness,
              cv::LINE_AA);
}

}  // namespace

Image JoinPanels(const std::vector<Panel>& panels) {
  constexpr int kGapPx = 8;
  const int width = panels.front().image.width;
  const int height = panels.front().image.height;
  const int bar = std::max(width / 32, 28);
  const cv::Point step =
      width > 2 * height ? cv::Point(0, bar + height) : cv::Point(width + kGapPx, 0);
  const int others = static_cast<int>(panels.size()) - 1;
  Image joined = Filled(width + others * step.x, bar + height + others * step.y, 24);
  const cv::Mat pixels = PixelsOf(joined);
  cv::Point corner;
  for (const auto& [label, image] : panels) {
    WriteLabel(label, pixels({corner.x, corner.y, width, bar}));
    cv::Mat(image.rgb).reshape(3, height).copyTo(pixels({corner.x, corner.y + bar, width, height}));
    corner += step;
  }
  return joined;
}

Image DrawTwoClouds(const TwoClouds& clouds, const Eigen::AlignedBox2d& shown) {
  constexpr int kWidthPx = 960;
  const double unit_px = kWidthPx / shown.sizes().y();
  Image picture = Filled(kWidthPx, static_cast<int>(std::lround(unit_px * shown.sizes().x())), 255);
  cv::Mat pixels = PixelsOf(picture);
  const auto place_of = [&](const Vector2& point) {
    const Eigen::Array2d place = unit_px * (shown.max() - point).array();
    const Eigen::Array2i pixel = place.max(-9).min(1e5).round().cast<int>();
    return cv::Point(pixel.y(), pixel.x());
  };
  for (int i = 0; i <= shown.sizes().maxCoeff(); ++i) {
    const cv::Point cross = place_of(shown.min().array().ceil() + i);
    cv::line(pixels, {cross.x, 0}, {cross.x, pixels.rows}, cv::Scalar(233, 236, 239));
    cv::line(pixels, {0, cross.y}, {pixels.cols, cross.y}, cv::Scalar(233, 236, 239));
  }
  const auto draw = [&](const std::vector<Vector2>& points, int radius, const cv::Vec3b& rgb) {
    for (const Vector2& point : points) {
      if (shown.contains(point)) DrawDot(pixels, place_of(point), radius, rgb);
    }
  };
  // The blue is drawn wider, so that it still shows where the orange lies on it.
  draw(clouds.blue, 2, {110, 160, 225});
  draw(clouds.orange, 1, {230, 90, 0});
  return picture;
}

Image OneAboveOther(Image upper, const Image& lower) {
  cv::Mat pixels = PixelsOf(upper);
  cv::line(pixels, {0, upper.height - 1}, {upper.width, upper.height - 1}, cv::Scalar::all(24), 3);
  upper.rgb.insert(upper.rgb.end(), lower.rgb.begin(), lower.rgb.end());
  upper.height += lower.height;
  return upper;
}

}  // namespace boresight
