#include "core/scene/structures.h"

#include <cmath>
#include <cstdint>
#include <unordered_map>

namespace boresight {
namespace {

// The cube, of a grid with so many to the unit, that a direction passes through.
int CellOf(const Vector3& ray, double per_unit) {
  const Eigen::Vector3i cell = (per_unit * ray.array() + 32.5).cast<int>();
  return (cell.x() * 64 + cell.y()) * 64 + cell.z();
}

}  // namespace

std::vector<double> WeighByStructure(const std::vector<Vector3>& points_m, double correlation) {
  constexpr double kCellsPerRad = 10;
  constexpr double kShellsPerLog = 8;
  std::unordered_map<int64_t, int> counts;
  std::vector<const int*> own;
  for (const Vector3& point_m : points_m) {
    const double range_m = point_m.norm();
    const int64_t key = int64_t{1024} * CellOf(point_m / range_m, kCellsPerRad) +
                        std::lround(kShellsPerLog * std::log(range_m));
    own.push_back(&++counts[key]);
  }
  std::vector<double> weights;
  for (const int* count : own) weights.push_back(1 / (1 + correlation * (*count - 1)));
  return weights;
}

std::vector<int> CountAtSameAzimuth(const std::vector<Vector3>& points_m, const Vector3& axis) {
  constexpr double kSameRad = Radians(0.02);
  constexpr double kShellsPerLog = 3;
  const Matrix3 level_from_sensor = RotationWithZ(axis).transpose();
  std::unordered_map<int64_t, int> counts;
  std::vector<int64_t> keys;
  for (const Vector3& point_m : points_m) {
    const Vector2 flat_m = (level_from_sensor * point_m).head<2>();
    keys.push_back(1024 * std::lround(std::atan2(flat_m.y(), flat_m.x()) / kSameRad) +
                   std::lround(kShellsPerLog * std::log(flat_m.norm())));
    ++counts[keys.back()];
  }
  std::vector<int> own;
  for (const int64_t key : keys) own.push_back(counts[key]);
  return own;
}

int RegionOf(const Vector3& point_m) { return CellOf(point_m.normalized(), 2.5); }

}  // namespace boresight
