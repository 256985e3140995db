#pragma once

// Sections 4.2 to 4.4 and 4.6 of Park et al. 2014: a board's vertices from the scan lines on it.

#include <optional>
#include <random>
#include <vector>

#include "core/targets/board/shape.h"

namespace boresight::board {

// The points on a board, line by line, each line in the order scanned.
using BoardLines = std::vector<std::vector<Vector3>>;

// Eq. 7: the share of the points that are near a plane, with every line weighing the same.
double InlierLineRatio(const BoardLines& lines, const Plane& plane, double threshold_m);

// RANSAC by that ratio, then least squares over the inliers with the same weights.
Plane FitPlaneByLines(const BoardLines& lines, double threshold_m, std::mt19937& random);

struct ScannedVertices {
  std::vector<Vector3> vertices;  // In the outline's order. Empty if some cannot be placed.
  // Eq. 11, summed over the sides whose stated length did not place a vertex.
  std::optional<double> error;
  int attempts = 0;

  bool Suitable() const { return error && *error < 0.01; }
};

// Fits the plane, projects the points on to it, fits a line through the virtual points of each
// side, and intersects the lines. A vertex with only one fitted side is placed by that side's
// stated length. This is repeated until the result is suitable, and otherwise the best attempt is
// returned. `rough_pose` only decides which side each end of a scan line is on, which the paper
// leaves to the user.
ScannedVertices EstimateVertices(const BoardLines& lines, const Polygon& outline,
                                 const Pose& rough_pose, double threshold_m);

}  // namespace boresight::board
