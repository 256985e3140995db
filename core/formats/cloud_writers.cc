#include "core/formats/cloud_writers.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace boresight {
namespace {

static_assert(std::endian::native == std::endian::little,
              "Files are written as memory holds them.");

template <typename Value>
void Append(std::string& bytes, Value value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof(value));
}

}  // namespace

std::string WritePcd(const PointCloud& cloud) {
  const bool intensities = !cloud.intensities.empty();
  const bool rings = !cloud.rings.empty();
  const bool times = !cloud.times_s.empty();
  const auto each = [&](std::string line, const char* intensity, const char* ring,
                        const char* time) {
    if (intensities) line += intensity;
    if (rings) line += ring;
    if (times) line += time;
    return line;
  };
  std::string bytes = fmt::format(
      "VERSION 0.7\n{0}\n{1}\n{2}\n{3}\nWIDTH {4}\nHEIGHT 1\nVIEWPOINT {5} {6} {7} 1 0 0 0\n"
      "POINTS {4}\nDATA binary\n",
      each("FIELDS x y z", " intensity", " ring", " time"), each("SIZE 4 4 4", " 4", " 2", " 4"),
      each("TYPE F F F", " F", " U", " F"), each("COUNT 1 1 1", " 1", " 1", " 1"),
      cloud.points.size(), cloud.viewpoint_m.x(), cloud.viewpoint_m.y(), cloud.viewpoint_m.z());
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    for (const double coordinate : cloud.points[i]) Append(bytes, static_cast<float>(coordinate));
    if (intensities) Append(bytes, cloud.intensities[i]);
    if (rings) Append(bytes, static_cast<uint16_t>(cloud.rings[i]));
    if (times) Append(bytes, cloud.times_s[i]);
  }
  return bytes;
}

std::string WritePly(const std::vector<FusedPoint>& points) {
  const bool intensities = std::ranges::any_of(
      points, [](const FusedPoint& point) { return !std::isnan(point.intensity); });
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {}\n"
      "property float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      "property short lidar\nproperty short camera\n{}end_header\n",
      points.size(), intensities ? "property float intensity\n" : "");
  const size_t row_bytes = intensities ? 23 : 19;
  size_t end = bytes.size();
  bytes.resize(end + row_bytes * points.size());
  char* const out = bytes.data();
  const auto put = [&](const auto& value) {
    std::memcpy(out + end, &value, sizeof value);
    end += sizeof value;
  };
  for (const FusedPoint& point : points) {
    for (int axis = 0; axis < 3; ++axis) put(static_cast<float>(point.position_m[axis]));
    put(point.rgb);
    put(point.lidar);
    put(point.camera);
    if (intensities) put(point.intensity);
  }
  return bytes;
}

}  // namespace boresight
