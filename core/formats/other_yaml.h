#pragma once

// YAML that is no camera's calibration, and must not be taken for a damaged cloud.

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace boresight {

struct AutowareFrame {
  std::string parent;
  std::string child;
  std::array<double, 3> xyz_m;
  std::array<double, 3> rpy_rad;
};

// Those of a sensor_kit_calibration.yaml or sensors_calibration.yaml. None for any other file.
std::vector<AutowareFrame> ReadAutowareFrames(std::string_view bytes);

// Whether it is a small file of YAML or JSON keys.
bool IsYamlMapping(std::string_view bytes);

}  // namespace boresight
