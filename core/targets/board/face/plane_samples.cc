#include "core/targets/board/face/plane_samples.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/sensors/scan_lines.h"

namespace boresight::board {
namespace {

using Fate = PlaneSample::Fate;

constexpr size_t kMostPlaneRays = 30000;

// The rays that are missing from the gaps in scan lines, each with its line. A gap counts only if
// it is wider than dropouts or merged frames explain.
std::vector<std::pair<Vector3, int>> RaysInGaps(const std::vector<Return>& rays,
                                                const ScanLines& scan, const Sweep& sweep) {
  std::vector<double> gaps_rad;
  for (const std::vector<int>& line : sweep.lines) {
    for (size_t k = 1; k < line.size(); ++k)
      gaps_rad.push_back(sweep.azimuths_rad[line[k]] - sweep.azimuths_rad[line[k - 1]]);
  }
  const double least_rad = std::max(2.5 * sweep.step_rad, 1.5 * Quantile(gaps_rad, 0.85));
  std::vector<std::pair<Vector3, int>> missing;
  for (int number = 0; number < std::ssize(sweep.lines) && sweep.step_rad > 0; ++number) {
    const std::vector<int>& line = sweep.lines[number];
    for (size_t k = 1; k < line.size() && missing.size() < kMostPlaneRays; ++k) {
      const double gap_rad = sweep.azimuths_rad[line[k]] - sweep.azimuths_rad[line[k - 1]];
      const double steps =
          gap_rad < least_rad ? 0 : std::min(std::round(gap_rad / sweep.step_rad), 2000.0);
      for (int step = 1; step < steps; ++step) {
        missing.emplace_back(
            RotationFromVector(gap_rad * step / steps * scan.spin_axis) * rays[line[k - 1]].ray,
            number);
      }
    }
  }
  return missing;
}

// For a sensor with no scan lines: a grid of places that are much further from any ray than is
// usual. Also gives the rays' spacing.
std::vector<Vector2> EmptyPlaces(const std::vector<Vector2>& crossings_m, const Polygon& hull,
                                 double reach_m, double& spacing_m) {
  constexpr int kHalfCells = 128;
  const double cell_m = reach_m / kHalfCells;
  cv::Mat_<uint8_t> empty(2 * kHalfCells + 1, 2 * kHalfCells + 1, uint8_t{1});
  for (const Vector2& place_m : crossings_m) {
    const Eigen::Array2i cell = (place_m.array() / cell_m + kHalfCells + 0.5).cast<int>();
    empty(cell.y(), cell.x()) = 0;
  }
  cv::Mat_<float> distances;
  cv::distanceTransform(empty, distances, cv::DIST_L2, cv::DIST_MASK_5);
  const auto inside = std::ranges::count_if(
      crossings_m, [&](const Vector2& p) { return hull.Outside(p).first < 0; });
  spacing_m = std::sqrt(hull.Area() / static_cast<double>(inside + 1));
  const int step = std::max(static_cast<int>(std::lround(spacing_m / cell_m)), 1);
  std::vector<Vector2> places_m;
  std::vector<double> gaps;
  for (int y = 0; y < empty.rows; y += step) {
    for (int x = 0; x < empty.cols; x += step) {
      const Vector2 place_m = cell_m * Vector2(x - kHalfCells, y - kHalfCells);
      if (hull.Outside(place_m).first > 0) continue;
      places_m.push_back(place_m);
      gaps.push_back(distances(y, x));
    }
  }
  // Among random rays, only one place in 500 is three times the median distance from the nearest.
  const double least = std::max(3 * Median(gaps), 1.5);
  std::vector<Vector2> empty_m;
  for (size_t i = 0; i < gaps.size(); ++i) {
    if (gaps[i] > least) empty_m.push_back(places_m[i]);
  }
  return empty_m;
}

Pose RefittedPlane(const std::vector<Return>& rays, const Patch& patch, double reach_m) {
  Pose pose = patch.sensor_from_patch;
  for (const double share : {0.5, 0.7}) {
    const Plane plane = Transform(pose, Plane());
    std::vector<Return> near = Thinned(rays, 3000);
    std::erase_if(near, [&](const Return& sample) {
      return std::abs(RangeBeyond(plane, sample)) > patch.tolerance_m ||
             (sample.Point() - pose.translation()).norm() > share * reach_m;
    });
    if (near.size() >= 12) pose = SnapToPlane(FitRanges(Thinned(near, 600), plane).plane, pose);
  }
  return pose;
}

}  // namespace

PlaneSamples SamplePlane(const RangeView& view, const ScanTraits& traits, const Patch& patch,
                         double reach_m) {
  std::vector<Return> rays = view.Through(patch.sensor_from_patch.translation(), reach_m);
  PlaneSamples plane{RefittedPlane(rays, patch, reach_m)};
  const Pose plane_from_sensor = plane.sensor_from_plane.inverse();
  std::erase_if(rays, [&](const Return& r) {
    return PlaneCrossing(plane_from_sensor, r.ray).norm() > reach_m;
  });
  const auto scan = FindScanLines(rays, traits.spin_axis);
  if (!scan) rays = Thinned(rays, kMostPlaneRays);
  const Sweep sweep = scan ? OrderLines(rays, *scan) : Sweep();
  std::vector<int> lines(rays.size(), -1);
  plane.lines = static_cast<int>(sweep.lines.size());
  for (int line = 0; line < plane.lines; ++line) {
    for (const int i : sweep.lines[line]) lines[i] = line;
  }

  const Plane surface = Transform(plane.sensor_from_plane, Plane());
  std::vector<Vector2> crossings_m;
  std::vector<Vector2> solid_m;
  for (size_t i = 0; i < rays.size(); ++i) {
    const Vector2& place_m =
        crossings_m.emplace_back(PlaneCrossing(plane_from_sensor, rays[i].ray));
    const double beyond_m = RangeBeyond(surface, rays[i]);
    if (beyond_m < -patch.tolerance_m) continue;
    const bool hit = beyond_m < patch.tolerance_m;
    plane.samples.push_back(
        {place_m, hit ? Fate::kHit : Fate::kPassed, rays[i].intensity, lines[i]});
    if (!hit) continue;
    plane.hits.push_back(rays[i]);
    solid_m.push_back(place_m);
  }
  const std::vector<Vector2> rim_m = ConvexHull(Thinned(solid_m, 3000));
  if (rim_m.size() < 3) return {plane.sensor_from_plane};
  const Polygon hull(rim_m);

  if (scan) {
    plane.spacing_m = sweep.step_rad * plane.sensor_from_plane.translation().norm();
    const Vector3 along =
        plane_from_sensor.linear() * scan->spin_axis.cross(plane.sensor_from_plane.translation());
    plane.across_lines = Vector2(-along.y(), along.x()).normalized();
    for (const auto& [ray, line] : RaysInGaps(rays, *scan, sweep))
      plane.samples.push_back({PlaneCrossing(plane_from_sensor, ray), Fate::kSilent, 0, line});
  } else {
    for (const Vector2& place_m : EmptyPlaces(crossings_m, hull, reach_m, plane.spacing_m))
      plane.samples.push_back({place_m, Fate::kSilent});
  }
  std::erase_if(plane.samples, [&](const PlaneSample& sample) {
    return sample.fate != Fate::kHit && hull.Outside(sample.place_m).first > 0;
  });
  return plane;
}

}  // namespace boresight::board
