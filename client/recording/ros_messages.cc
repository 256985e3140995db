#include "client/recording/ros_messages.h"

#include <fmt/core.h>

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

Scan ReadScan(std::string_view bytes, std::string_view encoding) {
  return Read(bytes, encoding, [](Wire& wire) {
    wire.Header();
    std::array<float, 7> numbers;  // The last angle and two times are not needed.
    wire.Fill(numbers);
    Scan scan = {numbers[0], numbers[2], numbers[5], numbers[6], wire.List<float>()};
    wire.List<float>();
    wire.End();
    return scan;
  });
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
