#pragma once

#include <vector>

#include "core/solve/evidence.h"

namespace boresight {

struct Resection {
  Pose camera_from_points;
  double sigma_px = 0;  // Of each pixel coordinate, among the inliers.
  // Whether each point is an inlier.
  std::vector<bool> fits;
  double cost = 0;  // Chi-squared, relative to that of the best solution.
};

// Robust PnP from four or more points, of which up to half may be outliers: the least median of
// squares over P3P solutions, then least squares. Returns the best pose, followed by a clearly
// different one if that fits nearly as well, as it may for coplanar points. The sampling is seeded.
std::vector<Resection> Resect(const std::vector<RayAtPoint>& points);

// A wrong focal length moves most the points that stand apart from the rest, and only those can
// show it. This takes back each point that the inliers predict once their pose and the focal length
// are both free. `whitening` turns a point's error in pixels into standard deviations.
void ReadmitTellingPoints(const std::vector<RayAtPoint>& points, const Pose& camera_from_points,
                          const std::vector<Matrix2>& whitening, std::vector<bool>& fits);

// The outlier threshold on one point's squared error, in variances, for a set of `points` points.
double GrossLimit(size_t points);

}  // namespace boresight
