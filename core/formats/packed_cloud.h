#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/source.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

size_t SizeOf(ScalarType type);
double ReadScalar(const char* bytes, ScalarType type, bool big_endian);

// Which of a file's fields or columns hold a point.
struct PointFields {
  std::array<size_t, 3> xyz = {0, 1, 2};
  std::optional<size_t> ring;
  double metres_per_unit = 1;

  // Whether a field is a coordinate or the ring, in which anything but a number is a fault.
  bool Needs(size_t field) const {
    return field == xyz[0] || field == xyz[1] || field == xyz[2] || field == ring;
  }

  // Adds the point whose i-th field is value(i), and its ring. CloudBuilder keeps more.
  template <typename Value>
  void AddTo(PointCloud& cloud, const Value& value) const {
    cloud.Add(metres_per_unit * Vector3(value(xyz[0]), value(xyz[1]), value(xyz[2])),
              ring ? std::optional<double>(value(*ring)) : std::nullopt);
  }
};

// Knows the names that tools give to coordinates and rings, in any letter case and with units.
std::optional<PointFields> FindPointFields(const std::vector<std::string>& names);

// The same, but throws InputError when a coordinate is missing.
PointFields RequirePointFields(const std::vector<std::string>& names);

[[noreturn]] void ThrowTruncated(size_t points_found, size_t points_declared);

// Throws InputError if a file has a CR before every LF, even in its binary data, as a copy in text
// mode leaves it.
void CheckNotCopiedAsText(std::string_view file, std::string_view data);

// These throw InputError.
PointCloud Unpack(const PackedCloud& packed);
PointCloud Unpack(const PackedScan& packed);

}  // namespace boresight
