#pragma once

// For this folder's source files only, since it includes OpenCV.

#include <algorithm>
#include <opencv2/core.hpp>

namespace boresight {

// Fills the pixels within the radius, in a fraction of the time that cv::circle takes.
inline void DrawDot(cv::Mat& pixels, const cv::Point& centre, int radius, const cv::Vec3b& rgb) {
  // Copy the arguments into locals. A byte store could alias them, which would force reloads.
  const auto [red, green, blue] = rgb.val;
  const int column = centre.x;
  const int row = centre.y;
  const int last_column = pixels.cols - 1;
  const int last_row = std::min(row + radius, pixels.rows - 1);
  uint8_t* const data = pixels.data;
  const size_t step = pixels.step;
  for (int y = std::max(row - radius, 0); y <= last_row; ++y) {
    const int rise = y - row;
    int half = radius;
    while (half * half + rise * rise > radius * radius) --half;
    for (int x = std::max(column - half, 0); x <= std::min(column + half, last_column); ++x) {
      uint8_t* pixel = data + y * step + 3 * x;
      pixel[0] = red;
      pixel[1] = green;
      pixel[2] = blue;
    }
  }
}

}  // namespace boresight
