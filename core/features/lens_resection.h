#pragma once

// Estimates intrinsics from 2D-3D correspondences in one image.

#include <optional>
#include <vector>

#include "core/geometry/projection.h"
#include "core/sensors/intrinsics.h"

namespace boresight {

// Fits a projection matrix to correspondences of which most must be inliers. It takes the least
// median of squares over samples of six, then refines on the inliers by the iterated linear
// solution and Levenberg-Marquardt.
std::optional<ProjectionMatrix> FitProjection(const std::vector<Correspondence>& pairs);

// Whether the matrix puts most points behind the camera, which means that their frame is
// left-handed.
bool IsMirrored(const ProjectionMatrix& matrix, const std::vector<Correspondence>& pairs);

// The pinhole intrinsics of a projection matrix, with square pixels and no distortion. Returns
// nothing if they are implausible for a real camera with an image of that size.
std::optional<Intrinsics> PinholeOf(const ProjectionMatrix& matrix, int width, int height);

// Starts from FitProjection and refines the pose and intrinsics under a robust loss. Distortion
// terms are added only where they clearly reduce the chi-squared.
std::optional<Intrinsics> ResectLens(const std::vector<Correspondence>& pairs, int width,
                                     int height);

}  // namespace boresight
