#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "client/recording/ros_messages.h"

// Serializes ROS messages, as a driver would.
namespace boresight::test {

enum class Encoding { kRos1, kCdr, kCdrBigEndian };

struct RosMessage {
  std::string type;  // As ROS 1 names it.
  std::string bytes;
};

struct Driver {
  Encoding encoding = Encoding::kRos1;
  std::string frame = "sensor";

  // Each point has 32 bytes, with padding round its intensity and any ring.
  RosMessage Points(const std::vector<std::array<float, 3>>& points_m,
                    const std::vector<int>& rings = {}) const;
  // The points are a millisecond apart, and their lines and reflectivities count from 0 and 100.
  RosMessage Livox(const std::vector<std::array<float, 3>>& points_m) const;
  RosMessage Scan(const recording::Scan& scan) const;
  RosMessage Image(const recording::Image& image) const;
  RosMessage Compressed(std::string_view file, std::string_view format = "jpeg") const;
  RosMessage Info(const recording::CameraInfo& info) const;
  RosMessage Transforms(const std::vector<recording::Link>& links) const;

  std::string_view name() const { return encoding == Encoding::kRos1 ? "ros1" : "cdr"; }
};

template <typename Number>
std::string LittleEndian(Number number) {
  const auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(number);
  return {bytes.begin(), bytes.end()};
}

}  // namespace boresight::test
