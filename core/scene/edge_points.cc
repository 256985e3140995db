#include "core/scene/edge_points.h"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <span>

#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/scene/chain_corners.h"
#include "core/scene/wall_feet.h"
#include "core/sensors/scan_lines.h"

namespace boresight {
namespace {

// Echoes that are nearer together than a pulse is long merge into a return between them.
constexpr double kLeastJumpM = 0.5;
constexpr double kLeastJumpPerM = 0.04;
// Nearer than this is the vehicle itself, where parallax hides more than it shows.
constexpr double kNearestEdgeM = 1.2;
// A point that is anywhere in an interval has this share of its length as its sigma.
constexpr double kUniformSigma = 0.2887;

class ChainEdges {
 public:
  ChainEdges(const ScanGrid& grid, const ScanChain& chain, bool is_column,
             std::vector<EdgePoint>& found)
      : grid_(grid), chain_(chain), is_column_(is_column), found_(found) {}

  void AddSilhouettes() {
    for (int i = 0; i < size(); ++i) {
      for (const int side : {-1, 1}) {
        if (Has(i + side) && (Range(i + side) > Range(i) + kLeastJumpM || !Adjoin(i, i + side)))
          AddSilhouette(i, side);
      }
    }
  }

  void AddCreases() {
    constexpr double kRingOffsetM = 0.01;
    constexpr double kRunM = 0.25;
    constexpr double kLongestGapRad = Radians(4.5);
    constexpr double kColumnRunRad = Radians(3);
    const auto run_length = [&](double range_m) {
      return is_column_ ? std::clamp(static_cast<int>(kColumnRunRad / grid_.spacing_rad), 3, 12)
                        : std::clamp(static_cast<int>(kRunM / (range_m * grid_.step_rad)), 8, 24);
    };
    const double noise_m = std::hypot(grid_.range_noise_m, is_column_ ? kRingOffsetM : 0);
    for (int first = 0, end = 1; first < size(); first = end++) {
      // From ring to ring, the ground's range grows by far more than a silhouette's jump.
      // It also stops returning some way before a wall, where the rays graze it.
      while (
          end < size() &&
          (Adjoin(end - 1, end) || (is_column_ && Angle(end) - Angle(end - 1) < kLongestGapRad)) &&
          std::abs(Range(end) - Range(end - 1)) < (is_column_ ? 0.4 * Range(end) : LeastJumpM(end)))
        ++end;
      for (const ChainCorner& corner :
           FindChainCorners(std::span(chain_).subspan(first, end - first), noise_m, run_length))
        AddCrease(first, corner);
    }
  }

  // Call it after AddCreases: the intensity also steps where a surface turns.
  void AddReflectivitySteps() {
    const auto step_at = [&](int i) {
      return Intensity(i + 1) + Intensity(i + 2) - Intensity(i - 1) - Intensity(i - 2);
    };
    for (int i = 3; i + 3 < size(); ++i) {
      const double step = step_at(i) / 2;
      if (std::abs(step) < 4.5 * grid_.intensity_noise ||
          std::abs(step_at(i - 1)) > std::abs(step_at(i)) ||
          std::abs(step_at(i + 1)) >= std::abs(step_at(i)))
        continue;
      const double before = (Intensity(i - 1) + Intensity(i - 2)) / 2;
      const int dark = step > 0 ? -1 : 1;
      const double dark_level = std::min(before, before + step);
      const auto is_near = [&](int crease) { return std::abs(crease - i) <= 3; };
      if (std::abs(step) < 0.2 * dark_level ||
          std::abs(Intensity(i + 3 * dark) - dark_level) > 0.4 * std::abs(step) ||
          std::abs(Intensity(i + dark) - dark_level) > 0.3 * std::abs(step) || !IsSmooth(i, 3) ||
          std::ranges::any_of(taken_, is_near))
        continue;
      // The sample in the middle is lit partly from either side.
      const double gap_rad = (Angle(i + 1) - Angle(i - 1)) / 2;
      const double share = std::clamp((Intensity(i) - before) / step, 0.0, 1.0);
      Add(EdgeKind::kReflectivity, i, (0.5 - share) * gap_rad, Range(i), -dark,
          kUniformSigma * gap_rad);
      taken_.push_back(i);
    }
  }

