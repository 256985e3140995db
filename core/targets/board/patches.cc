#include "core/targets/board/patches.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <deque>
#include <unordered_set>
#include <utility>

#include "core/features/seeds.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight::board {
namespace {

constexpr double kLeastCosine = 0.3;  // Of the angle of incidence.
constexpr size_t kLeastReturns = 12;
constexpr double kLinesApartRad = 0.045;  // A little more than a 16-line LiDAR's line spacing.
constexpr double kMostApartRad = 0.12;

// Bounds on a board's size in a cloud, and the widest gap to expect between its returns.
struct Sizes {
  Sizes(const Shape& shape, double line_spacing_rad)
      : gap_rad(std::clamp(1.2 * line_spacing_rad, kLinesApartRad, kMostApartRad)) {
    const double border_m = shape.outlined ? 0 : kWidestBorderM;
    width_m = shape.face.Width() + border_m / 2;
    diameter_m = 1.15 * shape.face.Diameter() + 2 * border_m;
    least_m2 = 0.3 * shape.face.Area();
    most_m2 = shape.outlined ? 2.5 * shape.face.Area()
                             : 1.5 * (shape.Bounds().array() + 2 * border_m).prod();
  }

  double gap_rad;
  double width_m;
  double diameter_m;
  double least_m2;
  double most_m2;
};

// A grid on a square part of a plane. Each cell records whether its rays hit the plane, passed
// through it or were blocked. A cell with no rays copies the nearest one that has some, which
// closes the gaps between scan lines.
class Raster {
 public:
  enum class State : uint8_t { kEmpty, kSolid, kOpen, kHidden };

  Raster(const std::vector<Return>& rays, const Pose& sensor_from_flat, double tolerance_m,
         double reach_m, double cell_m, double gap_rad)
      : cell_m_(cell_m),
        half_(static_cast<int>(reach_m / cell_m) + 1),
        side_(2 * half_ + 1),
        states_(static_cast<size_t>(side_) * side_),
        inside_(states_.size()) {
    const std::vector<std::array<int, 3>> counts =
        Trace(rays, sensor_from_flat.inverse(), tolerance_m);
    for (size_t cell = 0; cell < states_.size(); ++cell) {
      const auto [hit, passed, blocked] = counts[cell];
      if (hit + passed + blocked == 0) continue;
      states_[cell] = 2 * hit >= 3 * (passed + blocked) ? State::kSolid
                      : passed >= blocked               ? State::kOpen
                                                        : State::kHidden;
    }
    Fill(static_cast<int>(gap_rad / 2 * sensor_from_flat.translation().norm() / cell_m) + 1);
    Grow();
  }

  // These two are of the cell centres of the connected solid region at the middle.
  Vector2 Middle() const {
    Vector2 sum = Vector2::Zero();
    for (const int cell : region_) sum += PlaceOf(cell);
    return sum / static_cast<double>(region_.size());
  }
  std::vector<Vector2> Hull() const {
    std::vector<Vector2> ends;
    for (const int cell : region_) {
      const std::array<int, 4> around = Neighbours(cell);
      const auto is_other = [&](int other) { return other != cell && inside_[other] != 0; };
      if (!is_other(around[0]) || !is_other(around[1])) ends.push_back(PlaceOf(cell));
    }
    return ConvexHull(std::move(ends));
  }
  double Area() const { return Square(cell_m_) * static_cast<double>(region_.size()); }
  // The fraction of the region's rim that is not occluded. Cells without rays, as against the sky,
  // count as open.
  double Openness() const { return 1 - hidden_rim_ / std::max<double>(rim_, 1); }

  std::vector<Return> InnerReturns() const {
    constexpr uint8_t kInner = 2;
    std::vector<uint8_t> depths = inside_;
    for (const int cell : region_) {
      if (std::ranges::all_of(Neighbours(cell), [&](int other) { return inside_[other] != 0; }))
        depths[cell] = kInner;
    }
    size_t all = 0;
    size_t inner = 0;
    for (const auto& [cell, sample] : hits_) all += inside_[cell], inner += depths[cell] / kInner;
    const uint8_t least = 3 * inner > all ? kInner : 1;
    std::vector<Return> chosen;
    chosen.reserve(all);
    for (const auto& [cell, sample] : hits_) {
      if (depths[cell] >= least) chosen.push_back(*sample);
    }
    return chosen;
  }

 private:
  Vector2 PlaceOf(int cell) const {
    return cell_m_ * Eigen::Vector2i(cell % side_ - half_, cell / side_ - half_).cast<double>();
  }

