#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "client/exchange/import.h"
#include "tests/support/protos.h"
#include "tests/support/temp_dir.h"

namespace boresight::exchange {

inline constexpr v1::SensorKind kLidar = v1::SENSOR_KIND_LIDAR;
inline constexpr v1::SensorKind kCamera = v1::SENSOR_KIND_CAMERA;
inline constexpr double kQuarter = 1.5707963267948966;
inline constexpr const char* kOpticalOrigin = "rpy='-1.5707963267948966 0 -1.5707963267948966'";

inline std::string FixedJoint(const std::string& parent, const std::string& child,
                              const std::string& origin) {
  return fmt::format(
      "<joint name='to_{1}' type='fixed'><parent link='{0}'/><child link='{1}'/>{2}</joint>\n",
      parent, child, origin.empty() ? "" : "<origin " + origin + "/>");
}

inline std::string Robot(const std::string& content) {
  return "<robot name='van' xmlns:xacro='http://ros.org/wiki/xacro'>\n" + content + "</robot>\n";
}

inline std::string KitLines(const std::string& child, const XyzRpy& n) {
  return fmt::format(
      "  {}:\n    x: {}\n    y: {}\n    z: {}\n    roll: {}\n    pitch: {}\n    yaw: {}\n", child,
      n[0], n[1], n[2], n[3], n[4], n[5]);
}

inline testing::AssertionResult IsAt(const Transform& found, const Transform& expected) {
  if (DistanceM(found, expected) < 1e-7 && AngleRad(found, expected) < 1e-7)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << testing::PrintToString(ToSix(found)) << " is not "
                                     << testing::PrintToString(ToSix(expected));
}

inline auto Refused(const std::string& text) {
  return test::FailsWith(v1::ERROR_REASON_INVALID_INPUT, text);
}

class ExchangeFiles : public testing::Test {
 protected:
  Imported Read(const fs::path& path) const { return ReadImport(Locate(path, ""), options, known); }

  static const v1::Sensor& SensorOf(const Imported& imported, const std::string& name) {
    const auto& sensors = imported.file.rig.sensors();
    const auto found = std::ranges::find(sensors, name, &v1::Sensor::name);
    if (found == sensors.end()) throw std::runtime_error("there is no sensor " + name);
    return *found;
  }

  static Transform PoseOf(const Imported& imported, const std::string& name) {
    return client::ToTransform(SensorOf(imported, name).nominal_rig_from_sensor());
  }

  // A kit with a LiDAR, a camera and a receiver, whose xacro is not there.
  fs::path WriteKit() const {
    dir.Write("kit/config/sensors_calibration.yaml",
              "base_link:\n" + KitLines("sensor_kit_base_link", {1, 0, 2, 0, 0, 0}));
    return dir.Write("kit/config/sensor_kit_calibration.yaml",
                     "sensor_kit_base_link:  # Measured by hand.\n" +
                         KitLines("camera0/camera_link", {0.5, 0, -0.25, 0, 0, 0}) +
                         KitLines("top_base_link", {0, 0, 0, 0, 0, 1}) +
                         KitLines("gnss_link", {-0.1, 0, 0, 0, 0, 0}));
  }

  test::TempDir dir;
  ImportOptions options;
  v1::Rig known;
};

}  // namespace boresight::exchange
