#pragma once

// Section 4.1 of Pusztai, Eichhardt and Hajder 2018, for clicks that come in any order.

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {

// Moves each click to the strongest Harris corner within the radius, if there is one.
std::vector<Vector2> SnapToHarrisCorners(const Image& image, std::vector<Vector2> clicks,
                                         int radius_px = 5);

struct ClickMatch {
  Cuboid cuboid;
  std::vector<int> corners;  // For each click.
  double rms_px = 0;
};

// The assignments of five to seven clicks to visible corners of the box, best first, each with its
// pose from EPnP. Assignments that differ only by a symmetry of the box count once.
std::vector<ClickMatch> MatchClicks(const std::vector<RayAtPoint>& clicks, const Vector3& size_m);

// Unprojects the clicks, dropping any outside the lens's field of view. OnCorners fills in their 3D
// points.
std::vector<RayAtPoint> ClickRays(const Camera& camera, const std::vector<Vector2>& clicks,
                                  double sigma_px);

// The clicks, with each one's 3D point set to the corner that `corners` assigns to it.
std::vector<RayAtPoint> OnCorners(std::vector<RayAtPoint> clicks, const std::vector<int>& corners,
                                  const Cuboid& cuboid);

}  // namespace boresight::box
