#pragma once

// Laser spots in dark images.

#include <cstdint>
#include <vector>

#include "core/sensors/image.h"

namespace boresight::spots {

// Grey levels, indexed by column and then row.
using Grey = Eigen::Array<uint8_t, Eigen::Dynamic, Eigen::Dynamic>;

Grey ToGrey(const Image& image);

// What does not change from frame to frame: the dark level, lamps and hot pixels.
Grey Background(const std::vector<Grey>& frames);

struct Spot {
  Vector2 pixel;
  double height = 0;  // In grey levels. It may be above what the camera can record.
  double width_px = 0;
  double sigma_px = 0;
};

// One frame, less the background.
class SpotImage {
 public:
  SpotImage(const Grey& frame, const Grey& background);

  // The places that are brighter than all around them, by far more than the noise.
  std::vector<Vector2> Peaks() const;

  // Fits a Gaussian at each seed, all together, so that spots that have melded do not pull each
  // other. Clipped pixels only say that the light was at least that. Seeds with no spot give none.
  std::vector<Spot> Fit(const std::vector<Vector2>& seeds) const;

 private:
  enum class Kind : uint8_t { kMeasured, kClipped, kIgnored };

  void Paint(const Spot& spot, float sign, Eigen::ArrayXXf& model) const;
  Spot Seed(const Vector2& pixel, double room_px) const;
  void Step(const Eigen::ArrayXXf& others, const Vector2& seed, Spot& spot) const;

  Eigen::ArrayXXf light_;
  Eigen::Array<Kind, Eigen::Dynamic, Eigen::Dynamic> kinds_;
  double noise_ = 0;
};

}  // namespace boresight::spots
