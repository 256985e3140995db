#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// A map of oriented edge strength around one viewing direction. The image is resampled into a small
// square view by an ideal pinhole, so that a target's silhouette has the same shape with any lens
// and in any part of the image.
class EdgeMap {
 public:
  using Segment = std::array<Vector2, 2>;

  // `axis` is a unit vector in the optical frame. The view reaches `half_px` to each side of it.
  EdgeMap(const Image& image, const Camera& camera, const Vector3& axis, double focal_px,
          int half_px);

  // Pixel coordinates are relative to the view's centre.
  Vector2 Project(const Vector3& point) const;
  Vector3 Unproject(const Vector2& pixel) const;

  // Scores, from 0 to 255, how well the segments lie on image edges of the same direction, for
  // every shift of up to `reach_px` each way. Element (i, j) is for the shift (i - reach_px, j -
  // reach_px).
  using Scores = Eigen::Array<uint16_t, Eigen::Dynamic, Eigen::Dynamic>;
  Scores Match(const std::vector<Segment>& segments, int reach_px) const;

 private:
  Matrix3 camera_from_view_;
  double focal_px_;
  int half_px_;
  std::vector<Scores> responses_;  // One for each direction in half a turn.
};

}  // namespace boresight
