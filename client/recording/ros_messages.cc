#include "client/recording/ros_messages.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <map>

#include "base/text.h"
#include "client/recording/wire.h"

namespace boresight::recording {
namespace {

template <typename Parse>
auto Read(std::string_view bytes, std::string_view encoding, const Parse& parse) {
  try {
    Wire wire(bytes, encoding);
    return parse(wire);
  } catch (const Damage& damage) {
    throw ReadError(
        fmt::format("a message cannot be read: {}. Copy or record it again.", damage.what()));
  }
}

// The values of sensor_msgs/PointField.
constexpr uint8_t kUint8Field = 2;
constexpr uint8_t kUint32Field = 6;
constexpr uint8_t kFloatField = 7;
constexpr uint8_t kDoubleField = 8;

template <typename Number>
void AppendNumber(std::string& data, Number number) {
  data.append(reinterpret_cast<const char*>(&number), sizeof number);
}

Cloud CloudOwning(std::string data, uint32_t point_step, std::vector<Cloud::Field> fields) {
  auto storage = std::make_shared<const std::string>(std::move(data));
  const std::string_view view = *storage;
  return {.height = 1,
          .width = static_cast<uint32_t>(view.size() / point_step),
          .fields = std::move(fields),
          .big_endian = std::endian::native == std::endian::big,
          .point_step = point_step,
          .row_step = 0,
          .data = view,
          .storage = std::move(storage)};
}

// Each generation of Livox's driver has the same message in a package of its own.
bool IsLivox(const Topic& topic) {
  return topic.type.starts_with("livox_") && topic.type.ends_with("/CustomMsg");
}

Cloud ReadLivox(Wire& wire) {
  wire.Header();
  wire.Get<uint64_t>();  // The time from which the points' offsets count.
  wire.Get<uint32_t>();  // The number of points, which their list repeats.
  std::array<uint8_t, 4> id_and_reserved;
  wire.Fill(id_and_reserved);
  std::string data;
  for (auto count = wire.Get<uint32_t>(); count > 0; --count) {
    AppendNumber(data, wire.Get<uint32_t>());
    for (int i = 0; i < 3; ++i) AppendNumber(data, wire.Get<float>());
    for (int i = 0; i < 3; ++i) AppendNumber(data, wire.Get<uint8_t>());
  }
  wire.End();
  return CloudOwning(std::move(data), 19,
                     {{"offset_time", 0, kUint32Field},
                      {"x", 4, kFloatField},
                      {"y", 8, kFloatField},
                      {"z", 12, kFloatField},
                      {"reflectivity", 16, kUint8Field},
                      {"tag", 17, kUint8Field},
                      {"line", 18, kUint8Field}});
}

}  // namespace

Kind KindOf(const Topic& topic) {
  static const std::map<std::string, Kind> kKinds = {
      {"sensor_msgs/PointCloud2", Kind::kCloud},
      {"sensor_msgs/LaserScan", Kind::kScan},
      {"sensor_msgs/Image", Kind::kImage},
      {"sensor_msgs/CompressedImage", Kind::kCompressedImage},
      {"sensor_msgs/CameraInfo", Kind::kCameraInfo},
      {"tf2_msgs/TFMessage", Kind::kTransforms},
      {"tf/tfMessage", Kind::kTransforms}};
  if (topic.encoding != "ros1" && topic.encoding != "cdr") return Kind::kOther;
  if (IsLivox(topic)) return Kind::kCloud;
  std::string type = topic.type;
  if (const size_t at = type.find("/msg/"); at != std::string::npos) type.erase(at, 4);
  const auto found = kKinds.find(type);
  return found == kKinds.end() ? Kind::kOther : found->second;
}

Cloud ReadCloud(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    wire.Header();
    Cloud cloud;
    cloud.height = wire.Get<uint32_t>();
    cloud.width = wire.Get<uint32_t>();
    for (auto count = wire.Get<uint32_t>(); count > 0; --count) {
      cloud.fields.push_back({wire.Text(), wire.Get<uint32_t>(), wire.Get<uint8_t>()});
      wire.Get<uint32_t>();  // Of a field that has several values, the first is taken.
    }
    cloud.big_endian = wire.Flag();
    cloud.point_step = wire.Get<uint32_t>();
    cloud.row_step = wire.Get<uint32_t>();
    cloud.data = wire.Data();
    wire.Flag();
    wire.End();
    // Some drivers leave a wrong row_step where it does not matter.
    if (cloud.height <= 1 ||
        cloud.data.size() / cloud.height == uint64_t{cloud.width} * cloud.point_step)
      cloud.row_step = 0;
    return cloud;
  });
}

