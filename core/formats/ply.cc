#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/formats/cloud_builder.h"
#include "core/formats/cloud_readers.h"
#include "core/formats/packed_cloud.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

struct Property {
  std::string name;
  ScalarType type;
  std::optional<ScalarType> length_type;  // Set for a list.
};

struct Element {
  std::string name;
  size_t count = 0;
  std::vector<Property> properties;
};

struct PlyHeader {
  std::string format;
  std::vector<Element> elements;
};

ScalarType ParsePlyType(std::string_view name) {
  using enum ScalarType;
  static const std::map<std::string_view, ScalarType> types = {
      {"char", kInt8},     {"int8", kInt8},       {"uchar", kUint8},    {"uint8", kUint8},
      {"short", kInt16},   {"int16", kInt16},     {"ushort", kUint16},  {"uint16", kUint16},
      {"int", kInt32},     {"int32", kInt32},     {"uint", kUint32},    {"uint32", kUint32},
      {"float", kFloat32}, {"float32", kFloat32}, {"double", kFloat64}, {"float64", kFloat64},
      {"int64", kInt64},   {"uint64", kUint64}};
  const auto found = types.find(name);
  if (found != types.end()) return found->second;
  throw InputError(
      fmt::format("its header has the unknown type '{}'; export it again", Excerpt(name)));
}

PlyHeader ReadPlyHeader(LineReader& lines) {
  PlyHeader header;
  while (const auto line = lines.Next()) {
    const std::vector<std::string_view> words = SplitWords(*line);
    if (words.empty()) continue;
    if (words[0] == "end_header") return header;
    if (words[0] == "format" && words.size() > 1) {
      header.format = words[1];
    } else if (words[0] == "element" && words.size() == 3) {
      header.elements.push_back(
          {Lowercase(words[1]), ParseCount(words[2], "an element's size"), {}});
    } else if (words[0] == "property" && words.size() > 2 && !header.elements.empty()) {
      const bool list = words[1] == "list" && words.size() > 4;
      header.elements.back().properties.push_back(
          {std::string(words[list ? 4 : 2]), ParsePlyType(words[list ? 3 : 1]),
           list ? std::optional(ParsePlyType(words[2])) : std::nullopt});
    }
  }
  throw InputError("it is truncated: its header has no end_header line; copy it again");
}

// The values after the header, one by one.
class PlyBody {
 public:
  PlyBody(std::string_view data, const std::string& format)
      : data_(data),
        rest_(data),
        ascii_(format == "ascii"),
        big_endian_(format == "binary_big_endian") {
    if (!ascii_ && !big_endian_ && format != "binary_little_endian") {
      throw InputError(fmt::format("its format '{}' is unknown; export it again", Excerpt(format)));
    }
  }

  // Fills in one value for each property (for a list, its length). False when the data run out.
  bool ReadRow(const Element& element, std::vector<double>& row) {
    row.clear();
    if (ascii_) {
      LineReader lines(Trim(rest_));
      data_ = lines.Next().value_or("");
      rest_ = lines.rest();
    }
    const std::string_view line = data_;
    const bool whole = ReadValues(element, row);
    if (ascii_ && (whole ? !Trim(data_).empty() : !rest_.empty())) {
      throw InputError(fmt::format(
          "the row '{}' does not have the properties that the header lists; export it again",
          Excerpt(line)));
    }
    return whole;
  }

 private:
  bool ReadValues(const Element& element, std::vector<double>& row) {
    for (const Property& property : element.properties) {
      const auto value = Next(property.length_type.value_or(property.type));
      if (!value) return false;
      row.push_back(*value);
      for (size_t i = 0; property.length_type && static_cast<double>(i) < *value; ++i) {
        if (!Next(property.type)) return false;
      }
    }
    return true;
  }

  std::optional<double> Next(ScalarType type) {
    if (ascii_) data_ = Trim(data_);
    const size_t size =
        ascii_ ? std::min(data_.find_first_of(" \t\r\n"), data_.size()) : SizeOf(type);
    if (size == 0 || size > data_.size()) return std::nullopt;
    const std::string_view value = data_.substr(0, size);
    data_.remove_prefix(size);
    if (!ascii_) return ReadScalar(&value.front(), type, big_endian_);
    if (const auto number = ParseNumber(value)) return number;
    throw InputError(fmt::format("it has '{}' for a number; export it again", Excerpt(value)));
  }

  std::string_view data_;  // In ascii, only the current row.
  std::string_view rest_;  // In ascii, the rows after it.
  bool ascii_;
  bool big_endian_;
};

PointCloud ReadVertices(const Element& element, PlyBody& body) {
  std::vector<std::string> names;
  std::vector<ScalarType> types;
  for (const Property& property : element.properties) {
    names.push_back(property.name);
    types.push_back(property.type);
  }
  const PointFields fields = RequirePointFields(names);
  CloudBuilder cloud(FindReturnFields(names, types));
  std::vector<double> row;
  for (size_t i = 0; i < element.count; ++i) {
    if (!body.ReadRow(element, row)) ThrowTruncated(i, element.count);
    cloud.Add(fields, [&](size_t property) { return row[property]; });
  }
  return std::move(cloud).Finish();
}

// PCL writes the sensor's pose in the points' frame as an element named camera.
void ReadPlyViewpoint(const Element& camera, const std::vector<double>& row, PointCloud& cloud) {
  const auto value = [&](std::string_view name, double otherwise) {
    const auto found = std::ranges::find(camera.properties, name, &Property::name);
    return found == camera.properties.end() ? otherwise : row[found - camera.properties.begin()];
  };
  cloud.viewpoint_m = {value("view_px", 0), value("view_py", 0), value("view_pz", 0)};
  if (!(cloud.viewpoint_m.array().abs() < 1e30).all()) {
    throw InputError("its camera element's position is not finite; export it again");
  }
  const double trace = value("x_axisx", 1) + value("y_axisy", 1) + value("z_axisz", 1);
  cloud.viewpoint_is_turned = trace < 3 - 1e-6;
}

}  // namespace

PointCloud ReadPly(std::string_view bytes) {
  LineReader lines(bytes);
  const PlyHeader header = ReadPlyHeader(lines);
  PlyBody body(lines.rest(), header.format);
  if (header.format != "ascii") CheckNotCopiedAsText(bytes, lines.rest());
  const auto end = header.elements.end();
  const auto vertices = std::ranges::find(header.elements, "vertex", &Element::name);
  if (vertices == end) throw InputError("it has no vertex element; export it as a point cloud");
  // Several cameras are a reconstruction's, and none of them is the rays' origin.
  const auto camera = std::ranges::find_if(header.elements, [](const Element& element) {
    return element.name == "camera" && element.count == 1;
  });
  const auto last = camera == end ? vertices : std::max(vertices, camera);

  PointCloud cloud;
  std::vector<double> row;
  std::vector<double> camera_row;
  for (auto element = header.elements.begin(); element <= last; ++element) {
    if (element == vertices) {
      cloud = ReadVertices(*element, body);
      continue;
    }
    for (size_t i = 0; i < element->count && !element->properties.empty(); ++i) {
      if (body.ReadRow(*element, element == camera ? camera_row : row)) continue;
      throw InputError(fmt::format("it is truncated before its {}; copy or export it again",
                                   element < vertices ? "vertices" : "camera element"));
    }
  }
  if (camera != end) ReadPlyViewpoint(*camera, camera_row, cloud);
  return cloud;
}

}  // namespace boresight
