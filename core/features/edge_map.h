#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"

namespace boresight {

// Where an image has edges, and which way they run, around one direction. It is a small square
// view by an ideal pinhole, so that a target's outline looks the same anywhere behind any lens.
class EdgeMap {
 public:
  using Segment = std::array<Vector2, 2>;

  // `axis` is a unit vector in the optical frame. The view reaches `half_px` to each side of it.
  EdgeMap(const Image& image, const Camera& camera, const Vector3& axis, double focal_px,
          int half_px);

  // From the view's centre.
  Vector2 Project(const Vector3& point) const;
  Vector3 Unproject(const Vector2& pixel) const;

  // For each shift of up to `reach_px` each way, how well the segments lie on edges that run along
  // them, from 0 to 255. Element (i, j) is for the shift (i - reach_px, j - reach_px).
  using Scores = Eigen::Array<uint16_t, Eigen::Dynamic, Eigen::Dynamic>;
  Scores Match(const std::vector<Segment>& segments, int reach_px) const;

 private:
  Matrix3 camera_from_view_;
  double focal_px_;
  int half_px_;
  std::vector<Scores> responses_;  // One for each direction in half a turn.
};

}  // namespace boresight
