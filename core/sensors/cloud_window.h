#pragma once

#include "core/geometry/pose.h"

namespace boresight {

// Maps an orthographic picture of a cloud to its sensor's frame. The view is along one of that
// frame's axes.
struct CloudWindow {
  Vector3 origin_m;  // At the centre of the top-left pixel.
  Vector3 right_m;   // The step of one pixel to the right; `down_m` is the same downwards.
  Vector3 down_m;
  Eigen::AlignedBox3d bounds_m;  // Of the whole cloud.

  Vector2 PixelOf(const Vector3& point) const {
    return Vector2(right_m.dot(point - origin_m), down_m.dot(point - origin_m)) /
           right_m.squaredNorm();
  }
};

}  // namespace boresight