  // Counts each cell's rays that hit, passed and were blocked, and notes the hits.
  std::vector<std::array<int, 3>> Trace(const std::vector<Return>& rays,
                                        const Pose& flat_from_sensor, double tolerance_m) {
    // In cells.
    const Matrix3 turn = flat_from_sensor.linear() / cell_m_;
    const Vector3 origin = flat_from_sensor.translation() / cell_m_;
    const double half = half_;
    const int side = side_;
    std::vector<std::array<int, 3>> counts(states_.size());
    hits_.resize(rays.size());
    size_t hits = 0;
    for (const Return& sample : rays) {
      const auto along = [&](int k) {
        return turn(k, 0) * sample.ray.x() + turn(k, 1) * sample.ray.y() +
               turn(k, 2) * sample.ray.z();
      };
      const double range_m = -origin.z() / along(2);
      const double x = origin.x() + range_m * along(0);
      const double y = origin.y() + range_m * along(1);
      if (!(range_m > 0 && std::max(std::abs(x), std::abs(y)) < half)) continue;
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): both are positive, and lround is slow.
      const int cell = static_cast<int>(x + half + 0.5) + side * static_cast<int>(y + half + 0.5);
      const double beyond_m = sample.range_m - range_m;
      const int outcome = static_cast<int>(beyond_m >= tolerance_m) +
                          2 * static_cast<int>(beyond_m <= -tolerance_m);
      ++counts[cell][outcome];
      hits_[hits] = {cell, &sample};
      hits += outcome == 0 ? 1 : 0;
    }
    hits_.resize(hits);
    return counts;
  }

  // At the grid's border, the cell itself stands in for its missing neighbours.
  std::array<int, 4> Neighbours(int cell) const {
    const int column = cell % side_;
    return {column > 0 ? cell - 1 : cell, column < side_ - 1 ? cell + 1 : cell,
            cell >= side_ ? cell - side_ : cell, cell < side_ * (side_ - 1) ? cell + side_ : cell};
  }

  // Of a cell's neighbours a solid one counts first, and otherwise the last that is not empty.
  void Fill(int rounds) {
    const ptrdiff_t wide = side_ + 2;
    std::vector<State> before(wide * wide);  // With an empty border.
    const int side = side_;
    for (int round = 0; round < rounds; ++round) {
      for (ptrdiff_t row = 0; row < side; ++row)
        std::copy_n(&states_[row * side], side, &before[(row + 1) * wide + 1]);
      for (ptrdiff_t row = 0; row < side; ++row) {
        const State* from = &before[(row + 1) * wide + 1];
        State* to = &states_[row * side];
#pragma omp simd
        for (int i = 0; i < side; ++i) {
          const auto then = [](State sofar, State next) {
            return sofar == State::kSolid || next == State::kEmpty ? sofar : next;
          };
          const State around =
              then(then(then(from[i - 1], from[i + 1]), from[i - wide]), from[i + wide]);
          to[i] = from[i] == State::kEmpty ? around : from[i];
        }
      }
    }
  }

  void Grow() {
    const auto visit_around = [&](int from) {
      for (const int cell : Neighbours(from)) {
        if (states_[cell] != State::kSolid) {
          ++rim_;
          hidden_rim_ += states_[cell] == State::kHidden ? 1 : 0;
        } else if (std::exchange(inside_[cell], 1) == 0) {
          region_.push_back(cell);
        }
      }
    };
    region_.reserve(states_.size());
    visit_around(half_ * (side_ + 1));
    for (size_t next = 0; next < region_.size();) visit_around(region_[next++]);
  }

  double cell_m_;
  int half_;
  int side_;
  std::vector<State> states_;
  std::vector<uint8_t> inside_;
  std::vector<int> region_;
  std::vector<std::pair<int, const Return*>> hits_;  // With their cells.
  int rim_ = 0;
  int hidden_rim_ = 0;
};

// One point from each occupied voxel, nearest first.
[[gnu::flatten]] std::vector<Vector3> Seeds(const RangeView& view, double cube_m,
                                            double furthest_m) {
  std::unordered_set<int64_t> taken;
  std::vector<Vector3> seeds;
  int64_t last = -1;
  for (const Return& sample : view.returns()) {
    if (sample.range_m > furthest_m) continue;
    const Eigen::Vector3<int64_t> cube = (sample.Point() / cube_m).array().floor().cast<int64_t>();
    const int64_t key = cube.dot(Eigen::Vector3<int64_t>(1, 1 << 21, int64_t{1} << 42));
    if (std::exchange(last, key) != key && taken.insert(key).second)
      seeds.push_back(sample.Point());
  }
  std::ranges::stable_sort(seeds, {}, [](const Vector3& p) { return p.squaredNorm(); });
  return seeds;
}

