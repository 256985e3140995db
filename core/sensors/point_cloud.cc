#include "core/sensors/point_cloud.h"

#include <cmath>
#include <string>

#include "core/sensors/input_error.h"

namespace boresight {
namespace {

void CheckCount(size_t points) {
  constexpr size_t kMostMillions = 50;
  if (points > kMostMillions * 1'000'000) {
    throw InputError("a capture may have at most " + std::to_string(kMostMillions) +
                     " million points; record fewer frames");
  }
}

template <typename Value>
void AppendColumn(std::vector<Value>& column, const std::vector<Value>& more, size_t points) {
  column.insert(column.end(), more.begin(), more.end());
  if (column.size() != points) column.clear();
}

}  // namespace

[[gnu::flatten]] void PointCloud::Add(const Vector3& point, std::optional<double> ring) {
  if (!(point.array().abs() <= 1e30).all() || point.isZero(1e-9)) {
    ++dropped;
    return;
  }
  CheckCount(points.size() + 1);
  points.push_back(point);
  if (ring) rings.push_back(std::abs(*ring) < 1e6 ? static_cast<int>(*ring) : -1);
}

void PointCloud::Merge(const PointCloud& frame) {
  CheckCount(points.size() + frame.points.size());
  points.insert(points.end(), frame.points.begin(), frame.points.end());
  AppendColumn(rings, frame.rings, points.size());
  AppendColumn(intensities, frame.intensities, points.size());
  AppendColumn(times_s, frame.times_s, points.size());
  dropped += frame.dropped;
}

}  // namespace boresight
