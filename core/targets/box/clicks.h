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

// The ways in which five to seven rays can be visible corners of the box, best first, each with its
// pose by EPnP. Ways that differ only by the box's symmetry count once.
std::vector<ClickMatch> MatchClicks(const std::vector<RayAtPoint>& clicks, const Vector3& size_m);

// Each click as evidence, with the point left for a match to fill in; none outside the lens's
// field.
std::vector<RayAtPoint> ClickRays(const Camera& camera, const std::vector<Vector2>& clicks,
                                  double sigma_px);

// The clicks, on the corners that a match gives them.
std::vector<RayAtPoint> OnCorners(std::vector<RayAtPoint> clicks, const std::vector<int>& corners,
                                  const Cuboid& cuboid);

}  // namespace boresight::box
