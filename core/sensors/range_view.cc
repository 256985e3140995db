#include "core/sensors/range_view.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace boresight {
namespace {

constexpr double kPi = std::numbers::pi;
constexpr int kRows = 180;
constexpr int kColumns = 360;

double Elevation(const Vector3& ray) { return std::asin(std::clamp(ray.z(), -1.0, 1.0)); }

int Row(double elevation_rad) {
  return std::clamp(static_cast<int>((elevation_rad / kPi + 0.5) * kRows), 0, kRows - 1);
}

// Not wrapped, but positive for any azimuth above -3 pi.
int Column(double azimuth_rad) { return static_cast<int>((azimuth_rad / kPi + 3) * kColumns / 2); }

}  // namespace

RangeView::RangeView(const PointCloud& cloud)
    : returns_(cloud.points.size()), cell_starts_(kRows * kColumns + 1) {
  std::vector<int> cells;
  cells.reserve(cloud.points.size());
  for (const Vector3& point : cloud.points) {
    cells.push_back(Row(Elevation(point.normalized())) * kColumns +
                    Column(std::atan2(point.y(), point.x())) % kColumns);
    ++cell_starts_[cells.back() + 1];
  }
  std::partial_sum(cell_starts_.begin(), cell_starts_.end(), cell_starts_.begin());
  std::vector<int> next = cell_starts_;
  for (size_t i = 0; i < cells.size(); ++i) {
    const Vector3& point = cloud.points[i];
    returns_[next[cells[i]]++] = {point.normalized(), point.norm(),
                                  cloud.rings.empty() ? -1 : cloud.rings[i]};
  }
}

std::vector<Return> RangeView::Through(const Vector3& centre, double radius_m) const {
  const double distance_m = centre.norm();
  if (distance_m <= radius_m) return returns_;
  return Cone(centre / distance_m, std::asin(radius_m / distance_m));
}

std::vector<Return> RangeView::Cone(const Vector3& axis, double half_angle_rad) const {
  std::vector<Return> inside;
  if (!axis.allFinite()) return inside;
  const double elevation = Elevation(axis);
  const double azimuth = std::atan2(axis.y(), axis.x());
  const bool holds_pole = std::abs(elevation) + half_angle_rad >= kPi / 2;
  const double reach = holds_pole ? kPi : std::asin(std::sin(half_angle_rad) / std::cos(elevation));
  const int first = Column(azimuth - reach);
  const int last = std::min(Column(azimuth + reach), first + kColumns - 1);
  const double min_cosine = std::cos(half_angle_rad);
  for (int row = Row(elevation - half_angle_rad); row <= Row(elevation + half_angle_rad); ++row) {
    for (int column = first; column <= last; ++column) {
      const int cell = row * kColumns + column % kColumns;
      for (int i = cell_starts_[cell]; i < cell_starts_[cell + 1]; ++i) {
        if (returns_[i].ray.dot(axis) >= min_cosine) inside.push_back(returns_[i]);
      }
    }
  }
  return inside;
}

}  // namespace boresight
