#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/sensors/image.h"

namespace boresight::board {

// An image's brightness, from 0 to 255.
class GreyImage {
 public:
  explicit GreyImage(const Image& image);

  int width() const { return width_; }
  int height() const { return height_; }
  const std::vector<uint8_t>& levels() const { return levels_; }

  // How far a pixel is inside the image. It is negative outside.
  double Inside(const Vector2& pixel) const {
    return std::min({pixel.x(), pixel.y(), width_ - 1 - pixel.x(), height_ - 1 - pixel.y()});
  }

  // Bilinear, and clamped to the border. The image must be at least two pixels each way.
  double At(const Vector2& pixel) const {
    const double x = pixel.x() > 0 ? std::min(pixel.x(), width_ - 1.001) : 0;
    const double y = pixel.y() > 0 ? std::min(pixel.y(), height_ - 1.001) : 0;
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(y);
    const uint8_t* at = &levels_[static_cast<size_t>(row) * width_ + column];
    const double upper = at[0] + (x - column) * (at[1] - at[0]);
    const double lower = at[width_] + (x - column) * (at[width_ + 1] - at[width_]);
    return upper + (y - row) * (lower - upper);
  }

  // How far along a unit vector the brightness rises most steeply, if it does so within reach.
  std::optional<double> FindRise(const Vector2& pixel, const Vector2& direction,
                                 double reach_px) const;

 private:
  int width_;
  int height_;
  std::vector<uint8_t> levels_;
};

}  // namespace boresight::board
