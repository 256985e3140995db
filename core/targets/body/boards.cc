#include "core/targets/body/boards.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/features/seeds.h"
#include "core/geometry/sequential_ransac.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight::body {
namespace {

constexpr double kFurthestM = 15;
constexpr double kLongestM = 2.6;
constexpr double kShortestM = 0.25;
constexpr double kSeedRadiusM = 0.35;
constexpr double kCellM = 0.1;
constexpr double kLeastCosine = 0.4;  // Of the angle of incidence.
constexpr size_t kLeastBoardReturns = 30;

using Place = std::pair<int, int>;

// The rays that cross one square of a plane.
struct Cell {
  std::vector<Return> hits;
  int passed = 0;
  int blocked = 0;

  bool Solid(double share) const {
    return static_cast<double>(hits.size()) >=
           share * (static_cast<double>(hits.size()) + passed + blocked);
  }
};

// Sorts about `most` rays into the squares of a plane around the seed, which is in square (0, 0).
std::map<Place, Cell> Render(const RangeView& view, const Plane& plane, const Vector3& seed,
                             double reach_m, double tolerance_m, size_t most) {
  const Matrix3 to_plane = RotationWithZ(plane.normal).transpose();
  std::map<Place, Cell> cells;
  for (const Return& sample : Thinned(view.Through(seed, reach_m), most)) {
    const double beyond_m = RangeBeyond(plane, sample);
    const Vector3 place_m = to_plane * ((sample.range_m - beyond_m) * sample.ray - seed);
    if (place_m.norm() > reach_m) continue;
    Cell& cell = cells[{std::lround(place_m.x() / kCellM), std::lround(place_m.y() / kCellM)}];
    if (std::abs(beyond_m) < tolerance_m) {
      cell.hits.push_back(sample);
    } else {
      ++(beyond_m > 0 ? cell.passed : cell.blocked);
    }
  }
  return cells;
}

struct Region {
  std::vector<Return> hits;
  std::vector<Return> inner_hits;  // Clear of its rim, and of hands.
  double openness = 0;             // The share of the rays around it that pass it by.
};

// Grows over solid squares, and across the gaps between scan lines. The floor crosses a board's
// plane in a thin line, which makes no square solid.
Region Grow(std::map<Place, Cell> cells) {
  constexpr int kReach = 3;
  Region region;
  double passed = 0;
  double blocked = 0;

  for (std::vector<Place> front = {{0, 0}}; !front.empty();) {
    const auto [x, y] = front.back();
    front.pop_back();
    for (int i = -kReach; i <= kReach; ++i) {
      const Place last(x + i, y + kReach);
      for (auto found = cells.lower_bound({x + i, y - kReach});
           found != cells.end() && found->first <= last; found = cells.erase(found)) {
        const Cell& cell = found->second;
        if (!cell.Solid(0.6)) {
          passed += cell.passed;
          blocked += cell.blocked;
          continue;
        }
        front.push_back(found->first);
        region.hits.insert(region.hits.end(), cell.hits.begin(), cell.hits.end());
        if (cell.Solid(0.9))
          region.inner_hits.insert(region.inner_hits.end(), cell.hits.begin(), cell.hits.end());
      }
    }
  }
  region.openness = (passed + 1) / (passed + blocked + 1);  // Rays to the sky give no return.
  return region;
}

// The points' extent along an axis. It uses quantiles, since an edge of the vehicle may touch the
// board and lie in its plane.
double Span(const std::vector<Vector3>& points, const Vector3& axis) {
  constexpr double kTail = 0.04;
  std::vector<double> along_m;
  for (const Vector3& point : points) along_m.push_back(axis.dot(point));
  return (Quantile(along_m, 1 - kTail) - Quantile(along_m, kTail)) / (1 - 2 * kTail);
}

// The smallest rectangle around the hits, with its surface left to fill in.
Board BoardFromHits(const std::vector<Return>& hits, const Plane& plane) {
  std::vector<Vector3> points;
  for (const Return& hit : hits)
    points.emplace_back((hit.range_m - RangeBeyond(plane, hit)) * hit.ray);
  points = Thinned(points, 600);
  Board least{{}, Vector2::Constant(1e9), Vector3::Zero()};
  for (int degrees = 0; degrees < 90; degrees += 5) {
    const Matrix3 to_rectangle =
        (RotationWithZ(plane.normal) * RotationFromVector({0, 0, Radians(degrees)})).transpose();
    const Vector2 sides_m(Span(points, to_rectangle.row(0)), Span(points, to_rectangle.row(1)));
    if (sides_m.prod() >= least.extent_m.prod()) continue;
    int longer = 0;
    least.extent_m = {sides_m.maxCoeff(&longer), sides_m.minCoeff()};
    least.long_axis = to_rectangle.row(longer);
  }
  return least;
}

bool IsBoard(const Region& region, const Plane& plane) {
  if (region.inner_hits.size() < kLeastBoardReturns || region.openness < 0.4) return false;
  const Vector2 extent_m = BoardFromHits(region.hits, plane).extent_m;
  return extent_m[0] < kLongestM && extent_m[1] > kShortestM;
}

std::vector<Vector3> PointsOf(const std::vector<Return>& returns) {
  std::vector<Vector3> points;
  for (const Return& sample : returns) points.push_back(sample.Point());
  return points;
}

}  // namespace

