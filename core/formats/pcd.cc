#include <fmt/format.h>
#include <lzf.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>

#include "core/formats/cloud_builder.h"
#include "core/formats/cloud_readers.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

struct PcdHeader {
  PackedCloud layout;           // Without its data.
  std::vector<size_t> columns;  // Of each field's first value in an ascii row, then the row's end.
  Vector3 viewpoint_m = Vector3::Zero();
  bool viewpoint_is_turned = false;
  std::string encoding;
};

ScalarType ParsePcdType(std::string_view letter, std::string_view size) {
  using enum ScalarType;
  static const std::map<std::string, ScalarType> types = {
      {"i1", kInt8},   {"u1", kUint8}, {"i2", kInt16},  {"u2", kUint16},  {"i4", kInt32},
      {"u4", kUint32}, {"i8", kInt64}, {"u8", kUint64}, {"f4", kFloat32}, {"f8", kFloat64}};
  const auto found = types.find(Lowercase(letter) + std::string(size));
  if (found != types.end()) return found->second;
  throw InputError(fmt::format("its header has the unknown TYPE {} with SIZE {}; export it again",
                               Excerpt(letter), Excerpt(size)));
}

// The sensor's pose in the points' frame: tx ty tz qw qx qy qz.
void ReadViewpoint(const std::vector<std::string_view>& words, PcdHeader& header) {
  std::array<double, 7> pose = {};
  for (size_t i = 0; i < std::min(words.size(), pose.size()); ++i) {
    pose[i] = ParseNumber(words[i]).value_or(NAN);
    if (std::abs(pose[i]) < 1e30) continue;
    throw InputError(fmt::format("its VIEWPOINT has '{}' for a number; correct or remove that line",
                                 Excerpt(words[i])));
  }
  header.viewpoint_m = {pose[0], pose[1], pose[2]};
  header.viewpoint_is_turned = std::hypot(pose[4], pose[5], pose[6]) > 1e-5;
}

PcdHeader ReadPcdHeader(LineReader& lines) {
  std::map<std::string, std::vector<std::string_view>> entries;
  while (!entries.contains("data")) {
    const auto line = lines.Next();
    if (!line) throw InputError("it is truncated: its header has no DATA line; copy it again");
    const std::vector<std::string_view> words = SplitWords(*line);
    if (words.size() > 1) entries[Lowercase(words[0])].assign(words.begin() + 1, words.end());
  }
  const auto& names = entries[entries.contains("columns") ? "columns" : "fields"];
  const auto& sizes = entries["size"];
  const auto& types = entries["type"];
  const auto& counts = entries.try_emplace("count", names.size(), "1").first->second;
  if (sizes.size() != names.size() || types.size() != names.size() ||
      counts.size() != names.size()) {
    throw InputError("FIELDS, SIZE, TYPE and COUNT differ in length; export it again");
  }

  PcdHeader header{.layout = {}, .columns = {0}, .encoding = Lowercase(entries["data"][0])};
  for (size_t i = 0; i < names.size(); ++i) {
    const ScalarType type = ParsePcdType(types[i], sizes[i]);
    const size_t count = ParseCount(counts[i], "COUNT");
    const size_t end = header.layout.point_step + count * SizeOf(type);
    if (end > 1 << 24) throw InputError("its COUNT line is damaged; export it again");
    if (count == 0) continue;
    header.layout.fields.push_back({std::string(names[i]), header.layout.point_step, type});
    header.layout.point_step = end;
    header.columns.push_back(header.columns.back() + count);
  }
  if (entries.contains("points")) {
    header.layout.width = ParseCount(entries["points"][0], "POINTS");
  } else if (entries.contains("width")) {
    header.layout.width = ParseCount(entries["width"][0], "WIDTH");
    if (entries.contains("height"))
      header.layout.height = ParseCount(entries["height"][0], "HEIGHT");
  } else {
    throw InputError("its header has neither POINTS nor WIDTH; export it again");
  }
  ReadViewpoint(entries["viewpoint"], header);
  return header;
}