  // Call it last. A faint step shows only between the means of long, even runs, and is placed by
  // the posterior of a change point.
  void AddFaintSteps() {
    constexpr int kRun = 8;
    constexpr double kLeastSigmas = 5;
    const double noise = grid_.intensity_noise;
    std::vector<Vector2> sums(size() + 1);
    Vector2 sum = sums[0] = Vector2::Zero();
    for (int i = 0; i < size(); ++i)
      sums[i + 1] = sum += Vector2(Intensity(i), Square(Intensity(i)));
    const auto mean = [&](int first, int end) {
      return (sums[end][0] - sums[first][0]) / (end - first);
    };
    const auto scatter = [&](int first, int end) {
      return sums[end][1] - sums[first][1] - (end - first) * Square(mean(first, end));
    };
    const auto step_at = [&](int i) { return mean(i, i + kRun) - mean(i - kRun, i); };
    for (int i = kRun + 1; i + kRun + 1 < size(); ++i) {
      const double step = std::abs(step_at(i));
      if (step < kLeastSigmas * noise * std::sqrt(2.0 / kRun) || std::abs(step_at(i - 1)) > step ||
          std::abs(step_at(i + 1)) >= step)
        continue;
      const auto misfit_at = [&](int k) { return scatter(i - kRun, k) + scatter(k, i + kRun); };
      const auto is_near = [&](int other) { return std::abs(other - i) <= kRun; };
      if (misfit_at(i) > Square(noise) * ChiSquaredLimit(2 * kRun - 2, 2) || !IsSmooth(i, kRun) ||
          std::ranges::any_of(taken_, is_near))
        continue;
      Vector3 moments = Vector3::Zero();
      for (int k = -3; k <= 3; ++k) {
        moments += std::exp((misfit_at(i) - misfit_at(i + k)) / (2 * Square(noise))) *
                   Vector3(1, k, k * k);
      }
      moments /= moments[0];
      const double gap_rad = Angle(i) - Angle(i - 1);
      Add(EdgeKind::kReflectivity, i, (moments[1] - 0.5) * gap_rad, Range(i),
          step_at(i) > 0 ? 1 : -1,
          gap_rad * std::sqrt(moments[2] - Square(moments[1]) + 2 * Square(kUniformSigma)));
      taken_.push_back(i);
    }
  }

 private:
  int size() const { return static_cast<int>(chain_.size()); }
  bool Has(int i) const { return i >= 0 && i < size(); }
  double Range(int i) const { return chain_[i].range_m; }
  double Angle(int i) const { return chain_[i].angle_rad; }
  double Intensity(int i) const { return chain_[i].intensity; }
  double LeastJumpM(int i) const { return std::max(kLeastJumpM, kLeastJumpPerM * Range(i)); }

  bool Adjoin(int i, int j) const {
    if (is_column_) return std::abs(chain_[i].line - chain_[j].line) <= (grid_.has_rings ? 1 : 3);
    return std::abs(Angle(i) - Angle(j)) < kLongestDropoutSteps * grid_.step_rad;
  }

  // Whether two neighbours can be on one surface that the rays do not graze.
  bool Continues(int i, int j) const {
    constexpr double kSteepestSlope = 5;
    return Has(j) && Adjoin(i, j) &&
           std::abs(Range(i) - Range(j)) <
               4 * grid_.range_noise_m +
                   kSteepestSlope * Range(i) * std::min(std::abs(Angle(i) - Angle(j)), 0.01);
  }

  bool IsSmooth(int centre, int reach) const {
    for (int i = centre - reach; i < centre + reach; ++i) {
      if (!Continues(i, i + 1)) return false;
    }
    return true;
  }

  void AddSilhouette(int i, int side) {
    const int beyond = i + side;
    const double apart_rad = std::abs(Angle(beyond) - Angle(i));
    const bool is_skyline = !Adjoin(i, beyond);
    if (is_skyline && (is_column_ || !grid_.has_rings || apart_rad < 10 * grid_.step_rad)) return;
    if (!is_skyline && Range(beyond) - Range(i) < LeastJumpM(i)) return;
    // Foliage is rough on the near side, and a grazed wall goes on receding on the far side.
    int run = 1;
    while (run < 4 && Continues(i - (run - 1) * side, i - run * side)) ++run;
    const int other_end = i - run * side;
    const bool is_pole =
        run >= 2 && Has(other_end) &&
        (Range(other_end) > Range(i) + LeastJumpM(i) || !Adjoin(other_end, other_end + side));
    if (run < 4 && !is_pole) return;
    if (!is_skyline && (!Has(beyond + side) || std::abs(Range(beyond + side) - Range(beyond)) >
                                                   (Range(beyond) - Range(i)) / 2))
      return;
    // A laser that sits off the origin seems to jump sideways with the range, so a ring's own step
    // is trusted over the far return's direction.
    double gap_rad = apart_rad;
    if (grid_.has_rings && is_column_) {
      gap_rad = std::abs(grid_.elevations_rad[chain_[beyond].line] -
                         grid_.elevations_rad[chain_[i].line]);
    } else if (grid_.has_rings && (is_skyline || apart_rad < 1.6 * grid_.step_rad)) {
      gap_rad = grid_.step_rad;
    }
    Add(is_skyline ? EdgeKind::kSkyline : EdgeKind::kSilhouette, i, side * gap_rad / 2, Range(i),
        side, kUniformSigma * gap_rad);
  }