// A trimmed plane fit. Returns nothing unless most points lie in the plane and spread in both of
// its directions.
std::optional<PlaneFit> LocalPlane(std::vector<Vector3> points, double radius_m, double sigma_m) {
  if (points.size() < kLeastReturns) return std::nullopt;
  PlaneFit fit = FitPlane(points);
  for (int round = 0; round < 2 && fit.spread_m[0] > 1.2 * sigma_m; ++round) {
    const auto end = points.begin() + std::ssize(points) * 5 / 6;
    std::ranges::nth_element(points, end, {},
                             [&](const Vector3& p) { return std::abs(fit.plane.Distance(p)); });
    points.erase(end, points.end());
    fit = FitPlane(points);
  }
  if (fit.spread_m[0] > 1.2 * sigma_m || fit.spread_m[1] < radius_m / 5) return std::nullopt;
  return fit;
}

// A planar region that has been examined already, so that seeds in it can be skipped.
struct Explored {
  Pose flat_from_sensor;
  Polygon region;

  bool Holds(const Vector3& point, double tolerance_m) const {
    const double height_m =
        flat_from_sensor.linear().row(2).dot(point) + flat_from_sensor.translation().z();
    return std::abs(height_m) < tolerance_m &&
           region.Outside((flat_from_sensor * point).head<2>()).first < tolerance_m;
  }
};

// Grows a local plane into a patch, or returns nothing if the region is not like a board.
std::optional<Patch> Explore(const RangeView& view, const PlaneFit& start, const Sizes& sizes,
                             double tolerance_m, std::deque<Explored>& explored) {
  const double cell_m = sizes.width_m / 7;
  Patch patch{MakePose(RotationWithZ(start.plane.normal), start.centroid), tolerance_m, 0, {}};
  // A plane fitted to a small area is accurate only nearby, so regrow the region as the fit
  // improves.
  for (int round = 0;; ++round) {
    const double reach_m = (round < 2 ? 1 : 0.8) * sizes.diameter_m;
    const Pose pose = patch.sensor_from_patch;
    const std::vector<Return> rays =
        view.SomeThrough(pose.translation(), 1.2 * reach_m, round < 2 ? 2500 : 10000);
    const Raster raster(rays, pose, tolerance_m, reach_m, cell_m, sizes.gap_rad);
    patch.returns = raster.InnerReturns();
    patch.area_m2 = raster.Area();
    const std::vector<Vector2> hull = raster.Hull();
    if (patch.returns.size() < kLeastReturns || hull.size() < 3) return std::nullopt;

    patch.sensor_from_patch =
        SnapToPlane(FitRanges(Thinned(patch.returns, round < 2 ? 200 : 1000), patch.plane()).plane,
                    pose * Eigen::Translation3d(OnBoard(raster.Middle())));
    // At long range, the filled gaps around the rim add much to a patch's area.
    const double rim_m2 = 2 * sizes.diameter_m * sizes.gap_rad / 2 * pose.translation().norm();
    const bool hopeless =
        patch.area_m2 > sizes.most_m2 + rim_m2 ||
        (round > 0 && (patch.area_m2 < sizes.least_m2 || raster.Openness() < 0.45));
    if (!hopeless && round < 2) continue;
    explored.push_front({pose.inverse(), Polygon(hull)});
    if (hopeless) return std::nullopt;
    return patch;
  }
}

}  // namespace

std::vector<Patch> FindPatches(const RangeView& view, const ScanTraits& traits, const Shape& shape,
                               const std::optional<Eigen::AlignedBox3d>& crop_m,
                               double line_spacing_rad) {
  const Sizes sizes(shape, std::isfinite(line_spacing_rad) ? line_spacing_rad : 0);
  const double sigma_m = std::hypot(traits.noise_m, 0.015);
  const double tolerance_m = 3 * sigma_m;
  std::vector<Patch> patches;
  std::deque<Explored> explored;
  for (const Vector3& seed : Seeds(view, sizes.width_m / 2, 25 * sizes.diameter_m)) {
    if ((crop_m && crop_m->exteriorDistance(seed) > 0.1) ||
        std::ranges::any_of(explored,
                            [&](const Explored& e) { return e.Holds(seed, tolerance_m); })) {
      continue;
    }
    const double radius_m =
        std::clamp(sizes.gap_rad * seed.norm(), sizes.width_m / 2, 0.6 * sizes.diameter_m);
    const auto local = LocalPlane(PointsAround(view, seed, radius_m, 80), radius_m, sigma_m);
    if (!local) continue;
    if (-local->plane.normal.dot(seed.normalized()) < kLeastCosine) {
      explored.push_front({MakePose(RotationWithZ(local->plane.normal), local->centroid).inverse(),
                           Polygon::Rectangle(Vector2::Constant(6 * radius_m))});
      continue;
    }
    const auto patch = Explore(view, *local, sizes, tolerance_m, explored);
    const auto same = [&](const Patch& other) {
      return (other.sensor_from_patch.translation() - patch->sensor_from_patch.translation())
                     .norm() < sizes.width_m / 4 &&
             other.plane().normal.dot(patch->plane().normal) > 0.99;
    };
    if (patch && std::ranges::none_of(patches, same)) patches.push_back(*patch);
  }
  return patches;
}

}  // namespace boresight::board
