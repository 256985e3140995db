#include "core/targets/board/patches.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <unordered_set>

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
  enum class State { kEmpty, kSolid, kOpen, kHidden };

  Raster(const std::vector<Return>& rays, const Pose& sensor_from_flat, double tolerance_m,
         double reach_m, double cell_m, double gap_rad)
      : cell_m_(cell_m),
        half_(static_cast<int>(reach_m / cell_m) + 1),
        side_(2 * half_ + 1),
        states_(static_cast<size_t>(side_) * side_),
        inside_(states_.size()) {
    const Plane plane = Transform(sensor_from_flat, Plane());
    const Pose flat_from_sensor = sensor_from_flat.inverse();
    std::vector<std::array<int, 3>> counts(states_.size());
    for (const Return& sample : rays) {
      const Vector2 place = PlaneCrossing(flat_from_sensor, sample.ray) / cell_m;
      if (place.cwiseAbs().maxCoeff() >= half_) continue;
      const Eigen::Array2i at = (place.array() + half_ + 0.5).cast<int>();
      const int cell = at.x() + side_ * at.y();
      const double beyond_m = RangeBeyond(plane, sample);
      const bool hit = std::abs(beyond_m) < tolerance_m;
      ++counts[cell][hit ? 0 : beyond_m > 0 ? 1 : 2];
      if (hit) hits_.emplace_back(cell, &sample);
    }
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

  // The cell centres of the connected solid region at the middle.
  std::vector<Vector2> Places() const {
    std::vector<Vector2> places;
    for (const int cell : region_)
      places.emplace_back(
          cell_m_ * Eigen::Vector2i(cell % side_ - half_, cell / side_ - half_).cast<double>());
    return places;
  }
  double Area() const { return Square(cell_m_) * static_cast<double>(region_.size()); }
  // The fraction of the region's rim that is not occluded. Cells without rays, as against the sky,
  // count as open.
  double Openness() const { return 1 - hidden_rim_ / std::max(rim_, 1.0); }

  std::vector<Return> InnerReturns() const {
    std::vector<Return> all;
    std::vector<Return> inner;
    for (const auto& [cell, sample] : hits_) {
      if (!inside_[cell]) continue;
      all.push_back(*sample);
      if (std::ranges::all_of(Neighbours(cell), [&](int other) { return inside_[other]; }))
        inner.push_back(*sample);
    }
    return 3 * inner.size() > all.size() ? inner : all;
  }

 private:
  // At the grid's border, the cell itself stands in for its missing neighbours.
  std::array<int, 4> Neighbours(int cell) const {
    const int column = cell % side_;
    return {column > 0 ? cell - 1 : cell, column < side_ - 1 ? cell + 1 : cell,
            cell >= side_ ? cell - side_ : cell, cell < side_ * (side_ - 1) ? cell + side_ : cell};
  }

  void Fill(int rounds) {
    for (int round = 0; round < rounds; ++round) {
      const std::vector<State> before = states_;
      for (int cell = 0; cell < std::ssize(states_); ++cell) {
        if (before[cell] != State::kEmpty) continue;
        for (const int other : Neighbours(cell)) {
          if (states_[cell] != State::kSolid && before[other] != State::kEmpty)
            states_[cell] = before[other];
        }
      }
    }
  }

  void Grow() {
    std::vector<int> front;
    std::ranges::copy(Neighbours(half_ * (side_ + 1)), std::back_inserter(front));
    while (!front.empty()) {
      const int cell = front.back();
      front.pop_back();
      if (inside_[cell]) continue;
      if (states_[cell] != State::kSolid) {
        ++rim_;
        hidden_rim_ += states_[cell] == State::kHidden ? 1 : 0;
        continue;
      }
      inside_[cell] = true;
      region_.push_back(cell);
      std::ranges::copy(Neighbours(cell), std::back_inserter(front));
    }
  }

  double cell_m_;
  int half_;
  int side_;
  std::vector<State> states_;
  std::vector<bool> inside_;
  std::vector<int> region_;
  std::vector<std::pair<int, const Return*>> hits_;  // With their cells.
  double rim_ = 0;
  double hidden_rim_ = 0;
};

// One point from each occupied voxel, nearest first.
std::vector<Vector3> Seeds(const RangeView& view, double cube_m, double furthest_m) {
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
    const Vector3 place = flat_from_sensor * point;
    return std::abs(place.z()) < tolerance_m && region.Outside(place.head<2>()).first < tolerance_m;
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
    const std::vector<Vector2> places = raster.Places();
    patch.returns = raster.InnerReturns();
    patch.area_m2 = raster.Area();
    const std::vector<Vector2> hull = ConvexHull(places);
    if (patch.returns.size() < kLeastReturns || hull.size() < 3) return std::nullopt;

    Vector2 middle = Vector2::Zero();
    for (const Vector2& place : places) middle += place / static_cast<double>(places.size());
    patch.sensor_from_patch =
        SnapToPlane(FitRanges(Thinned(patch.returns, round < 2 ? 200 : 1000), patch.plane()).plane,
                    pose * Eigen::Translation3d(OnBoard(middle)));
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
