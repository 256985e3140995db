#pragma once

// Section 3 of Pusztai, Eichhardt and Hajder 2018: a box's corner from the points around it.

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/sequential_ransac.h"
#include "core/targets/box/corner.h"

namespace boresight::box {

// The points of each face.
using FacePoints = std::array<std::vector<Vector3>, 3>;

// Section 3.1, eq. 1: the three planes that are most perpendicular to each other, among those that
// meet as the outside of a box does. That rules out the floor and a room's corners.
std::optional<FacePoints> MostPerpendicularTriple(const std::vector<PlaneSegment>& segments);

// Section 3.2: RANSAC on three points of the first face, two of the second and one of the third.
// Removes the outliers from `faces`. The sampling is seeded.
std::optional<Corner> FilterOutliers(FacePoints& faces, double threshold_m);

// Section 3.3: rotates each pair of faces about their common edge and then translates all three,
// until convergence.
Corner RotateAndTranslate(const FacePoints& faces, Corner corner);

// All of the above, after sequential RANSAC.
std::optional<Corner> FindCornerByPlanes(std::span<const Vector3> points, double threshold_m);

}  // namespace boresight::box
