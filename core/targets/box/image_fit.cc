#include "core/targets/box/image_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/features/image_edge.h"
#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"
#include "core/parallel.h"

namespace boresight::box {
namespace {

constexpr double kShapeSigma = 0.04;       // Relative, of each edge.
constexpr double kLeastEdgeSupport = 0.3;  // Of an edge that is used.

}  // namespace

Cuboid PerturbCuboid(const Cuboid& cuboid, const Vector9& delta) {
  return {Perturb(cuboid.sensor_from_box, delta.head<6>()),
          cuboid.size_m.array() * delta.tail<3>().array().exp()};
}

Eigen::VectorXd CuboidResiduals(const Evidence& evidence, const Vector3& stated_m,
                                const Cuboid& cuboid) {
  const Vector3 scale = cuboid.size_m.cwiseQuotient(stated_m);
  const auto place = [&](const Vector3& point) {
    return cuboid.sensor_from_box * scale.cwiseProduct(point).eval();
  };
  Eigen::VectorXd residuals(2 * (evidence.edges.size() + evidence.points.size()) + 3);
  Eigen::Index row = 0;
  for (const RaysOnEdge& edge : evidence.edges) {
    const Vector3 normal = place(edge.start_m).cross(place(edge.end_m)).normalized();
    for (const Vector3& ray : edge.rays) residuals[row++] = edge.units_per_rad * normal.dot(ray);
  }
  for (const RayAtPoint& point : evidence.points) {
    const Vector3 off = RotationWithZ(point.ray).transpose() * place(point.point_m).normalized();
    for (int i = 0; i < 2; ++i) residuals[row++] = point.units_per_rad * off[i];
  }
  residuals.tail<3>() = scale.array().log() / kShapeSigma;
  return residuals;
}

RayFit FitToRays(const Evidence& evidence, const Vector3& stated_m, Cuboid& cuboid,
                 double edge_sigma_px) {
  const Eigen::Index edges = std::ssize(evidence.edges);
  const Eigen::Index points = std::ssize(evidence.points);
  // The first pass is plain least squares, and the second has a Cauchy loss on each edge or point.
  for (const bool robust : {false, true}) {
    const auto weighted = [&](const Eigen::VectorXd& delta) {
      Eigen::VectorXd residuals = CuboidResiduals(evidence, stated_m, PerturbCuboid(cuboid, delta));
      for (Eigen::Index i = 0; i < edges + points; ++i) {
        auto pair = residuals.segment<2>(2 * i);
        pair /= i < edges
                    ? std::sqrt(Square(edge_sigma_px) + evidence.edges[i].covariance.trace() / 2)
                    : evidence.points[i - edges].sigma;
        if (robust && pair.norm() > 0) pair *= Softened(pair.norm(), std::sqrt(6)) / pair.norm();
      }
      return residuals;
    };
    cuboid = PerturbCuboid(cuboid, Minimise(weighted, Vector9::Zero(), robust ? 11 : 1));
  }

  const Eigen::VectorXd residuals = CuboidResiduals(evidence, stated_m, cuboid);
  RayFit fit;
  for (Eigen::Index i = 0; i < edges; ++i)
    fit.edge_residuals_px.push_back(residuals.segment<2>(2 * i).cwiseAbs().maxCoeff());
  if (points > 0)
    fit.point_rms_px = residuals.segment(2 * edges, 2 * points).norm() / std::sqrt(points);
  fit.shape_cost = residuals.tail<3>().squaredNorm();
  return fit;
}

Pose StatedPose(const Cuboid& fitted, const Vector3& stated_m) {
  const double scale = std::cbrt(stated_m.prod() / fitted.size_m.prod());
  return MakePose(fitted.sensor_from_box.linear(), scale * fitted.sensor_from_box.translation());
}

CuboidFit FitCuboidToEdges(const Image& image, const Camera& camera, const Vector3& stated_m,
                           Cuboid cuboid, const std::vector<RayAtPoint>& points, double reach_px) {
  constexpr double kFinalReachPx = 2.5;
  const Cuboid stated{Pose::Identity(), stated_m};
  Evidence evidence;
  evidence.points = points;
  std::vector<double> shares;  // Each found edge's part of the support.
  RayFit fit;
  for (int rounds_left = 2; rounds_left > 0; reach_px = std::max(reach_px / 2, kFinalReachPx)) {
    if (reach_px <= kFinalReachPx) --rounds_left;
    evidence.edges.clear();
    shares.clear();
    double length = 0;
    const auto edges = cuboid.VisibleEdges();
    const auto ray = [&](int corner) -> Vector3 { return cuboid.Corner(corner).normalized(); };
    std::vector<std::optional<ImageEdge>> by_edge(edges.size());
    InParallel(static_cast<int>(edges.size()), [&](int i) {
      by_edge[i] = FindImageEdge(image, camera, ray(edges[i].start), ray(edges[i].end), reach_px);
    });
    for (size_t i = 0; i < edges.size(); ++i) {
      const Cuboid::Edge& edge = edges[i];
      const double own_length = (ray(edge.end) - ray(edge.start)).norm();
      length += own_length;
      std::optional<ImageEdge>& found = by_edge[i];
      if (!found || found->support < kLeastEdgeSupport) continue;
      found->evidence.start_m = stated.CornerInBox(edge.start);
      found->evidence.end_m = stated.CornerInBox(edge.end);
      found->evidence.outward = edge.outward;
      evidence.edges.push_back(found->evidence);
      shares.push_back(found->support * own_length);
    }
    if (evidence.edges.size() < 4) return {cuboid, {}, 0, 0};
    for (double& share : shares) share /= length;
    // Without clicks, give up early if this little of the box is visible.
    if (points.empty() && std::accumulate(shares.begin(), shares.end(), 0.0) < kLeastEdgeSupport)
      return {cuboid, {}, 0, 0};
    fit = FitToRays(evidence, stated_m, cuboid, reach_px / 8);
  }

  // An edge far from where the others put it is an outlier: print, tape or the background.
  const double limit_px = std::max(0.75, 5 * Median(fit.edge_residuals_px));
  CuboidFit result{cuboid, {}, 0, fit.shape_cost};
  for (size_t i = 0; i < evidence.edges.size(); ++i) {
    if (fit.edge_residuals_px[i] > limit_px) continue;
    result.edges.push_back(evidence.edges[i]);
    result.support += shares[i];
  }
  return result;
}

}  // namespace boresight::box
