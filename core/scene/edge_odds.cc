#include "core/scene/edge_odds.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight {
namespace {

using Outline = std::vector<DepthEdge>;

constexpr double kStepRad = Radians(0.25);  // Half a step between rays, and the pose's own error.
constexpr int kSteps = 32;                  // To each side.

// Whether two edge points belong to the same outline. The two sides of a post count as one.
bool Continues(const DepthEdge& from, const DepthEdge& to) {
  const Vector3 apart_m = to.point - from.point;
  const double reach_m = 0.1 + 0.06 * from.point.norm();
  return apart_m.squaredNorm() < Square(reach_m) && std::abs(to.across.dot(from.across)) > 0.5 &&
         std::abs(apart_m.dot(from.across)) < 0.08 + 0.5 * apart_m.norm();
}

// Groups edge points into connected outlines. The points of an outline are correlated, so each
// outline counts as one sample.
std::vector<Outline> Outlines(std::vector<DepthEdge> edges) {
  constexpr size_t kLeastPoints = 2;
  constexpr size_t kMostPoints = 12;
  std::vector<Outline> outlines;
  while (!edges.empty()) {
    Outline outline = {edges.back()};
    edges.pop_back();
    for (size_t next = 0; next < outline.size(); ++next) {
      const DepthEdge from = outline[next];
      const auto joined =
          std::ranges::partition(edges, [&](const DepthEdge& to) { return !Continues(from, to); });
      outline.insert(outline.end(), joined.begin(), joined.end());
      edges.erase(joined.begin(), joined.end());
    }
    if (outline.size() >= kLeastPoints) outlines.push_back(Thinned(outline, kMostPoints));
  }
  return outlines;
}

// A p-value: the fraction of sideways shifts at which the outline has about as much image contrast
// as it has unshifted, or more. Returns nothing if most of the outline is outside the image.
std::optional<double> PValue(const Outline& outline, const Image& image, const Camera& camera,
                             const Pose& camera_from_lidar) {
  constexpr double kPlainLevels = 20;
  using Profile = Eigen::Array<double, 2 * kSteps + 1, 1>;
  Profile contrasts = Profile::Zero();
  Profile counts = Profile::Zero();
  for (const auto& [point, across] : outline) {
    const Vector3 ray = (camera_from_lidar * point).normalized();
    const auto pixel = camera.Project(ray);
    const auto beside = camera.Project(
        ray + kStepRad * ray.cross(camera_from_lidar.linear() * across).cross(ray).normalized());
    if (!pixel || !beside) continue;
    const Vector2 step = *beside - *pixel;
    for (int k = -kSteps; k <= kSteps; ++k) {
      const Vector2 place = *pixel + k * step;
      if (!camera.Contains(place, step.norm() + 1)) continue;
      const double change = (image.Sample(place + step) - image.Sample(place - step)).norm();
      contrasts[k + kSteps] += change / (change + kPlainLevels);
      ++counts[k + kSteps];
    }
  }
  if (2 * counts[kSteps] < static_cast<double>(outline.size())) return std::nullopt;
  const Profile means = contrasts / counts.max(1);
  // The unshifted position counts as one of the matches, and an edge is two steps wide.
  double as_good = 2;
  double places = 2;
  for (int k = -kSteps; k <= kSteps; ++k) {
    if (std::abs(k) <= 2 || 2 * counts[k + kSteps] < counts[kSteps]) continue;
    ++places;
    as_good += means[k + kSteps] > means[kSteps] - 0.02 ? 1 : 0;
  }
  return as_good / places;
}

// Sums the outlines' log likelihood ratios. For a wrong pose the p-values are uniform. For the
// right pose most are small, and the rest belong to edges that are hidden from the camera or have
// the same colour on both sides.
double LogOdds(const std::vector<Outline>& outlines, const Image& image, const Camera& camera,
               const Pose& camera_from_lidar) {
  constexpr double kUsualPValue = 0.07;
  constexpr double kLeastPValue = 1.0 / kSteps;
  double sum = 0;
  for (const Outline& outline : outlines) {
    const auto p_value = PValue(outline, image, camera, camera_from_lidar);
    if (!p_value) continue;
    const double density = std::exp(-std::max(*p_value - kLeastPValue, 0.0) / kUsualPValue) /
                           (kUsualPValue + kLeastPValue);
    // An outline of few points is more likely to be noise or foliage.
    const double unseen_share = 0.3 + 0.8 / static_cast<double>(outline.size());
    sum += std::log(unseen_share + (1 - unseen_share) * density);
  }
  return sum;
}

}  // namespace

double LogOddsOfEdges(std::vector<DepthEdge> edges, const Image& image, const Camera& camera,
                      const Pose& camera_from_lidar, const Vector3& pivot_m, double slack_rad) {
  constexpr size_t kMostEdges = 1500;
  constexpr size_t kMostEdgesToClimbOn = 300;
  constexpr int kMostTurns = 4;
  constexpr double kTurnRad = 1.6 * kStepRad;
  std::erase_if(edges, [&](const DepthEdge& edge) {
    const auto pixel = camera.Project(camera_from_lidar * edge.point);
    return !pixel || !camera.Contains(*pixel);
  });
  // Hill-climb over small rotations on the score of CompareEdges, which is cheaper.
  const std::vector<DepthEdge> few = Thinned(edges, kMostEdgesToClimbOn);
  Pose pose = camera_from_lidar;
  double most_sigmas = CompareEdges(few, image, camera, pose).sigmas;
  int turns = 0;
  while (turns < kMostTurns && (turns + 1) * kTurnRad < slack_rad + kStepRad / 2) {
    const Pose from = pose;
    for (int way = 0; way < 6; ++way) {
      const Matrix3 turn =
          RotationFromVector((way < 3 ? kTurnRad : -kTurnRad) * Vector3::Unit(way % 3));
      const Pose turned = from * MakePose(turn, pivot_m - turn * pivot_m);
      const double sigmas = CompareEdges(few, image, camera, turned).sigmas;
      if (sigmas <= most_sigmas) continue;
      most_sigmas = sigmas;
      pose = turned;
    }
    if (pose.isApprox(from)) break;
    ++turns;
  }
  const std::vector<Outline> outlines = Outlines(Thinned(edges, kMostEdges));
  const double as_given = LogOdds(outlines, image, camera, camera_from_lidar);
  if (turns == 0) return as_given;
  return std::max(as_given, LogOdds(outlines, image, camera, pose) - std::log(6.0 * turns));
}

}  // namespace boresight
