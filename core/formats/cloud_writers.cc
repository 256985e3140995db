#include "core/formats/cloud_writers.h"

#include <fmt/format.h>

#include <bit>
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
  const bool rings = !cloud.rings.empty();
  std::string bytes = fmt::format(
      "VERSION 0.7\n{0}\nWIDTH {1}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {1}\nDATA binary\n",
      rings ? "FIELDS x y z ring\nSIZE 4 4 4 2\nTYPE F F F U\nCOUNT 1 1 1 1"
            : "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1",
      cloud.points.size());
  for (size_t i = 0; i < cloud.points.size(); ++i) {
    for (const double coordinate : cloud.points[i]) Append(bytes, static_cast<float>(coordinate));
    if (rings) Append(bytes, static_cast<uint16_t>(cloud.rings[i]));
  }
  return bytes;
}

std::string WritePly(const std::vector<FusedPoint>& points) {
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\nelement vertex {}\n"
      "property float x\nproperty float y\nproperty float z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      "property short lidar\nproperty short camera\nend_header\n",
      points.size());
  constexpr size_t kRowBytes = 19;
  size_t end = bytes.size();
  bytes.resize(end + kRowBytes * points.size());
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
  }
  return bytes;
}

}  // namespace boresight
