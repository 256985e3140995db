#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {

struct RayFit {
  double point_rms_px = 0;
  std::vector<double> edge_residuals_px;  // The larger of each edge's two.
  double shape_cost = 0;                  // For how far its proportions are from the stated ones.
};

// Fits a cuboid to a camera's points and edges, which are given at the stated size. Its proportions
// may give a little, so that a misstated box is still found and can be reported. An edge that is
// several times `edge_sigma_px` off counts for little.
RayFit FitToRays(const Evidence& evidence, const Vector3& stated_m, Cuboid& cuboid,
                 double edge_sigma_px = 1);

// The pose at which a box of the stated size looks as large as the fitted one.
Pose StatedPose(const Cuboid& fitted, const Vector3& stated_m);

// A box that has locked on to the edges in an image.
struct CuboidFit {
  Cuboid cuboid;
  std::vector<RaysOnEdge> edges;  // At the stated size; only those that agree with the rest.
  double support = 0;             // The share of its edges' length that shows clearly.
  double shape_cost = 0;
};

// Alternates between finding edges and fitting the box, in a band that narrows from `reach_px`.
// `points`, which may be empty, hold it loosely meanwhile.
CuboidFit FitCuboidToEdges(const Image& image, const Camera& camera, const Vector3& stated_m,
                           Cuboid cuboid, const std::vector<RayAtPoint>& points, double reach_px);

}  // namespace boresight::box
