#pragma once

#include <cstdint>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// A point of an edge in an image, in the camera's own pixels.
struct Edgel {
  Vector2 pixel;
  Vector2 normal;  // Towards the brighter side.
  double normal_sigma_rad = 0;
  double share = 0;  // Of all the contrast that was found near it.
  int channel = 0;   // Only in the first, the luma, does one side count as brighter.
};

// An image in luma and two channels of chroma, shrunk if its pixels are much finer than a LiDAR's
// rays.
class EdgeImage {
 public:
  static constexpr int kChannels = 3;
  static constexpr int kChromaGain = 2;  // Chroma spans less than luma, and is blurred more.

  EdgeImage(const Image& image, const Camera& camera);

  int width() const { return width_; }
  int height() const { return height_; }
  const std::vector<uint8_t>& ycc() const { return ycc_; }
  int shrinkage() const { return shrinkage_; }  // The camera's pixels for each of these.

  // The strongest edges that the row and the column through a pixel cross within reach of it.
  // False if the pixel is too near the border.
  bool FindEdgels(const Vector2& pixel, double reach_px, std::vector<Edgel>& found) const;

 private:
  void Scan(const Eigen::Vector2i& centre, int axis, int reach, int channel,
            std::vector<Edgel>& found) const;
  void Orient(const Eigen::Vector2i& at, Edgel& edgel) const;

  int shrinkage_ = 1;
  int width_ = 0;
  int height_ = 0;
  std::vector<uint8_t> ycc_;
};

}  // namespace boresight
