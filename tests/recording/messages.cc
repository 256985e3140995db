#include "tests/recording/messages.h"

#include <algorithm>
#include <cstring>

namespace boresight::test {
namespace {

class Writer {
 public:
  explicit Writer(Encoding encoding) : encoding_(encoding) {
    if (cdr()) bytes = {0, encoding == Encoding::kCdr ? '\1' : '\0', 0, 0};
  }

  template <typename... Numbers>
  void Put(Numbers... numbers) {
    for (std::string number : {LittleEndian(numbers)...}) {
      if (encoding_ == Encoding::kCdrBigEndian) std::ranges::reverse(number);
      while (cdr() && (bytes.size() - 4) % number.size() != 0) bytes += '\0';
      bytes += number;
    }
  }

  void All(const auto& numbers) {
    for (const auto number : numbers) Put(number);
  }

  void List(const auto& numbers) {
    Put(static_cast<uint32_t>(numbers.size()));
    All(numbers);
  }

  void Data(std::string_view data) {
    Put(static_cast<uint32_t>(data.size()));
    bytes += data;
  }

  void Text(std::string_view text) { Data(std::string(text) + std::string(cdr() ? 1 : 0, '\0')); }

  // The stamp is by a clock of the sensor's own, which has not been set.
  void Header(std::string_view frame) {
    if (!cdr()) Put(7U);
    Put(12U, 345U);
    Text(frame);
  }

  std::string bytes;

 private:
  bool cdr() const { return encoding_ != Encoding::kRos1; }

  Encoding encoding_;
};

}  // namespace

RosMessage Driver::Points(const std::vector<std::array<float, 3>>& points_m,
                          const std::vector<int>& rings) const {
  constexpr uint32_t kStep = 32;
  std::vector<recording::Cloud::Field> fields = {
      {"intensity", 16, 7}, {"x", 0, 7}, {"y", 4, 7}, {"z", 8, 7}};
  if (!rings.empty()) fields.push_back({"ring", 20, 4});
  std::string data(kStep * points_m.size(), '\0');
  for (size_t i = 0; i < points_m.size(); ++i) {
    std::memcpy(&data[kStep * i], points_m[i].data(), sizeof(points_m[i]));
    if (!rings.empty()) data[kStep * i + 20] = static_cast<char>(rings[i]);
  }
  Writer out(encoding);
  out.Header(frame);
  out.Put(1U, static_cast<uint32_t>(points_m.size()), static_cast<uint32_t>(fields.size()));
  for (const auto& field : fields) {
    out.Text(field.name);
    out.Put(field.offset, field.datatype, 1U);
  }
  out.Put(false, kStep, static_cast<uint32_t>(data.size()));
  out.Data(data);
  out.Put(true);
  return {"sensor_msgs/PointCloud2", out.bytes};
}

RosMessage Driver::Livox(const std::vector<std::array<float, 3>>& points_m) const {
  const auto count = static_cast<uint32_t>(points_m.size());
  Writer out(encoding);
  out.Header(frame);
  out.Put(uint64_t{1'700'000'000'000'000'000}, count);
  out.All(std::array<uint8_t, 4>{192, 0, 0, 0});
  out.Put(count);
  for (uint32_t i = 0; i < count; ++i) {
    out.Put(1'000'000 * i);
    out.All(points_m[i]);
    out.Put(static_cast<uint8_t>(100 + i), uint8_t{16}, static_cast<uint8_t>(i));
  }
  return {"livox_ros_driver2/CustomMsg", out.bytes};
}

RosMessage Driver::Scan(const recording::Scan& scan) const {
  Writer out(encoding);
  out.Header(frame);
  out.Put(scan.angle_min_rad, 3.0F, scan.angle_increment_rad, 1e-4F, 0.1F, scan.range_min_m,
          scan.range_max_m);
  out.List(scan.ranges_m);
  out.List(scan.intensities);
  return {"sensor_msgs/LaserScan", out.bytes};
}

RosMessage Driver::Image(const recording::Image& image) const {
  Writer out(encoding);
  out.Header(frame);
  out.Put(image.height, image.width);
  out.Text(image.encoding);
  out.Put(image.big_endian, image.step);
  out.Data(image.data);
  return {"sensor_msgs/Image", out.bytes};
}

RosMessage Driver::Compressed(std::string_view file, std::string_view format) const {
  Writer out(encoding);
  out.Header(frame);
  out.Text(format);
  out.Data(file);
  return {"sensor_msgs/CompressedImage", out.bytes};
}

RosMessage Driver::Info(const recording::CameraInfo& info) const {
  Writer out(encoding);
  out.Header(frame);
  out.Put(info.height, info.width);
  out.Text(info.distortion_model);
  out.List(info.d);
  out.All(info.k);
  out.All(info.r);
  out.All(info.p);
  out.All(info.binning);
  out.All(info.roi_offset);
  out.Put(info.roi_size[1], info.roi_size[0], false);
  return {"sensor_msgs/CameraInfo", out.bytes};
}

RosMessage Driver::Transforms(const std::vector<recording::Link>& links) const {
  Writer out(encoding);
  out.Put(static_cast<uint32_t>(links.size()));
  for (const recording::Link& link : links) {
    out.Header(link.parent);
    out.Text(link.child);
    out.All(link.parent_from_child.translation_m);
    out.All(link.parent_from_child.rotation);
  }
  return {"tf2_msgs/TFMessage", out.bytes};
}

}  // namespace boresight::test
