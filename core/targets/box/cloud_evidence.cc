#include "core/targets/box/cloud_evidence.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/features/cloud_edge.h"
#include "core/features/range_traits.h"
#include "core/sensors/lidar_model.h"
#include "core/sensors/scan_lines.h"

namespace boresight::box {
namespace {

// The silhouette's edges, each with the outward unit normal of its plane through the sensor.
class CuboidSilhouette {
 public:
  explicit CuboidSilhouette(const Cuboid& cuboid) {
    for (const Cuboid::Edge& edge : cuboid.VisibleEdges()) {
      if (edge.outward == 0) continue;
      edges.push_back(edge);
      normals.emplace_back(edge.outward *
                           cuboid.Corner(edge.start).cross(cuboid.Corner(edge.end)).normalized());
    }
  }

  // The angle by which a ray is outside the silhouette (negative inside), and the nearest edge.
  std::pair<double, size_t> Outside(const Vector3& ray) const {
    std::pair<double, size_t> most(-1, 0);
    for (size_t i = 0; i < normals.size(); ++i) most = std::max(most, {normals[i].dot(ray), i});
    return most;
  }

  std::vector<Cuboid::Edge> edges;
  std::vector<Vector3> normals;
};

// The range at which a ray comes nearest to a line.
double RangeAt(const Vector3& ray, const Vector3& start, const Vector3& end) {
  const Vector3 along = (end - start).normalized();
  const Vector3 across = ray - along * along.dot(ray);
  return start.dot(across) / across.squaredNorm();
}

}  // namespace

Evidence GatherCloudEvidence(const RangeView& view, const ScanTraits& traits,
                             const CloudCuboid& found) {
  const Corner& corner = found.corner;
  const Cuboid cuboid = found.AsCuboid();
  const CuboidSilhouette silhouette(cuboid);
  const Vector3 centre = cuboid.sensor_from_box.translation();
  const double reach_m = 0.15 * cuboid.size_m.minCoeff() + 0.005 * centre.norm();
  const std::vector<Return> patch = view.Through(centre, cuboid.size_m.norm() / 2 + 3 * reach_m);

  Evidence evidence;
  std::array<int, 3> plane_of_face = {};
  for (int k = 0; k < 3; ++k) {
    if (!corner.has_face[k]) continue;
    plane_of_face[k] = static_cast<int>(evidence.planes.size());
    evidence.planes.push_back(
        {-cuboid.sensor_from_box.linear().transpose() * corner.axes.col(k), cuboid.size_m[k] / 2});
  }

  // A beam that straddles the silhouette returns a mixed range. The margin is the RMS distance of
  // a beam's width from its axis.
  const double mixed_rad = kWideBeam.RadiusRad(centre.norm()) / std::numbers::sqrt3;
  std::vector<Return> on_box;
  std::vector<std::vector<TracedRay>> by_edge(silhouette.edges.size());
  const CornerTracer tracer(corner);
  for (const Return& sample : patch) {
    Corner::Entry entry;
    const double residual_m =
        tracer.Trace(sample.ray, entry) ? std::abs(sample.range_m - entry.range_m) : 1e9;
    const auto [outside_rad, nearest] = silhouette.Outside(sample.ray);
    if (outside_rad < -mixed_rad && residual_m < 4.5 * found.sigma_m &&
        (entry.place_m.array() > -1e-9).all()) {
      on_box.push_back(sample);
      evidence.ranges.push_back({sample.ray, sample.range_m, plane_of_face[entry.face]});
    }
    const Cuboid::Edge& edge = silhouette.edges[nearest];
    const double edge_m = RangeAt(sample.ray, cuboid.Corner(edge.start), cuboid.Corner(edge.end));
    // A return at about the edge's range counts as a hit, even if it is off the fitted faces.
    const bool hit = std::min(residual_m, std::abs(sample.range_m - edge_m)) < 4 * found.sigma_m;
    by_edge[nearest].push_back({sample.ray, hit                       ? Outcome::kHit
                                            : sample.range_m > edge_m ? Outcome::kPassed
                                                                      : Outcome::kBlocked});
  }

  DescribeRanges(on_box, traits, evidence);
  if (const auto scan = FindScanLines(patch, traits.spin_axis)) {
    for (const Vector3& ray : SilentRays(patch, *scan)) {
      const auto [outside_rad, nearest] = silhouette.Outside(ray);
      // Further out, a scan line ends only because the patch was cut there.
      if (outside_rad < reach_m / centre.norm())
        by_edge[nearest].push_back({ray, Outcome::kPassed});
    }
  }

  for (size_t i = 0; i < silhouette.edges.size(); ++i) {
    const Cuboid::Edge& edge = silhouette.edges[i];
    auto measured = FindCloudEdge(by_edge[i], cuboid.Corner(edge.start), cuboid.Corner(edge.end),
                                  edge.outward, reach_m / centre.norm());
    if (!measured) continue;
    measured->start_m = cuboid.CornerInBox(edge.start);
    measured->end_m = cuboid.CornerInBox(edge.end);
    AllowForAperture(cuboid.sensor_from_box, *measured);
    evidence.edges.push_back(*measured);
  }
  return evidence;
}

}  // namespace boresight::box