Cloud ReadAnyCloud(const Topic& topic, std::string_view bytes) {
  return IsLivox(topic) ? Read(bytes, topic.encoding, ReadLivox) : ReadCloud(bytes, topic.encoding);
}

Scan ReadScan(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    wire.Header();
    std::array<float, 7> numbers;  // The last angle and the scan's period are not needed.
    wire.Fill(numbers);
    Scan scan = {numbers[0], numbers[2], numbers[5], numbers[6], wire.List<float>()};
    scan.intensities = wire.List<float>();
    if (scan.intensities.size() != scan.ranges_m.size()) scan.intensities.clear();
    if (std::isfinite(numbers[3])) scan.time_increment_s = numbers[3];
    wire.End();
    return scan;
  });
}

Cloud AsCloud(const Scan& scan) {
  const bool limited = std::isfinite(scan.range_max_m) && scan.range_max_m != 0;
  const float least_m = std::isfinite(scan.range_min_m) ? std::max(scan.range_min_m, 0.0F) : 0;
  std::string data;
  for (size_t i = 0; i < scan.ranges_m.size(); ++i) {
    const auto ray = static_cast<double>(i);
    const double angle_rad = scan.angle_min_rad + ray * scan.angle_increment_rad;
    const float stated_m = scan.ranges_m[i];
    const bool valid = stated_m >= least_m && (!limited || stated_m <= scan.range_max_m);
    const double range_m = valid ? stated_m : 0;
    AppendNumber(data, range_m * std::cos(angle_rad));
    AppendNumber(data, range_m * std::sin(angle_rad));
    AppendNumber(data, 0.0F);
    AppendNumber(data, scan.intensities.empty() ? 0.0F : scan.intensities[i]);
    AppendNumber(data, static_cast<float>(ray * scan.time_increment_s));
  }
  std::vector<Cloud::Field> fields = {
      {"x", 0, kDoubleField}, {"y", 8, kDoubleField}, {"z", 16, kFloatField}};
  if (!scan.intensities.empty()) fields.push_back({"intensity", 20, kFloatField});
  if (scan.time_increment_s != 0) fields.push_back({"time", 24, kFloatField});
  return CloudOwning(std::move(data), 28, std::move(fields));
}

Image ReadImage(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    wire.Header();
    const Image image = {wire.Get<uint32_t>(), wire.Get<uint32_t>(), wire.Text(),
                         wire.Flag(),          wire.Get<uint32_t>(), wire.Data()};
    wire.End();
    return image;
  });
}

std::string_view ReadCompressedImage(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    wire.Header();
    const std::string_view format = wire.Text();
    const std::string_view file = wire.Data();
    wire.End();
    if (!file.starts_with("\xFF\xD8\xFF") && !file.starts_with("\x89PNG")) {
      throw ReadError(
          fmt::format("an image of the format {} is no JPEG or PNG. Record one of those, or the "
                      "raw images.",
                      base::Quoted(format.substr(0, 80))));
    }
    return file;
  });
}

CameraInfo ReadCameraInfo(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    wire.Header();
    CameraInfo info;
    info.height = wire.Get<uint32_t>();
    info.width = wire.Get<uint32_t>();
    info.distortion_model = wire.Text();
    info.d = wire.List<double>();
    wire.Fill(info.k);
    wire.Fill(info.r);
    wire.Fill(info.p);
    wire.Fill(info.binning);
    wire.Fill(info.roi_offset);
    wire.Fill(info.roi_size);
    std::swap(info.roi_size[0], info.roi_size[1]);  // The height comes first.
    wire.Flag();
    wire.End();
    return info;
  });
}

std::vector<Link> ReadTransforms(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    std::vector<Link> links;
    for (auto count = wire.Get<uint32_t>(); count > 0; --count) {
      Link& link = links.emplace_back();
      link.parent = FrameName(wire.Header());
      link.child = FrameName(wire.Text());
      wire.Fill(link.parent_from_child.translation_m);
      wire.Fill(link.parent_from_child.rotation);
    }
    wire.End();
    return links;
  });
}

std::string ReadFrameId(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) { return FrameName(wire.Header()); });
}

std::string GuessType(std::string_view bytes) {
  const auto reads_as = [&](const auto& read) {
    try {
      read(bytes, "cdr");
      return true;
    } catch (const ReadError&) {
      return false;
    }
  };
  if (reads_as(ReadCompressedImage)) return "sensor_msgs/msg/CompressedImage";
  if (reads_as(ReadCloud)) return "sensor_msgs/msg/PointCloud2";
  if (reads_as(ReadImage)) return "sensor_msgs/msg/Image";
  if (reads_as(ReadScan)) return "sensor_msgs/msg/LaserScan";
  throw ReadError(
      "it is not a serialized cloud, scan or image. Name the recording that it is from.");
}

}  // namespace boresight::recording
