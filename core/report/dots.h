#pragma once

// For this folder's source files only, since it includes OpenCV.

#include <algorithm>
#include <cstdlib>
#include <opencv2/core.hpp>

namespace boresight {

// What cv::circle fills for a radius of one or two, in a fraction of its time.
inline void DrawDot(cv::Mat& pixels, const cv::Point& centre, int radius, const cv::Vec3b& rgb) {
  for (int y = std::max(centre.y - radius, 0); y <= std::min(centre.y + radius, pixels.rows - 1);
       ++y) {
    const int half = radius - std::abs(y - centre.y);
    auto* row = pixels.ptr<cv::Vec3b>(y);
    for (int x = std::max(centre.x - half, 0); x <= std::min(centre.x + half, pixels.cols - 1); ++x)
      row[x] = rgb;
  }
}

}  // namespace boresight
