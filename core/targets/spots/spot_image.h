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

  // The local maxima of brightness that are well above the noise.
  std::vector<Vector2> Peaks() const;

  // Fits a Gaussian at each seed, jointly, so that overlapping spots do not bias each other. A
  // clipped pixel is only a lower bound on the light. Seeds at which there is no spot are dropped.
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
