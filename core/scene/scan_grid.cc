#include "core/scene/scan_grid.h"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <utility>

#include "core/geometry/fast_angles.h"
#include "core/geometry/statistics.h"
#include "core/geometry/wide_loops.h"
#include "core/scene/line_labels.h"

namespace boresight {
namespace {

constexpr size_t kLeastLineSamples = 8;

// Dual returns and merged frames repeat a ray. The nearest of them is what a camera sees too.
void OrderAndDropRepeats(ScanChain& line) {
  constexpr float kSameRayRad = Radians(0.045);
  // A sensor writes a line in order, one way round or the other, from wherever its sweep starts.
  if (line.size() > 2 && line[line.size() / 2].angle_rad < line[line.size() / 2 - 1].angle_rad)
    std::ranges::reverse(line);
  const float least_rad = std::ranges::min(line | std::views::transform(&ScanSample::angle_rad));
  std::ranges::rotate(line, std::ranges::find(line, least_rad, &ScanSample::angle_rad));
  if (!std::ranges::is_sorted(line, {}, &ScanSample::angle_rad))
    std::ranges::stable_sort(line, {}, &ScanSample::angle_rad);
  size_t kept = 0;
  for (const ScanSample& sample : line) {
    if (kept == 0 || sample.angle_rad - line[kept - 1].angle_rad > kSameRayRad) {
      line[kept++] = sample;
    } else if (sample.range_m < 0.9F * line[kept - 1].range_m) {
      line[kept - 1] = sample;
    }
  }
  line.resize(kept);
}

BORESIGHT_WIDE_LOOPS std::vector<float> AzimuthsOf(const std::vector<Eigen::Vector3f>& rays,
                                                   const Vector3& axis) {
  const Eigen::Matrix3f frame = RotationWithZ(axis).cast<float>();
  std::vector<float> azimuths_rad(rays.size());
  const float* ray = rays.front().data();
#pragma omp simd
  for (size_t i = 0; i < rays.size(); ++i) {
    const auto along = [&](int k) {
      return ray[3 * i] * frame(0, k) + ray[3 * i + 1] * frame(1, k) + ray[3 * i + 2] * frame(2, k);
    };
    azimuths_rad[i] = FastAtan2(along(1), along(0));
  }
  return azimuths_rad;
}

double ElevationOf(const ScanChain& line, const Vector3& axis) {
  std::vector<double> sines;
  for (size_t i = 0; i < line.size(); i += line.size() / 30 + 1)
    sines.push_back(line[i].ray.cast<double>().dot(axis));
  return std::asin(std::clamp(Median(std::move(sines)), -1.0, 1.0));
}

void MeasureSpacingAndNoise(ScanGrid& grid) {
  constexpr double kLeastRangeNoiseM = 0.003;
  std::vector<double> steps_rad;
  std::vector<double> bends_m;
  std::vector<double> flickers;
  std::vector<double> intensities;
  for (const ScanChain& line : grid.lines) {
    for (size_t i = 1; i + 1 < line.size(); i += line.size() / 60 + 1) {
      steps_rad.push_back(line[i].angle_rad - line[i - 1].angle_rad);
      bends_m.push_back(line[i - 1].range_m - 2 * line[i].range_m + line[i + 1].range_m);
      flickers.push_back(line[i].intensity - line[i - 1].intensity);
      intensities.push_back(line[i].intensity);
    }
  }
  grid.step_rad = Median(std::move(steps_rad));
  grid.range_noise_m = std::max(RobustSigma(std::move(bends_m)) / std::sqrt(6), kLeastRangeNoiseM);
  grid.intensity_noise = std::max(RobustSigma(std::move(flickers)) / std::sqrt(2),
                                  0.02 * Quantile(std::move(intensities), 0.9));
  std::vector<double> spacings_rad;
  for (size_t i = 1; i < grid.lines.size(); ++i)
    spacings_rad.push_back(grid.elevations_rad[i] - grid.elevations_rad[i - 1]);
  grid.spacing_rad = Median(std::move(spacings_rad));
}

}  // namespace

int ScanGrid::RingOf(int line) const {
  return static_cast<int>(std::lround(elevations_rad[line] / kRingNumberRad));
}

[[gnu::flatten]] ScanGrid MakeScanGrid(const PointCloud& cloud) {
  constexpr size_t kLeastPoints = 50;
  if (cloud.points.size() < kLeastPoints) return {};
  std::vector<Eigen::Vector3f> rays;
  rays.reserve(cloud.points.size());
  for (const Vector3& point : cloud.points) rays.push_back(point.cast<float>().normalized());
  const LineLabels labels = LabelLines(cloud, rays);
  const std::vector<float> azimuths_rad = AzimuthsOf(rays, labels.axis);
  std::vector<size_t> sizes(std::ranges::max(labels.of_point) + 2);
  for (const int line : labels.of_point) ++sizes[line + 1];
  std::vector<ScanChain> lines(sizes.size() - 1);
  for (size_t i = 0; i < lines.size(); ++i) lines[i].reserve(sizes[i + 1]);
  for (size_t i = 0; i < rays.size(); ++i) {
    if (labels.of_point[i] < 0 || !rays[i].allFinite()) continue;
    lines[labels.of_point[i]].push_back({rays[i], rays[i].dot(cloud.points[i].cast<float>()),
                                         cloud.intensities.empty() ? -1 : cloud.intensities[i],
                                         azimuths_rad[i]});
  }

  std::vector<std::pair<double, ScanChain*>> by_elevation;
  for (ScanChain& line : lines) {
    if (line.size() >= kLeastLineSamples) OrderAndDropRepeats(line);
    if (line.size() >= kLeastLineSamples)
      by_elevation.emplace_back(ElevationOf(line, labels.axis), &line);
  }
  std::ranges::sort(by_elevation);
  ScanGrid grid;
  grid.axis = labels.axis;
  grid.has_rings = labels.are_rings;
  for (const auto& [elevation_rad, line] : by_elevation) {
    for (ScanSample& sample : *line) sample.line = static_cast<int>(grid.lines.size());
    grid.elevations_rad.push_back(elevation_rad);
    grid.lines.push_back(std::move(*line));
  }
  MeasureSpacingAndNoise(grid);
  return grid;
}

std::vector<ScanChain> MakeColumns(const ScanGrid& grid, double apart_rad) {
  const Eigen::Vector3f axis = grid.axis.cast<float>();
  std::vector<ScanChain> columns(static_cast<size_t>(2 * std::numbers::pi / apart_rad));
  for (const ScanChain& line : grid.lines) {
    size_t i = 0;
    for (size_t column = 0; column < columns.size(); ++column) {
      const double azimuth_rad = (static_cast<double>(column) + 0.5) * apart_rad - std::numbers::pi;
      while (i + 1 < line.size() && line[i].angle_rad + line[i + 1].angle_rad < 2 * azimuth_rad)
        ++i;
      if (std::abs(line[i].angle_rad - azimuth_rad) > 1.1 * grid.step_rad) continue;
      columns[column].push_back(line[i]);
      columns[column].back().angle_rad = std::asin(line[i].ray.dot(axis));
    }
  }
  return columns;
}

}  // namespace boresight
