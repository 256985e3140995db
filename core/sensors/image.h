#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/pose.h"

namespace boresight {

// Eight-bit red, green and blue, row by row with no padding.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<uint8_t> rgb;
  // The same samples as stored, if they have more than eight bits. Only a codec's own result has
  // them, so that they can be scaled together with a camera's other frames.
  std::vector<uint16_t> counts = {};

  // Bilinear. The pixel must lie in [0, width - 1) x [0, height - 1).
  Eigen::Vector3f Sample(const Vector2& pixel) const {
    const int x = static_cast<int>(pixel.x());
    const int y = static_cast<int>(pixel.y());
    const auto right = static_cast<float>(pixel.x() - x);
    const auto down = static_cast<float>(pixel.y() - y);
    return (1 - down) * ((1 - right) * At(x, y) + right * At(x + 1, y)) +
           down * ((1 - right) * At(x, y + 1) + right * At(x + 1, y + 1));
  }

  Eigen::Vector3f At(int x, int y) const {
    const uint8_t* pixel = &rgb[3 * (static_cast<size_t>(y) * width + x)];
    return Eigen::Vector3i(pixel[0], pixel[1], pixel[2]).cast<float>();
  }
};

}  // namespace boresight
