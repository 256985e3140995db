#pragma once

#include <span>
#include <vector>

#include "core/geometry/plane.h"

namespace boresight {

struct SequentialRansacOptions {
  double threshold_m = 0.03;
  int max_planes = 6;
  int min_inliers = 8;
  int max_iterations = 150;
  // The points are seen from the origin. A scan line lies in a plane through the sensor that is not
  // a real surface, so planes seen more edge-on than this are skipped.
  double max_incidence_rad = Radians(84);
};

struct PlaneSegment {
  Plane plane;  // Its normal points to the origin's side.
  std::vector<Vector3> points;
};

// Finds the dominant planes one after the other, each among the points that the earlier ones left.
// The sampling is seeded.
std::vector<PlaneSegment> FindPlanes(std::span<const Vector3> points,
                                     const SequentialRansacOptions& options = {});

}  // namespace boresight
