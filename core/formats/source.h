#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

namespace boresight {

// A whole file. Its format is detected from its content, or from its name if it has no header.
struct FileBytes {
  std::string bytes;
};

// The first eight have the values of sensor_msgs/PointField.
enum class ScalarType {
  kInt8 = 1,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kFloat32,
  kFloat64,
  kInt64,
  kUint64
};

// Laid out like sensor_msgs/PointCloud2.
struct PackedCloud {
  struct Field {
    std::string name;
    uint32_t offset = 0;
    ScalarType type = ScalarType::kFloat32;
  };
  uint32_t width = 0;
  uint32_t height = 1;
  std::vector<Field> fields;
  bool big_endian = false;
  uint32_t point_step = 0;
  uint32_t row_step = 0;  // Zero when rows are not padded.
  std::string data;
};

// Laid out like sensor_msgs/LaserScan.
struct PackedScan {
  double angle_min_rad = 0;
  double angle_increment_rad = 0;
  double range_min_m = 0;
  double range_max_m = 0;  // Zero for no limit.
  std::vector<float> ranges_m;
};

// Laid out like sensor_msgs/Image.
struct PackedImage {
  uint32_t width = 0;
  uint32_t height = 0;
  std::string encoding;  // One of ROS's names, such as mono8, bgr8 or bayer_rggb16.
  bool big_endian = false;
  uint32_t step = 0;  // Bytes in a row; zero when rows are not padded.
  std::string data;
};

using Payload = std::variant<FileBytes, PackedCloud, PackedScan, PackedImage>;

// One input of a job. It is loaded when needed, perhaps more than once, so that a job's memory
// does not grow with its shots.
struct Source {
  std::string name;  // What messages call it: usually the path in the job file.
  std::function<Payload()> load;
};

}  // namespace boresight
