#pragma once

#include <vector>

#include "core/render/visibility.h"
#include "core/search/solution.h"

namespace boresight {

// Pictures of a result over the images that it was made from.
class OverlayPictures {
 public:
  explicit OverlayPictures(const Solution& solution) : solution_(solution) {}

  // A close-up of each target, and then the whole image with the clouds' points that it shows:
  // by distance, and by intensity if they have any. `intensities` go by the points' indices.
  std::vector<Artifact> OfSolved(int shot, int camera, const Image& image,
                                 std::vector<VisiblePoint> points,
                                 const std::vector<float>& intensities) const;
  // The image with the clicks alone.
  Artifact OfUnsolved(int shot, int camera, const Image& image) const;

 private:
  double LongestSidePx(double usual_px) const;
  std::vector<Vector2> Clicks(int shot, int camera) const;

  const Solution& solution_;
};

}  // namespace boresight
