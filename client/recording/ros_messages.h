#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "client/recording/frames.h"
#include "client/recording/recording.h"

// The ROS messages that calibration uses, as ROS 1 and as ROS 2 (CDR) serialize them. Their views
// point into the bytes that they were read from.
namespace boresight::recording {

enum class Kind { kOther, kCloud, kScan, kImage, kCompressedImage, kCameraInfo, kTransforms };

// kOther too if it is in an encoding that cannot be read.
Kind KindOf(const Topic& topic);

struct Cloud {
  struct Field {
    std::string_view name;
    uint32_t offset = 0;
    uint8_t datatype = 0;
  };
  uint32_t height = 0;
  uint32_t width = 0;
  std::vector<Field> fields;
  bool big_endian = false;
  uint32_t point_step = 0;
  uint32_t row_step = 0;  // Zero when rows are not padded.
  std::string_view data;
  std::shared_ptr<const std::string> storage = {};  // Of the data, if they are not the message's.
};

struct Scan {
  float angle_min_rad = 0;
  float angle_increment_rad = 0;
  float range_min_m = 0;
  float range_max_m = 0;
  std::vector<float> ranges_m;
  std::vector<float> intensities = {};  // One for each ray, or empty.
  float time_increment_s = 0;           // Zero if the driver gives none.
};

struct Image {
  uint32_t height = 0;
  uint32_t width = 0;
  std::string_view encoding;
  bool big_endian = false;
  uint32_t step = 0;
  std::string_view data;
};

struct CameraInfo {
  bool operator==(const CameraInfo&) const = default;

  uint32_t height = 0;
  uint32_t width = 0;
  std::string distortion_model;
  std::vector<double> d;
  std::array<double, 9> k = {};
  std::array<double, 9> r = {};
  std::array<double, 12> p = {};
  std::array<uint32_t, 2> binning = {};  // Along x and y, as are the next two.
  std::array<uint32_t, 2> roi_offset = {};
  std::array<uint32_t, 2> roi_size = {};
};

// Each throws ReadError.
Cloud ReadCloud(std::string_view bytes, std::string_view encoding);  // A PointCloud2.
Cloud ReadAnyCloud(const Topic& topic, std::string_view bytes);      // That, or Livox's CustomMsg.
Scan ReadScan(std::string_view bytes, std::string_view encoding);
Image ReadImage(std::string_view bytes, std::string_view encoding);
std::string_view ReadCompressedImage(std::string_view bytes, std::string_view encoding);  // A file.
CameraInfo ReadCameraInfo(std::string_view bytes, std::string_view encoding);
std::vector<Link> ReadTransforms(std::string_view bytes, std::string_view encoding);

// A scan's returns as points, with their intensities and times.
Cloud AsCloud(const Scan& scan);

// Of any of them but the transforms.
std::string ReadFrameId(std::string_view bytes, std::string_view encoding);

// The type of a CDR message that comes without one, if it is a cloud, a scan or an image.
std::string GuessType(std::string_view bytes);

}  // namespace boresight::recording
