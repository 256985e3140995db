#pragma once

// Estimates a projection matrix directly from 2D-3D correspondences.

#include <optional>
#include <span>

#include "core/geometry/pose.h"

namespace boresight {

using ProjectionMatrix = Eigen::Matrix<double, 3, 4>;

struct Correspondence {
  Vector3 point;
  Vector2 pixel;
};

// The normalised direct linear transform (Park et al. 2014, eq. 4). Each further round divides a
// point's equations by its depth, as in Fan et al. 2019, eq. 17 to 19. Nothing for fewer than six
// points, or for points in one plane.
std::optional<ProjectionMatrix> SolveProjection(std::span<const Correspondence> pairs,
                                                int rounds = 1);

// Minimises the errors in pixels by Levenberg-Marquardt (Park et al. 2014, section 4.5).
ProjectionMatrix RefineProjection(const ProjectionMatrix& start,
                                  std::span<const Correspondence> pairs);

inline double ErrorPx(const ProjectionMatrix& matrix, const Correspondence& pair) {
  return ((matrix * pair.point.homogeneous()).hnormalized() - pair.pixel).norm();
}

struct Factors {
  Matrix3 intrinsics;  // Upper triangular, with a positive diagonal that ends in one.
  // If the points' frame is left-handed, this pose puts the observed points behind the camera.
  Pose camera_from_points;
};

Factors FactorProjection(const ProjectionMatrix& matrix);

}  // namespace boresight
