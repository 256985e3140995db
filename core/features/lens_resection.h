#pragma once

// Intrinsics from points in space and their pixels in one image.

#include <optional>
#include <vector>

#include "core/geometry/projection.h"
#include "core/sensors/intrinsics.h"

namespace boresight {

// The projection matrix of the pairs that agree, of which most must: the least median of squares
// over samples of six, then the iterated linear solution and Levenberg-Marquardt.
std::optional<ProjectionMatrix> FitProjection(const std::vector<Correspondence>& pairs);

// Whether a matrix has the points behind the camera, which shows that their frame is left-handed.
bool IsMirrored(const ProjectionMatrix& matrix, const std::vector<Correspondence>& pairs);

// The pinhole in a matrix, with square pixels and no distortion. Nothing if no real camera with an
// image of that size would be like it.
std::optional<Intrinsics> PinholeOf(const ProjectionMatrix& matrix, int width, int height);

// From that matrix, a robust resection with as many terms of distortion as the pairs support.
std::optional<Intrinsics> ResectLens(const std::vector<Correspondence>& pairs, int width,
                                     int height);

}  // namespace boresight
