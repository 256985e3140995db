#pragma once

// Section 2.2 of Fan et al. 2019: a scanner's pose from its lines on three walls.

#include <array>
#include <optional>
#include <vector>

#include "core/geometry/plane.h"

namespace boresight::field {

// Eq. 7: how far from a square corner a triangle with these sides meets its three edges. Side i is
// opposite edge i. Nothing unless the triangle is acute.
std::optional<Vector3> SimplifiedP3p(const Vector3& sides_m);

// Each sensor_from_field that lays the lines on their walls and has the scanner inside them. A line
// is given as the plane through it at right angles to z = 0. The lines may meet on either half of
// an edge, and the walls need not be square.
std::vector<Pose> PosesFromLines(const std::array<Plane, 3>& lines,
                                 const std::array<Plane, 3>& walls);

// The same for a LiDAR's three planes, if they meet at the walls' angles.
std::optional<Pose> PoseFromPlanes(const std::array<Plane, 3>& planes,
                                   const std::array<Plane, 3>& walls);

}  // namespace boresight::field
