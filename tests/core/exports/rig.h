#pragma once

#include <gmock/gmock.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "core/exports/exports.h"
#include "tests/core/matchers.h"

namespace boresight::exports {

// A rig with no symmetry. Against `roof`, `side` has the pose (1, 2, 3), (0.1, -0.2, 0.3).
class Exports : public testing::Test {
 protected:
  Export Written(std::string_view format, Frame frame = Frame::kReference) const {
    return Write(rig, format, frame);
  }
  std::string Text(std::string_view format, Frame frame = Frame::kReference) const {
    return Written(format, frame).files.at(0).text;
  }

  Sensor& Named(const std::string& name) {
    return *std::ranges::find(rig.sensors, name, &Sensor::name);
  }
  Pose Truth(const std::string& name, Frame frame = Frame::kReference) {
    const Pose& pose = Named(name).reference_from_sensor;
    return frame == Frame::kBody ? rig.body->reference_from_body.inverse() * pose : pose;
  }

  void MakeReference(const std::string& name) {
    const Pose new_from_old = Truth(name).inverse();
    for (Sensor& sensor : rig.sensors)
      sensor.reference_from_sensor = new_from_old * sensor.reference_from_sensor;
    rig.body->reference_from_body = new_from_old * rig.body->reference_from_body;
    rig.reference = name;
  }

  // `roof` has a housing, `front` an optical frame, and `left` only a frame with x forward.
  void Describe() {
    const Pose foot_from_points(Eigen::Translation3d(0, 0, 0.0908));
    rig.description = Description{
        "base_link",
        {{"roof",
          {{"velodyne_top"},
           NamedFrame{"velodyne_top_base_link", foot_from_points},
           base_from_roof}},
         {"front",
          {{"camera0/camera_optical_link"}, NamedFrame{"camera0/camera_link", link_from_optical}}},
         {"left", {{"left_link", link_from_optical}}}}};
  }

  static testing::AssertionResult Same(const Pose& read, const Pose& truth) {
    return PoseNear(read, truth, 1e-10, 1e-8);
  }

  static Pose FromXyzw(const Vector3& t, double x, double y, double z, double w) {
    return MakePose(Eigen::Quaterniond(w, x, y, z).toRotationMatrix(), t);
  }

  static auto Notes(const std::string& part) { return testing::Contains(testing::HasSubstr(part)); }

  const Pose base_from_roof = PoseFromXyzRpy({1.1, 0.02, 2.05}, {0.01, -0.02, 1.5});
  const Pose link_from_optical = PoseFromXyzRpy({0, 0, 0}, {Radians(-90), 0, Radians(-90)});
  Calibration rig = {
      .vehicle = "van-042",
      .version = 3,
      .create_time_s = 1'700'000'000,
      .reference = "roof",
      .sensors =
          {{"roof"},
           {"side", PoseFromXyzRpy({1, 2, 3}, {0.1, -0.2, 0.3})},
           {"front", PoseFromXyzRpy({2.1, 0.13, -0.8}, {-1.61, 0.04, -1.49}),
            Intrinsics{
                "pinhole", 1280, 800, 640, 644.5, 646.3, 395.9, {-0.17, 0.06, 1e-5, -3e-4, 0}}},
           {"left", PoseFromXyzRpy({1.7, 0.9, -0.6}, {-1.8, -0.07, -0.6}),
            Intrinsics{"pinhole", 1920, 1080, 1011, 1009, 955.5, 548.25}},
           {"rear", PoseFromXyzRpy({-2.4, -0.3, -0.5}, {-1.9, 0.11, 1.7}),
            Intrinsics{"fisheye", 1280, 960, 400, 401, 633, 488, {0.02, -0.01, 0.003, 0}}}},
      .body = Body{PoseFromXyzRpy({-0.4, 0.05, -2.1}, {0.02, -0.03, 0.09})}};
};

}  // namespace boresight::exports