size_t PointCount(const PackedCloud& layout) { return size_t{layout.width} * layout.height; }

PointCloud ReadAscii(const PcdHeader& header, LineReader& lines) {
  std::vector<std::string> names;
  std::vector<ScalarType> types;
  for (const PackedCloud::Field& field : header.layout.fields) {
    names.push_back(field.name);
    types.push_back(field.type);
  }
  const PointFields fields = RequirePointFields(names);
  const size_t declared = PointCount(header.layout);
  CloudBuilder cloud(FindReturnFields(names, types));
  size_t found = 0;
  while (const auto line = lines.Next()) {
    const std::vector<std::string_view> words = SplitWords(*line);
    if (words.empty() || words[0].starts_with('#')) continue;
    if (words.size() < header.columns.back() && lines.rest().empty()) break;
    cloud.Add(fields, [&](size_t i) {
      const auto value = words.size() == header.columns.back()
                             ? ParseNumber(words[header.columns[i]])
                             : std::nullopt;
      if (value) return *value;
      if (words.size() == header.columns.back() && !fields.Needs(i)) return double{NAN};
      throw InputError(fmt::format("line {} is not {} numbers: '{}'; export the file again",
                                   lines.number(), header.columns.back(), Excerpt(*line)));
    });
    ++found;
  }
  if (found < declared) ThrowTruncated(found, declared);
  return std::move(cloud).Finish();
}

// The data are two sizes and an LZF stream, which holds all of one field, then all of the next.
std::string Decompress(const PackedCloud& layout, std::string_view body) {
  const size_t count = PointCount(layout);
  if (count == 0) return {};
  const auto size_at = [&](size_t at) {
    return static_cast<size_t>(ReadScalar(&body[at], ScalarType::kUint32, false));
  };
  if (body.size() < 8 || body.size() - 8 < size_at(0)) {
    throw InputError("it is truncated: its compressed data end early; copy or export it again");
  }
  constexpr size_t kBestRatio = 88;  // LZF codes at most 264 bytes in 3.
  const size_t size = size_at(4);
  std::string by_field(size <= kBestRatio * size_at(0) ? size : 0, '\0');
  if (layout.point_step == 0 || count > size || by_field.size() != count * layout.point_step ||
      lzf_decompress(body.data() + 8, size_at(0), by_field.data(), size) != size) {
    throw InputError("its compressed data are damaged; copy or export it again");
  }
  std::string by_point(size, '\0');
  for (size_t i = 0; i < layout.fields.size(); ++i) {
    const size_t offset = layout.fields[i].offset;
    const size_t width =
        (i + 1 < layout.fields.size() ? layout.fields[i + 1].offset : layout.point_step) - offset;
    for (size_t point = 0; point < count; ++point) {
      std::memcpy(&by_point[point * layout.point_step + offset],
                  &by_field[offset * count + point * width], width);
    }
  }
  return by_point;
}

}  // namespace

PointCloud ReadPcd(std::string_view bytes) {
  LineReader lines(bytes);
  PcdHeader header = ReadPcdHeader(lines);
  if (header.encoding != "ascii") CheckNotCopiedAsText(bytes, lines.rest());
  PointCloud cloud;
  if (header.encoding == "ascii") {
    cloud = ReadAscii(header, lines);
  } else if (header.encoding == "binary") {
    header.layout.data = lines.rest();
    cloud = Unpack(header.layout);
  } else if (header.encoding == "binary_compressed") {
    header.layout.data = Decompress(header.layout, lines.rest());
    cloud = Unpack(header.layout);
  } else {
    throw InputError(fmt::format("its DATA is '{}'; save it as ascii, binary or binary_compressed",
                                 Excerpt(header.encoding)));
  }
  cloud.viewpoint_m = header.viewpoint_m;
  cloud.viewpoint_is_turned = header.viewpoint_is_turned;
  return cloud;
}

}  // namespace boresight