  void AddCrease(int first, const ChainCorner& corner) {
    constexpr double kVaguestRad = Radians(0.25);
    const int i = first + corner.after;
    taken_.push_back(i);
    if (corner.sigma_rad > kVaguestRad || !Add(EdgeKind::kCrease, i, corner.angle_rad - Angle(i),
                                               corner.range_m, 1, corner.sigma_rad))
      return;
    EdgePoint& edge = found_.back();
    if (!is_column_) return;
    edge.per_offset += corner.range_m * corner.angle_per_offset * edge.up;
    edge.rings.clear();
    for (const auto& [sample, share] : corner.shares) {
      if (grid_.has_rings && std::abs(share) > 0.04)
        edge.rings.push_back({grid_.RingOf(chain_[first + sample].line), share});
    }
  }

  // The edge is `turn_rad` along the chain from a sample.
  bool Add(EdgeKind kind, int i, double turn_rad, double range_m, int side, double sigma_rad) {
    if (range_m < kNearestEdgeM) return false;
    const Vector3 own = chain_[i].ray.cast<double>();
    const Vector3 sideways = grid_.axis.cross(own);
    const Vector3 up = own.cross(sideways).normalized();
    const Vector3 along = is_column_ ? up : sideways;
    const Vector3 ray = (own + turn_rad * along).normalized();
    found_.push_back(
        {kind, range_m * ray, side * along.normalized(), sigma_rad * along.norm(), ray, up});
    if (grid_.has_rings) found_.back().rings = {{grid_.RingOf(chain_[i].line), 1}};
    return true;
  }

  const ScanGrid& grid_;
  const ScanChain& chain_;
  bool is_column_;
  std::vector<EdgePoint>& found_;
  std::vector<int> taken_;  // The samples at which the intensity is known to step.
};

}  // namespace

std::vector<EdgePoint> FindEdgePoints(const ScanGrid& grid) {
  constexpr double kSameCreaseM = 0.15;
  constexpr double kColumnsApartRad = Radians(1);
  // Between sparser rings, a silhouette is placed too vaguely to be told from its neighbours.
  constexpr double kWidestSpacingRad = Radians(0.5);
  const bool has_intensities = grid.intensity_noise > 0;
  std::vector<std::vector<EdgePoint>> by_line(grid.lines.size());
  InParallel(static_cast<int>(grid.lines.size()), [&](int i) {
    ChainEdges edges(grid, grid.lines[i], false, by_line[i]);
    edges.AddSilhouettes();
    edges.AddCreases();
    if (has_intensities) edges.AddReflectivitySteps(), edges.AddFaintSteps();
  });
  std::vector<EdgePoint> found;
  std::ranges::move(std::views::join(by_line), std::back_inserter(found));
  if (grid.lines.size() < 2) return found;
  const std::vector<ScanChain> columns = MakeColumns(grid, kColumnsApartRad);
  const std::vector<Plane> levels = FindLevels(grid, columns);
  for (const ScanChain& column : columns) {
    std::vector<EdgePoint> own;
    ChainEdges edges(grid, column, true, own);
    if (grid.spacing_rad < kWidestSpacingRad) edges.AddSilhouettes();
    edges.AddCreases();
    // Each ring has a gain of its own.
    if (has_intensities && !grid.has_rings) edges.AddReflectivitySteps();
    for (const Plane& level : levels) {
      for (EdgePoint& foot : FindWallFeet(grid, column, level)) {
        std::erase_if(own, [&](const EdgePoint& edge) {
          return (edge.point_m - foot.point_m).norm() < kSameCreaseM;
        });
        if (foot.point_m.norm() > kNearestEdgeM) own.push_back(std::move(foot));
      }
    }
    std::ranges::move(own, std::back_inserter(found));
  }
  return found;
}

}  // namespace boresight
