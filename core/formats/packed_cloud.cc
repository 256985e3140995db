#include "core/formats/packed_cloud.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "core/formats/cloud_builder.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

template <typename Scalar>
double Read(const char* bytes, bool big_endian) {
  std::array<char, sizeof(Scalar)> copy;
  std::memcpy(copy.data(), bytes, copy.size());
  if (big_endian != (std::endian::native == std::endian::big)) std::ranges::reverse(copy);
  return static_cast<double>(std::bit_cast<Scalar>(copy));
}

}  // namespace

size_t SizeOf(ScalarType type) {
  static constexpr std::array<size_t, 10> kSizes = {1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
  const size_t index = static_cast<size_t>(type) - 1;
  if (index >= kSizes.size()) throw InputError("a field has no known datatype; set one");
  return kSizes[index];
}

double ReadScalar(const char* bytes, ScalarType type, bool big_endian) {
  // Nearly every field is a float, which is worth reading without an indirect call.
  if (type == ScalarType::kFloat32) return Read<float>(bytes, big_endian);
  static constexpr std::array kReaders = {
      Read<int8_t>,   Read<uint8_t>, Read<int16_t>, Read<uint16_t>, Read<int32_t>,
      Read<uint32_t>, Read<float>,   Read<double>,  Read<int64_t>,  Read<uint64_t>};
  return kReaders.at(static_cast<size_t>(type) - 1)(bytes, big_endian);
}

std::optional<PointFields> FindPointFields(const std::vector<std::string>& names) {
  struct Spelling {
    std::array<std::string_view, 3> xyz;
    double metres_per_unit;
  };
  static constexpr std::array<Spelling, 10> kSpellings = {
      {{{"x", "y", "z"}, 1},
       {{"xm", "ym", "zm"}, 1},
       {{"xmetres", "ymetres", "zmetres"}, 1},
       {{"xmeters", "ymeters", "zmeters"}, 1},
       {{"xft", "yft", "zft"}, 0.3048},
       {{"xin", "yin", "zin"}, 0.0254},
       {{"xcm", "ycm", "zcm"}, 0.01},
       {{"xmm", "ymm", "zmm"}, 0.001},
       {{"points0", "points1", "points2"}, 1},                // ParaView.
       {{"pointsmxyz0", "pointsmxyz1", "pointsmxyz2"}, 1}}};  // VeloView.

  std::vector<std::string> plain;
  std::ranges::transform(names, std::back_inserter(plain), LettersAndDigits);
  const auto find = [&](std::string_view name) -> size_t {
    return std::ranges::find(plain, name) - plain.begin();
  };
  for (const auto& [xyz, metres_per_unit] : kSpellings) {
    PointFields fields{{find(xyz[0]), find(xyz[1]), find(xyz[2])}, std::nullopt, metres_per_unit};
    if (std::ranges::max(fields.xyz) == plain.size()) continue;
    fields.ring = FindReturnFields(names).ring;
    return fields;
  }
  return std::nullopt;
}

PointFields RequirePointFields(const std::vector<std::string>& names) {
  if (const auto fields = FindPointFields(names)) return *fields;
  throw InputError(fmt::format("its fields are '{}'; a cloud needs x, y and z",
                               Excerpt(fmt::to_string(fmt::join(names, " ")))));
}

void ThrowTruncated(size_t points_found, size_t points_declared) {
  throw InputError(
      fmt::format("it is truncated: it holds {} of the {} points that it declares; copy or export "
                  "it again",
                  points_found, points_declared));
}

void CheckNotCopiedAsText(std::string_view file, std::string_view data) {
  for (size_t at = file.find('\n'); at != std::string_view::npos; at = file.find('\n', at + 1)) {
    if (at == 0 || file[at - 1] != '\r') return;
  }
  // Some tools end a file with a line end.
  if (data.find('\n') < data.size() - 1) {
    throw InputError(
        "its binary data have had their line ends converted, as if they were text; copy it again "
        "in binary mode");
  }
}

PointCloud Unpack(const PackedCloud& packed) {
  std::vector<std::string> names;
  std::vector<ScalarType> types;
  for (const PackedCloud::Field& field : packed.fields) {
    names.push_back(field.name);
    types.push_back(field.type);
    if (field.offset + SizeOf(field.type) > packed.point_step) {
      throw InputError(fmt::format("field '{}' ends past the point's {} bytes; correct point_step",
                                   Excerpt(field.name), packed.point_step));
    }
  }
  const PointFields fields = RequirePointFields(names);
  const size_t count = size_t{packed.width} * packed.height;
  if (count == 0) return {};
  const size_t row_size = size_t{packed.width} * packed.point_step;
  // Drivers of unorganised clouds often leave row_step wrong, where nothing depends on it.
  const size_t row_step = packed.row_step == 0 || packed.height == 1 ? row_size : packed.row_step;
  if (row_step < row_size) throw InputError("row_step is less than width times point_step");
  if (packed.data.size() < row_size ||
      (packed.data.size() - row_size) / row_step + 1 < packed.height) {
    ThrowTruncated(std::min(packed.data.size() / packed.point_step, count - 1), count);
  }

  CloudBuilder cloud(FindReturnFields(names, types), count);
  for (size_t row = 0; row < packed.height; ++row) {
    for (size_t column = 0; column < packed.width; ++column) {
      const char* point = &packed.data[row * row_step + column * packed.point_step];
      cloud.Add(fields, [&](size_t i) {
        return ReadScalar(point + packed.fields[i].offset, packed.fields[i].type,
                          packed.big_endian);
      });
    }
  }
  return std::move(cloud).Finish();
}

PointCloud Unpack(const PackedScan& packed) {
  if (!std::isfinite(packed.angle_min_rad) || !std::isnormal(packed.angle_increment_rad)) {
    throw InputError("the scan's first angle and its increment must be set, in radians");
  }
  PointCloud cloud;
  for (size_t i = 0; i < packed.ranges_m.size(); ++i) {
    const double range = packed.ranges_m[i];
    const double angle = packed.angle_min_rad + static_cast<double>(i) * packed.angle_increment_rad;
    const bool valid = range >= std::max(packed.range_min_m, 0.0) &&
                       (packed.range_max_m == 0 || range <= packed.range_max_m);
    cloud.Add((valid ? range : 0) * Vector3(std::cos(angle), std::sin(angle), 0));
  }
  return cloud;
}

}  // namespace boresight
