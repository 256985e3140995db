#include "core/targets/slit_box/slit_errors.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/features/flat_ranges.h"
#include "core/features/level_sweeps.h"
#include "core/geometry/statistics.h"

namespace boresight::slit_box {
namespace {

// Returns from `first` up to but not including `last`.
struct Cluster {
  size_t first = 0;
  size_t last = 0;
};

double Apart(const std::vector<Return>& sweep, size_t a, size_t b) {
  return (sweep[a].ray - sweep[b].ray).norm();
}

double StepOf(const std::vector<Return>& sweep) {
  std::vector<double> gaps;
  for (size_t i = 1; i < sweep.size(); ++i) gaps.push_back(Apart(sweep, i - 1, i));
  return Median(gaps);
}

// Step 1a. The box's black interior may return nothing, so a gap also separates clusters.
std::vector<Cluster> ByDepthSteps(const std::vector<Return>& sweep, double least_m,
                                  double step_rad) {
  std::vector<Cluster> clusters;
  for (size_t i = 0; i < sweep.size(); ++i) {
    if (i == 0 || std::abs(sweep[i].range_m - sweep[i - 1].range_m) > least_m ||
        Apart(sweep, i - 1, i) > 2.5 * step_rad)
      clusters.push_back({i, i});
    ++clusters.back().last;
  }
  return clusters;
}

struct Front {
  Plane line;
  std::vector<Cluster> pieces;  // With a slit between each and the next.
};

// Step 1b: the box's front, if these consecutive clusters form one of the right width, with nothing
// between its pieces but the back of the box.
std::optional<Front> AsFront(const LevelSweep& sweep, std::span<const Cluster> clusters,
                             double width_m, double depth_m, double step_rad) {
  const std::vector<Return>& returns = sweep.returns;
  const Vector3 start = returns[clusters.front().first].Point();
  const Vector3 end = returns[clusters.back().last - 1].Point();
  const double slack_m = 0.08 * width_m + 3 * sweep.noise_m + 2 * step_rad * start.norm();
  if (std::abs((end - start).norm() - width_m) > slack_m) return std::nullopt;
  const Vector3 normal = Vector3::UnitZ().cross(end - start).normalized();
  Front front{{normal, normal.dot(start)}, {}};
  if (-normal.dot(start.normalized()) < 0.6) return std::nullopt;

  std::vector<Return> on_front;
  for (const Cluster& cluster : clusters) {
    std::vector<double> behind_m;
    for (size_t i = cluster.first; i < cluster.last; ++i)
      behind_m.push_back(-front.line.Distance(returns[i].Point()));
    const double typical_m = Median(behind_m);
    if (typical_m > 1.2 * depth_m + slack_m || typical_m < -slack_m) return std::nullopt;
    if (typical_m > 0.3 * depth_m || behind_m.size() < 2) continue;
    front.pieces.push_back(cluster);
    for (size_t i = cluster.first; i < cluster.last; ++i) on_front.push_back(returns[i]);
  }
  if (front.pieces.size() < 2 || front.pieces.front().first != clusters.front().first ||
      front.pieces.back().last != clusters.back().last) {
    return std::nullopt;
  }
  const RangeFit fit = FitRanges(on_front, front.line);
  front.line = fit.plane;
  if (fit.sigma_m > 2 * sweep.noise_m + 0.003) return std::nullopt;
  return front;
}

// Step 2: the offset in pixels, in the direction `along`, of the strongest brightness step of the
// given sign. Returns nothing if that step is weak or lies at the end of the search range.
std::optional<double> ToStep(const Image& image, const Camera& camera, const Vector2& pixel,
                             const Vector2& along, double reach_px, double sign) {
  constexpr double kStepPx = 0.5;
  constexpr double kLeastGradient = 4;
  const int half = static_cast<int>(reach_px / kStepPx);
  if (half < 3 || !camera.Contains(pixel, reach_px + 4)) return std::nullopt;
  Eigen::ArrayXd gradients = Eigen::ArrayXd::Zero(2 * half + 1);
  for (int k = -half; k <= half; ++k) {
    for (int aside = -1; aside <= 1; ++aside) {
      const Vector2 place = pixel + k * kStepPx * along + aside * along.unitOrthogonal();
      gradients[k + half] +=
          sign * (image.Sample(place + along) - image.Sample(place - along)).mean() / 6;
    }
  }
  int peak = 0;
  if (gradients.maxCoeff(&peak) < kLeastGradient || peak == 0 || peak == 2 * half)
    return std::nullopt;
  const double vertex = 0.5 * (gradients[peak + 1] - gradients[peak - 1]) /
                        (2 * gradients[peak] - gradients[peak - 1] - gradients[peak + 1]);
  return (peak - half + vertex) * kStepPx;
}

}  // namespace

std::vector<MeasuredEdge> MeasureSlits(const RangeView& view, const Image& image,
                                       const Camera& camera, const Pose& camera_from_sensor,
                                       double width_m, double depth_m) {
  constexpr size_t kMostClusters = 24;
  std::vector<MeasuredEdge> edges;
  for (const LevelSweep& sweep : LevelSweeps(view)) {
    const double step_rad = StepOf(sweep.returns);
    const std::vector<Cluster> clusters = ByDepthSteps(sweep.returns, 0.3 * depth_m, step_rad);
    std::optional<Front> front;
    for (size_t first = 0; first < clusters.size(); ++first) {
      for (size_t count = 2; count <= kMostClusters && first + count <= clusters.size(); ++count) {
        const auto found =
            AsFront(sweep, std::span(clusters).subspan(first, count), width_m, depth_m, step_rad);
        if (found && (!front || std::pair(found->pieces.size(), found->line.offset_m) >
                                    std::pair(front->pieces.size(), front->line.offset_m)))
          front = found;
      }
    }
    // Step 1c: an edge is half a step beyond the last return on the front.
    const auto edge_at = [&](size_t index, double way) {
      const Vector3 ray = RotationFromVector({0, 0, way * step_rad / 2}) * sweep.returns[index].ray;
      return sweep.Raised(ray * front->line.offset_m / front->line.normal.dot(ray));
    };
    // A calibration that is off by a whole slit would closely match every slit but the last, so a
    // sweep counts only if all its slits match.
    std::vector<MeasuredEdge> matched;
    bool whole = true;
    for (size_t slit = 1; front && slit < front->pieces.size(); ++slit) {
      const std::array<Vector3, 2> sides = {edge_at(front->pieces[slit - 1].last - 1, 1),
                                            edge_at(front->pieces[slit].first, -1)};
      const auto first = camera.Project(camera_from_sensor * sides[0]);
      const auto second = camera.Project(camera_from_sensor * sides[1]);
      whole = whole && first && second;
      if (!whole) break;
      // Search up to half way to where the next slit would be.
      const double reach_px = (*second - *first).norm() * width_m / (sides[1] - sides[0]).norm() /
                              (2.0 * static_cast<double>(front->pieces.size()));
      for (int side = 0; side < 2; ++side) {
        const auto off_px = ToStep(image, camera, side == 0 ? *first : *second,
                                   (*second - *first).normalized(), reach_px, 2 * side - 1);
        whole = whole && off_px;
        if (whole) matched.push_back({sides[side].norm(), std::abs(*off_px)});
      }
    }
    if (whole) edges.insert(edges.end(), matched.begin(), matched.end());
  }
  return edges;
}

}  // namespace boresight::slit_box
