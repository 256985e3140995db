#include "core/targets/board/codes/grey_image.h"

#include <array>
#include <cmath>
#include <opencv2/imgproc.hpp>

namespace boresight::board {

GreyImage::GreyImage(const Image& image)
    : width_(image.width), height_(image.height), levels_(image.rgb.size() / 3) {
  cv::Mat grey(height_, width_, CV_8U, levels_.data());
  cv::cvtColor(cv::Mat(image.rgb).reshape(3, height_), grey, cv::COLOR_RGB2GRAY);
}

[[gnu::flatten]] std::optional<double> GreyImage::FindRise(const Vector2& pixel,
                                                           const Vector2& direction,
                                                           double reach_px) const {
  constexpr int kMostSteps = 12;
  constexpr int kSpan = 2;  // A rise is taken over so many steps to each side.
  constexpr double kLeastRise = 5;
  const double step_px = std::max(0.4, reach_px / kMostSteps);
  const int steps = std::min(static_cast<int>(reach_px / step_px) + 1, kMostSteps);
  std::array<double, 2 * (kMostSteps + kSpan) + 1> profile = {};
  for (int i = 0; i <= 2 * (steps + kSpan); ++i)
    profile[i] = At(pixel + (i - steps - kSpan) * step_px * direction);
  const auto rise = [&](int i) { return profile[i + 2 * kSpan] - profile[i]; };
  int peak = 0;
  for (int i = 1; i <= 2 * steps; ++i) peak = rise(i) > rise(peak) ? i : peak;
  if (peak == 0 || peak == 2 * steps || rise(peak) < kLeastRise) return std::nullopt;

  // The centroid of the upper half of the peak.
  const double floor = rise(peak) / 2;
  while (peak > 0 && rise(peak - 1) > floor) --peak;
  double moment = 0;
  double sum = 0;
  for (; peak <= 2 * steps && rise(peak) > floor; ++peak) {
    moment += (rise(peak) - floor) * (peak - steps);
    sum += rise(peak) - floor;
  }
  return step_px * moment / sum;
}

}  // namespace boresight::board
