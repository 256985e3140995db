#pragma once

#include <vector>

#include "core/sensors/camera.h"
#include "core/sensors/image.h"
#include "core/targets/box/cuboid.h"

namespace boresight::box {

using Vector9 = Eigen::Vector<double, 9>;

// `delta` is a pose increment followed by the logarithm of each edge's scale factor.
Cuboid PerturbCuboid(const Cuboid& cuboid, const Vector9& delta);

// Two residuals in pixels for each edge, then two for each point, and last the three residuals of
// the size prior, in sigmas.
Eigen::VectorXd CuboidResiduals(const Evidence& evidence, const Vector3& stated_m,
                                const Cuboid& cuboid);

struct RayFit {
  double point_rms_px = 0;
  std::vector<double> edge_residuals_px;  // The larger of each edge's two.
  double shape_cost = 0;                  // Chi-squared of its size against the stated one.
};

// Fits a cuboid to a camera's points and edges, which are given at the stated size. Its edge
// lengths may vary under a prior, so that a misstated box is still found and can be reported. A
// robust loss discounts edges that are several times `edge_sigma_px` off.
RayFit FitToRays(const Evidence& evidence, const Vector3& stated_m, Cuboid& cuboid,
                 double edge_sigma_px = 1);

// The pose at which a box of the stated size looks as large as the fitted one.
Pose StatedPose(const Cuboid& fitted, const Vector3& stated_m);

// A cuboid that has been fitted to the edges in an image.
struct CuboidFit {
  Cuboid cuboid;
  std::vector<RaysOnEdge> edges;  // The inliers, at the stated size.
  double support = 0;             // The fraction of its edges' length that is clearly visible.
  double shape_cost = 0;
};

// Alternates between finding edges and fitting the box, in a search band that narrows from
// `reach_px`. Any `points` act as weak constraints during the fit.
CuboidFit FitCuboidToEdges(const Image& image, const Camera& camera, const Vector3& stated_m,
                           Cuboid cuboid, const std::vector<RayAtPoint>& points, double reach_px);

}  // namespace boresight::box