std::vector<Board> FindBoards(const RangeView& view, const ScanTraits& traits) {
  const double sigma_m = std::hypot(traits.noise_m, 0.015);
  std::vector<Board> boards;
  std::vector<Surface> explored;
  for (const Vector3& seed : NearestPoints(view, 0.2)) {
    const auto holds_seed = [&](const Surface& s) {
      return std::abs(s.plane.Distance(seed)) < 5 * sigma_m &&
             (s.centre - seed).norm() < kLongestM / 2;
    };
    if (seed.norm() > kFurthestM || std::ranges::any_of(explored, holds_seed)) continue;
    const std::vector<Vector3> near =
        PointsAround(view, seed, std::max(kSeedRadiusM, 0.08 * seed.norm()), 300);
    if (near.size() < kLeastBoardReturns / 2) continue;
    // The seed may be on a hand or a stand, so take the dominant plane around it.
    const PlaneFit spread = FitPlane(near);
    const bool faces_sensor = -spread.plane.normal.dot(seed.normalized()) > kLeastCosine;
    if (!faces_sensor || spread.spread_m[1] < kShortestM / 6) continue;
    const auto planes =
        FindPlanes(near, {.threshold_m = 2 * sigma_m, .max_planes = 1, .max_iterations = 30});
    if (planes.empty()) continue;

    Plane plane = planes[0].plane;
    const Vector3 start = FitPlane(planes[0].points).centroid;
    explored.push_back({plane, start});
    Region region;
    // A plane fitted to a small area is accurate only nearby, so widen the region as the fit
    // improves.
    for (const double reach_m : {2 * kSeedRadiusM, kLongestM + kCellM}) {
      region = Grow(
          Render(view, plane, start, reach_m, 3.5 * sigma_m, static_cast<size_t>(4000 * reach_m)));
      if (region.inner_hits.size() < kLeastBoardReturns) break;
      plane = explored.back().plane = FitPlane(PointsOf(region.inner_hits)).plane;
    }
    if (!IsBoard(region, plane)) continue;
    region =
        Grow(Render(view, plane, start, kLongestM + kCellM, 3.5 * sigma_m, view.returns().size()));
    if (!IsBoard(region, plane)) continue;
    boards.emplace_back(BoardFromHits(region.hits, plane)).surface =
        FitSurface(region.inner_hits, plane, traits);
  }
  return boards;
}

bool FitsSize(const Board& board, const Vector2& size_m) {
  constexpr double kRimM = 0.25;  // Hands, wide beams and the floor make a board look larger.
  const Eigen::Array2d sorted_m(size_m.maxCoeff(), size_m.minCoeff());
  return (board.extent_m.array() < sorted_m + kRimM).all() &&
         board.extent_m[0] > 0.75 * sorted_m[1];
}

}  // namespace boresight::body
