#include "core/scene/line_labels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/sensors/scan_traits.h"

namespace boresight {
namespace {

using Rays = std::vector<Eigen::Vector3f>;
constexpr int kMostRings = 1024;

// The axis is the direction along which a ring's rays vary least. Some solid-state sensors number
// lasers that draw no cones, and then there is no such direction.
std::optional<LineLabels> ByRingField(const std::vector<int>& rings, const Rays& rays) {
  constexpr double kThickestRingRad = Radians(0.8);
  if (rings.empty() || std::ranges::min(rings) < 0 || std::ranges::max(rings) >= kMostRings)
    return std::nullopt;
  std::vector<Eigen::Vector4d> sums(kMostRings, Eigen::Vector4d::Zero());
  Matrix3 scatter = Matrix3::Zero();
  double count = 0;
  for (size_t i = 0; i < rays.size(); i += 7, ++count) {
    const Vector3 ray = rays[i].cast<double>();
    sums[rings[i]] += ray.homogeneous();
    scatter += ray * ray.transpose();
  }
  for (const Eigen::Vector4d& sum : sums) {
    if (sum[3] > 0) scatter -= sum.head<3>() * sum.head<3>().transpose() / sum[3];
  }
  const auto [variances, axes] = DecomposeSymmetric(scatter / count);
  if (!(variances[0] < Square(kThickestRingRad))) return std::nullopt;
  Vector3 axis = axes.col(0);
  // In a narrow view that direction is loose, so an axis of the frame that does as well is taken.
  for (int k = 0; k < 3; ++k) {
    if (scatter(k, k) / count < 2 * variances[0] + 1e-9) axis = Vector3::Unit(k);
  }
  return LineLabels{axis, rings, true};
}

// Rings show in a histogram of elevations as full bins with nearly empty ones between them.
std::optional<LineLabels> ByElevationGaps(const Rays& rays, const Vector3& axis) {
  constexpr int kBins = 3000;  // Of the sine, each about 0.04 degrees.
  const Eigen::Vector3f up = axis.cast<float>();
  const auto bin_of = [&](const Eigen::Vector3f& ray) {
    return std::clamp(static_cast<int>(std::lrint((ray.dot(up) + 1) * (kBins / 2.0F))), 0,
                      kBins - 1);
  };
  std::vector<int> counts(kBins);
  for (const Eigen::Vector3f& ray : rays) ++counts[bin_of(ray)];
  const int least = std::max(std::ranges::max(counts) / 40, 3);
  std::vector<double> centres;
  int full_bins = 0;
  size_t held = 0;
  for (int bin = 0, first = -1; bin <= kBins; ++bin) {
    if (bin < kBins && counts[bin] >= least) {
      if (first < 0) first = bin;
      ++full_bins;
      held += counts[bin];
    } else if (first >= 0) {
      centres.push_back((first + bin - 1) / 2.0);
      first = -1;
    }
  }
  if (centres.empty() || held < rays.size() * 9 / 10 ||
      full_bins > 0.5 * (centres.back() - centres.front()) + 6)
    return std::nullopt;
  std::vector<int> line_of_bin(kBins);
  for (int bin = 0, line = 0; bin < kBins; ++bin) {
    if (line + 1 < std::ssize(centres) && 2 * bin > centres[line] + centres[line + 1]) ++line;
    line_of_bin[bin] = line;
  }
  LineLabels labels = {axis, {}, true};
  for (const Eigen::Vector3f& ray : rays) labels.of_point.push_back(line_of_bin[bin_of(ray)]);
  return labels;
}

// Where lasers sit off the origin, or a sweep was corrected for motion, the elevations of rings
// overlap. If the file lists them one after another, a ring ends at the azimuth at which the
// elevation steps. The points next to that seam may be of either ring, and are left out.
std::optional<LineLabels> ByFileOrder(const PointCloud& cloud, const Rays& rays) {
  constexpr int kSectors = 720;
  constexpr double kLongestStepRad = Radians(1);
  std::vector<int> sectors;
  std::array<double, kSectors> climbs = {};
  size_t along = 0;
  double turned = 0;
  for (size_t i = 0; i < rays.size(); ++i) {
    const double turns = std::atan2(rays[i].y(), rays[i].x()) / (2 * std::numbers::pi) + 0.5;
    sectors.push_back(std::min(static_cast<int>(turns * kSectors), kSectors - 1));
    if (i == 0) continue;
    const Eigen::Vector3f step = rays[i] - rays[i - 1];
    if (step.norm() < kLongestStepRad && 2 * std::abs(step.z()) < step.head<2>().norm()) {
      ++along;
      turned += rays[i - 1].cross(rays[i]).z();
    }
    if (step.norm() > kLongestStepRad ||
        std::abs(cloud.points[i].squaredNorm() / cloud.points[i - 1].squaredNorm() - 1) < 0.5)
      climbs[sectors[i]] += std::clamp<double>(step.z(), -Radians(0.5), Radians(0.5));
  }
  if (along < rays.size() * 7 / 10) return std::nullopt;
  const auto seam = static_cast<int>(
      std::ranges::max_element(climbs, {}, [](double climb) { return std::abs(climb); }) -
      climbs.begin());
  LineLabels labels = {Vector3::UnitZ(), {}, true};
  int line = 0;
  int last = 0;
  for (const int sector : sectors) {
    const int past = ((turned > 0 ? sector - seam : seam - sector) + kSectors) % kSectors;
    const bool at_seam = past <= 1 || past == kSectors - 1;
    if (!at_seam && past < last - kSectors / 36) ++line;
    if (!at_seam) last = past;
    labels.of_point.push_back(at_seam ? -1 : line);
  }
  // A rosette's petals also follow each other, but there are far more of them, or they turn back.
  if (line < 3 || line > 160 || std::abs(turned) < 0.1 * line) return std::nullopt;
  return labels;
}

LineLabels IntoStrips(const Rays& rays) {
  constexpr float kCellsPerUnit = 30;
  constexpr double kSteepestSine = 0.95;
  Vector3 extent = Vector3::Zero();
  std::set<std::array<int, 3>> cells;
  for (size_t i = 0; i < rays.size(); i += rays.size() / 20000 + 1) {
    extent += rays[i].cast<double>().cwiseAbs2();
    const Eigen::Vector3i cell = (kCellsPerUnit * rays[i]).array().floor().cast<int>();
    cells.insert({cell.x(), cell.y(), cell.z()});
  }
  int flattest = 2;
  if (extent.z() > 1.5 * extent.minCoeff()) extent.minCoeff(&flattest);
  // A sphere passes through about 1.5 cubic cells for each square of its area.
  const double solid_angle = static_cast<double>(cells.size()) / (1.5 * Square(kCellsPerUnit));
  const double height =
      std::max(std::sqrt(solid_angle / static_cast<double>(rays.size())), Radians(0.12));
  LineLabels labels = {Vector3::Unit(flattest), {}, false};
  for (const Eigen::Vector3f& ray : rays) {
    const double sine = ray[flattest];
    labels.of_point.push_back(std::abs(sine) < kSteepestSine ? static_cast<int>((sine + 1) / height)
                                                             : -1);
  }
  return labels;
}

}  // namespace

LineLabels LabelLines(const PointCloud& cloud, const Rays& rays) {
  if (auto labels = ByRingField(cloud.rings, rays)) return std::move(*labels);
  for (const int axis : {2, 1, 0}) {
    if (auto labels = ByElevationGaps(rays, Vector3::Unit(axis))) return std::move(*labels);
  }
  if (auto labels = ByFileOrder(cloud, rays)) return std::move(*labels);
  if (auto labels = ByElevationGaps(rays, EstimateTraits(RangeView(cloud)).spin_axis))
    return std::move(*labels);
  return IntoStrips(rays);
}

}  // namespace boresight
