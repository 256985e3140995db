#pragma once

#include <vector>

#include "core/solve/evidence.h"

namespace boresight {

struct Resection {
  Pose camera_from_points;
  double sigma_px = 0;  // Of each coordinate, among the points that fit.
  std::vector<bool> fits;
  double cost = 0;  // Against the best, on the scale of a chi-squared.
};

// A camera's pose from four or more points of which up to half may be wrong: the least median of
// squares over three-point solutions, then least squares. The best, and after it any other that is
// nearly as good, as there may be for points in a plane. The sampling is seeded.
std::vector<Resection> Resect(const std::vector<RayAtPoint>& points);

// The squared error, in variances, beyond which one of so many points is taken for a gross one.
double GrossLimit(size_t points);

}  // namespace boresight
