#include "core/targets/box/find_in_image.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/targets/box/clicks.h"
#include "core/targets/box/image_fit.h"
#include "core/targets/box/printed_edges.h"
#include "core/targets/detections.h"

namespace boresight::box {
namespace {

constexpr double kClickSigmaPx = 3;
constexpr double kMeasuredSigmaPx = 0.5;  // The least, for clicks that come without an image.
constexpr size_t kMostMatches = 8;
constexpr size_t kLeastClickedEdges = 5;
constexpr double kLeastClickedSupport = 0.35;
constexpr double kCostOfNoSupport = 60;

// Harris corners help where the box is plain, and mislead on print or clutter. So a snapped click
// is kept only if it is nearer than the original to where the matched pose puts that corner.
std::vector<RayAtPoint> Refined(const std::vector<RayAtPoint>& clicks,
                                const std::vector<RayAtPoint>& snapped, const ClickMatch& match) {
  std::vector<RayAtPoint> refined = clicks;
  for (size_t i = 0; i < clicks.size() && snapped.size() == clicks.size(); ++i) {
    const Vector3 expected = match.cuboid.Corner(match.corners[i]).normalized();
    if (snapped[i].ray.dot(expected) > clicks[i].ray.dot(expected)) refined[i] = snapped[i];
  }
  return refined;
}

double SpanPx(const std::vector<Vector2>& clicks) {
  Eigen::AlignedBox2d bounds;
  for (const Vector2& click : clicks) bounds.extend(click);
  return bounds.diagonal().norm();
}

}  // namespace

ImageHypotheses FindFromClicks(const Image* image, const Camera& camera,
                               const std::vector<Vector2>& clicks, const Vector3& size_m) {
  const std::vector<RayAtPoint> rays = ClickRays(camera, clicks, kClickSigmaPx);
  std::vector<ClickMatch> matches = MatchClicks(rays, size_m);
  const double limit_px = kClickSigmaPx + 0.04 * SpanPx(clicks);
  if (matches.empty() || matches.front().rms_px > limit_px) {
    return {{},
            "the clicks are not the corners of a box of its proportions. Click its visible "
            "corners again, and check size_m"};
  }
  const double best_px = matches.front().rms_px;
  std::erase_if(matches,
                [&](const ClickMatch& m) { return m.rms_px > 1.5 * best_px + 2 * kClickSigmaPx; });
  matches.resize(std::min(matches.size(), kMostMatches));

  const Cuboid stated{Pose::Identity(), size_m};
  const std::vector<RayAtPoint> snapped =
      image != nullptr ? ClickRays(camera, SnapToHarrisCorners(*image, clicks), kClickSigmaPx)
                       : rays;
  std::vector<Hypothesis> hypotheses;
  for (ClickMatch& match : matches) {
    Hypothesis hypothesis;
    Evidence points;
    points.points = OnCorners(Refined(rays, snapped, match), match.corners, stated);
    const RayFit fit = FitToRays(points, size_m, match.cuboid);
    if (image == nullptr) {
      for (RayAtPoint& point : points.points) point.sigma = kMeasuredSigmaPx;
      hypothesis.evidence = points;
      hypothesis.cost = fit.shape_cost +
                        Square(fit.point_rms_px / kClickSigmaPx) * static_cast<double>(rays.size());
    } else {
      for (RayAtPoint& point : points.points) point.sigma *= 2;
      const CuboidFit edge_fit =
          TellEdgesFromPrint(*image, camera, size_m,
                             FitCuboidToEdges(*image, camera, size_m, match.cuboid, points.points,
                                              std::min(6 + 2 * match.rms_px, 20.0)));
      if (edge_fit.edges.size() < kLeastClickedEdges || edge_fit.support < kLeastClickedSupport)
        continue;
      match.cuboid = edge_fit.cuboid;
      hypothesis.evidence.edges = edge_fit.edges;
      hypothesis.cost = edge_fit.shape_cost + kCostOfNoSupport * (1 - edge_fit.support);
    }
    hypothesis.sensor_from_target = StatedPose(match.cuboid, size_m);
    hypotheses.push_back(hypothesis);
  }
  if (hypotheses.empty()) {
    return {{},
            "the image shows no box's edges between the clicks. Check that they belong to this "
            "image, and light the box so that its faces differ"};
  }
  KeepLikelyOrientations(hypotheses);  // The user has said that the box is there.
  return {hypotheses, ""};
}

}  // namespace boresight::box
