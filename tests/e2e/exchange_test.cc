// Calibrations coming in from other tools' files, and going back into them.

#include <fmt/format.h>
#include <urdf_parser/urdf_parser.h>
#include <yaml-cpp/yaml.h>

#include "core/geometry/pose.h"
#include "tests/e2e/depot.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

Pose PoseOf(const v1::Pose& pose) {
  const v1::Quaternion& q = pose.rotation();
  const v1::Vector3& t = pose.translation_m();
  return MakePose(Eigen::Quaterniond(q.w(), q.x(), q.y(), q.z()).toRotationMatrix(),
                  {t.x(), t.y(), t.z()});
}

Pose PoseOf(const v1::Calibration& version, const std::string& sensor) {
  return PoseOf(version.sensors().at(sensor).reference_from_sensor());
}

testing::AssertionResult SamePose(const Pose& found, const Pose& expected) {
  const double apart = Difference(found, expected).norm();
  return apart < 1e-7 ? testing::AssertionSuccess()
                      : testing::AssertionFailure() << "they are " << apart << " apart";
}

Pose LinkFromOptical() { return PoseFromXyzRpy({0, 0, 0}, {Radians(-90), 0, Radians(-90)}); }

// As a drawing has the scene's camera, which is centimetres and degrees from where it is.
Pose RoughLidarFromCamera() { return Eigen::Translation3d(0.15, 0.25, -0.15) * LinkFromOptical(); }

// By urdfdom, as robot_state_publisher reads it.
Pose RootFromLink(const std::string& text, const std::string& name) {
  const auto model = urdf::parseURDF(text);
  if (!model || !model->getLink(name)) throw std::runtime_error("no " + name + " in\n" + text);
  Pose pose = Pose::Identity();
  for (auto link = model->getLink(name); link->parent_joint; link = link->getParent()) {
    const auto& [t, q] = link->parent_joint->parent_to_joint_origin_transform;
    pose =
        MakePose(Eigen::Quaterniond(q.w, q.x, q.y, q.z).toRotationMatrix(), {t.x, t.y, t.z}) * pose;
  }
  return pose;
}

// As a kit's xacro takes it.
Pose KitEntry(const std::filesystem::path& file, const char* parent, const char* child) {
  const YAML::Node entry = YAML::LoadFile(file)[parent][child];
  const auto at = [&](const char* key) { return entry[key].as<double>(); };
  return PoseFromXyzRpy({at("x"), at("y"), at("z")}, {at("roll"), at("pitch"), at("yaw")});
}

int DifferingLines(const std::string& a, const std::string& b) {
  std::istringstream first(a);
  std::istringstream second(b);
  int count = 0;
  for (std::string one, other; std::getline(first, one) && std::getline(second, other);)
    count += one == other ? 0 : 1;
  EXPECT_EQ(std::ranges::count(a, '\n'), std::ranges::count(b, '\n'));
  return count;
}

constexpr const char* kVanJob = R"(reference: roof
sensors:
  roof: {kind: lidar, nominal: {xyz_m: [1, 0, 2], rpy_deg: [1, -2, 88]}}
  bumper--2d: {kind: scanner, nominal: {xyz_m: [3.1, 0.2, 0.4], rpy_deg: [180, 1, 5]}}
  front:
    kind: camera
    intrinsics: {width: 1280, height: 800, fx: 640, fy: 644.5, cx: 646.3, cy: 395.9,
                 distortion: [-0.17, 0.06, 0.001, -0.002, 0.01]}
    nominal: {xyz_m: [2.1, 0.1, 1.2], rpy_deg: [-92, 1, -88]}
  côté gauche:
    kind: camera
    intrinsics: {model: fisheye, width: 1280, height: 960, fx: 400, fy: 401, cx: 633, cy: 488,
                 distortion: [0.02, -0.01, 0.003, 0]}
    nominal: {xyz_m: [1.7, 0.9, 1.4], rpy_deg: [-100, -3, 2]}
  rear:
    kind: camera
    intrinsics: {model: eucm, width: 1280, height: 960, fx: 400, fy: 400, cx: 633, cy: 488,
                 distortion: [0.6, 1.1]}
    nominal: {xyz_m: [-1.4, 0, 1.5], rpy_deg: [-110, 0, 91]}
)";

class Exchange : public EndToEnd {
 protected:
  Outcome Run(const Words& arguments) {
    return Program(BORESIGHT_CLI, arguments, {"BORESIGHT_SERVER=" + server.address()}).Finish();
  }

  v1::Calibration Import(const std::filesystem::path& path, const std::string& vehicle,
                         const Words& flags = {}) {
    Words words = {"import", path, "--vehicle", vehicle, "--reason", "as delivered", "--json"};
    words.insert(words.end(), flags.begin(), flags.end());
    const Outcome outcome = Run(words);
    EXPECT_THAT(outcome, Exits(0, ""));
    return outcome.Json<v1::Calibration>();
  }

  void WriteCameraInfo(const std::string& name) {
    const v1::Intrinsics& k = scene().job().spec.sensors(1).intrinsics();
    dir.Write(
        name,
        fmt::format("image_width: {}\nimage_height: {}\ndistortion_model: plumb_bob\n"
                    "camera_matrix: {{rows: 3, cols: 3, data: [{}, 0, {}, 0, {}, {}, 0, 0, 1]}}\n"
                    "distortion_coefficients: {{rows: 1, cols: {}, data: [{}]}}\n",
                    k.width(), k.height(), k.fx(), k.cx(), k.fy(), k.cy(), k.distortion_size(),
                    fmt::join(k.distortion(), ", ")));
  }

  // The vehicle's imported version is refuted, and a calibration replaces it.
  v1::Calibration CheckAndCalibrate(const std::filesystem::path& description) {
    const Outcome check = Run({"check", scene().job_path(), "--vehicle", "van", "--json"});
    EXPECT_EQ(check.Json<v1::Calibration>().check(), v1::CHECK_OUTCOME_WRONG) << check.err;
    EXPECT_THAT(Run({"export", "van", "--into", description, "--out", dir / "refuted"}),
                Exits(0, "Warning: "));
    const Outcome outcome = Run({"calibrate", scene().job_path(), "--vehicle", "van", "--json"});
    EXPECT_THAT(outcome, Exits(0, ""));
    auto version = outcome.Json<v1::Calibration>();
    EXPECT_TRUE(scene().IsAccurate(version));
    const Outcome written = Run({"export", "van", "--into", description, "--out", dir / "out"});
    EXPECT_THAT(written, Exits(0, "'camera' moves by"));
    EXPECT_THAT(written.err, Not(HasSubstr("Warning")));
    return version;
  }

  Server server{data_dir};
};

TEST_F(Exchange, AUrdfGoesThroughImportCheckCalibrationAndWriteBack) {
  const auto joint = [](const char* parent, const char* child, const Pose& pose) {
    const Vector3 t = pose.translation();
    const Vector3 r = RpyFromRotation(pose.linear());
    return fmt::format(
        "  <link name='{1}'/>\r\n  <joint name='{1}_joint' type='fixed'>\r\n"
        "    <parent link='{0}'/><child link='{1}'/>\r\n"
        "    <origin xyz='{2} {3} {4}' rpy='{5} {6} {7}'/>  <!-- by hand -->\r\n  </joint>\r\n",
        parent, child, t.x(), t.y(), t.z(), r.x(), r.y(), r.z());
  };
  const Pose rack_from_foot = PoseFromXyzRpy({0.1, 0, 0.2}, {0, 0.05, 0.3});
  const Pose foot_from_lidar = PoseFromXyzRpy({0, 0, 0.0377}, {0, 0, 0});
  const std::string text = "<robot name='van'>\r\n  <link name='base_link'/>\r\n" +
                           joint("base_link", "rack", PoseFromXyzRpy({1, 0, 1.8}, {0.01, 0, 0})) +
                           joint("rack", "velodyne_base_link", rack_from_foot) +
                           joint("velodyne_base_link", "velodyne", foot_from_lidar) +
                           joint("rack", "front_link",
                                 rack_from_foot * foot_from_lidar * RoughLidarFromCamera() *
                                     LinkFromOptical().inverse()) +
                           joint("front_link", "front_optical", LinkFromOptical()) + "</robot>\r\n";
  const std::filesystem::path urdf = dir.Write("van/van.urdf", text);
  WriteCameraInfo("van/camera.yaml");
  const v1::Calibration imported = Import(
      urdf, "van", {"--sensor", "lidar=lidar:velodyne", "--sensor", "camera=camera:front_optical"});
  EXPECT_EQ(imported.verdict(), v1::VERDICT_IMPORTED);
  EXPECT_TRUE(SamePose(PoseOf(imported, "camera"), RoughLidarFromCamera()));

  const v1::Calibration version = CheckAndCalibrate(urdf);
  EXPECT_EQ(base::ReadFile(dir / "refuted/van.urdf"), text);
  const std::string written = base::ReadFile(dir / "out/van.urdf");
  const Pose base_from_lidar = RootFromLink(text, "velodyne");
  const Pose base_from_camera = base_from_lidar * PoseOf(version, "camera");
  EXPECT_TRUE(SamePose(RootFromLink(written, "velodyne"), base_from_lidar));
  EXPECT_TRUE(SamePose(RootFromLink(written, "front_optical"), base_from_camera));
  EXPECT_TRUE(SamePose(RootFromLink(written, "front_link") * LinkFromOptical(), base_from_camera));
  EXPECT_EQ(DifferingLines(text, written), 1);
  EXPECT_THAT(Run({"export", "van", "--into", urdf, "--out", dir / "van"}), Exits(2, "--force"));
  EXPECT_EQ(base::ReadFile(urdf), text);

  const Outcome described =
      Run({"export", "van", "--format", "urdf", "--frame", "base_link", "--described-names"});
  EXPECT_THAT(described, Exits(0, "was not measured"));
  EXPECT_TRUE(SamePose(RootFromLink(described.out, "front_optical"), base_from_camera));
  EXPECT_TRUE(SamePose(RootFromLink(Run({"export", "van", "--format", "urdf"}).out, "camera"),
                       PoseOf(version, "camera")));
}

TEST_F(Exchange, AnAutowareKitGoesThroughImportCheckCalibrationAndWriteBack) {
  const auto entry = [](const char* child, const Pose& pose) {
    const Vector3 t = pose.translation();
    const Vector3 r = RpyFromRotation(pose.linear());
    return fmt::format(
        "  {}:\n    x: {}\n    y: {}\n    z: {}\n    roll: {}\n    pitch: {}\n    yaw: {}\n", child,
        t.x(), t.y(), t.z(), r.x(), r.y(), r.z());
  };
  const Pose base_from_kit = PoseFromXyzRpy({0.9, 0, 2}, {-0.001, 0.015, -0.036});
  const Pose kit_from_foot = PoseFromXyzRpy({0, 0.1, 0}, {0.02, 0.1, 1.575});
  const Pose foot_from_lidar = PoseFromXyzRpy({0, 0, 0.0908}, {0, 0, 0});
  const std::string vehicle = "base_link:\n" + entry("sensor_kit_base_link", base_from_kit);
  const std::string kit =
      "# Our roof rack.\nsensor_kit_base_link:\n" +
      entry("camera/camera_link", kit_from_foot * foot_from_lidar * RoughLidarFromCamera() *
                                      LinkFromOptical().inverse()) +
      entry("lidar_base_link", kit_from_foot) +
      entry("gnss_link", PoseFromXyzRpy({-0.1, 0, -0.2}, {0, 0, 0}));
  dir.Write("kit/config/sensors_calibration.yaml", vehicle);
  const std::filesystem::path path = dir.Write("kit/config/sensor_kit_calibration.yaml", kit);
  dir.Write("kit/urdf/sensor_kit.xacro", R"(<robot xmlns:xacro="http://ros.org/wiki/xacro">
  <xacro:macro name="rack" params="parent">
    <xacro:HDL-32E parent="sensor_kit_base_link" name="lidar">
      <origin xyz="${entries['x']} ${entries['y']} ${entries['z']}"/>
    </xacro:HDL-32E>
  </xacro:macro>
</robot>)");
  WriteCameraInfo("kit/config/camera_camera_info.yaml");
  EXPECT_TRUE(SamePose(PoseOf(Import(path, "van"), "camera"), RoughLidarFromCamera()));

  // The description remembers the housing, so the xacro is no longer needed.
  std::filesystem::remove_all(dir / "kit/urdf");
  const v1::Calibration version = CheckAndCalibrate(path);
  EXPECT_EQ(base::ReadFile(dir / "out/sensors_calibration.yaml"), vehicle);
  EXPECT_EQ(DifferingLines(kit, base::ReadFile(dir / "out/sensor_kit_calibration.yaml")), 6);
  ASSERT_THAT(
      Run({"export", "van", "--format", "autoware", "--described-names", "--out", dir / "new"}),
      Exits(0, ""));
  for (const char* folder : {"out", "new"}) {
    const auto base_from = [&](const char* child) {
      return KitEntry(dir / folder / "sensors_calibration.yaml", "base_link",
                      "sensor_kit_base_link") *
             KitEntry(dir / folder / "sensor_kit_calibration.yaml", "sensor_kit_base_link", child);
    };
    EXPECT_TRUE(SamePose(base_from("lidar_base_link"), base_from_kit * kit_from_foot));
    EXPECT_TRUE(
        SamePose(base_from("camera/camera_link") * LinkFromOptical(),
                 base_from("lidar_base_link") * foot_from_lidar * PoseOf(version, "camera")));
    EXPECT_TRUE(
        SamePose(base_from("gnss_link"), base_from_kit * Eigen::Translation3d(-0.1, 0, -0.2)));
  }
}

TEST_F(Exchange, WhatWeExportWeImport) {
  const v1::Calibration original = Import(dir.Write("job.yaml", kVanJob), "van");
  for (const std::string format :
       {"ros2", "urdf", "autoware", "apollo", "kitti", "kalibr", "nuscenes", "opencv"}) {
    SCOPED_TRACE(format);
    ASSERT_THAT(Run({"export", "van", "--format", format, "--out", dir / format}), Exits(0, ""));
    const v1::Calibration alone = Import(dir / format, format);
    ASSERT_THAT(Run({"export", "van", "--format", "camera_info", "--out", dir / format}),
                Exits(0, ""));
    for (const v1::Calibration& copy : {alone, Import(dir / format, format + " with lenses")}) {
      ASSERT_EQ(copy.sensors_size(), format == "kalibr" ? 3 : 5);
      if (format != "kalibr") {
        EXPECT_EQ(copy.reference(), "roof");
      }
      for (const auto& [name, sensor] : copy.sensors()) {
        EXPECT_TRUE(SamePose(PoseOf(original, copy.reference()) * PoseOf(copy, name),
                             PoseOf(original, name)))
            << name;
        EXPECT_EQ(sensor.intrinsics().DebugString(),
                  original.sensors().at(name).intrinsics().DebugString());
      }
    }
  }
  // Without the lens that OpenCV lacks, the others are read from the format's own keys.
  const std::string job = kVanJob;
  Import(dir.Write("job.yaml", job.substr(0, job.find("  rear:"))), "short");
  const std::string opencv = Run({"export", "short", "--format", "opencv"}).out;
  EXPECT_THAT(opencv, Not(HasSubstr("\"intrinsics\"")));
  const v1::Calibration renamed = Import(dir.Write("alone/any.yaml", opencv), "alone");
  for (const char* name : {"front", "côté gauche"}) {
    EXPECT_EQ(renamed.sensors().at(name).intrinsics().DebugString(),
              original.sensors().at(name).intrinsics().DebugString());
  }
  const v1::Rig rig = server.Connect().GetRig("nuscenes");
  EXPECT_EQ(std::ranges::count(rig.sensors(), v1::SENSOR_KIND_SCANNER, &v1::Sensor::kind), 1);
  EXPECT_THAT(
      Run({"import", dir / "urdf/front_camera_info.yaml", "--vehicle", "x", "--reason", "x"}),
      Exits(2, "a lens and no pose"));
}

TEST_F(Exchange, FiftyVehiclesAreOneCommandAndABadOneCostsNoOther) {
  for (int i = 10; i < 60; ++i) {
    const std::string job = fmt::format(
        "sensors:\n  roof: {{kind: lidar}}\n"
        "  side: {{kind: lidar, nominal: {{xyz_m: [0.{}, 0, 0], rpy_deg: [0, 0, 0]}}}}\n",
        i);
    dir.Write(fmt::format("fleet/van-{}{}", i, i % 2 == 0 ? ".yaml" : "/job.yaml"), job);
  }
  dir.Write("fleet/README.md", "Our vans.");
  dir.Write("fleet/van-25a/job.yaml", "sensors: [");
  const Words command = {"import", dir / "fleet", "--reason", "adoption", "--request-id", "first"};
  const Outcome outcome = Run(command);
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.out,
              ContainsRegex("van-25a +NOT IMPORTED: .*not valid YAML.*van-59 +version 1"
                            ".*Imported 50 of 51 vehicles"));
  const client::Client client = server.Connect();
  for (int i = 10; i < 60; ++i) {
    const v1::Calibration version = client.GetActiveCalibration(fmt::format("van-{}", i));
    EXPECT_NEAR(PoseOf(version, "side").translation().x(), i / 100.0, 1e-12);
  }

  // The same command again makes no second version.
  std::filesystem::remove_all(dir / "fleet/van-25a");
  Words again = command;
  again.emplace_back("--json");
  const Outcome repeated = Run(again);
  EXPECT_THAT(repeated, Exits(0, ""));
  const auto outcomes = repeated.Json<v1::ImportOutcomes>();
  ASSERT_EQ(outcomes.vehicles_size(), 50);
  for (const v1::ImportOutcome& one : outcomes.vehicles())
    EXPECT_EQ(one.calibration().version(), 1);
}

TEST_F(Exchange, AVehicleOfAModelHasItsSensorsAndMayWriteBackWithItsOwnToken) {
  const std::filesystem::path model = dir.Write("mk2.yaml", R"(nominals: {urdf: van.urdf}
sensors:
  roof: {kind: lidar, nominal: {frame: top}}
  bumper: {kind: lidar, nominal: {frame: low}}
)");
  const std::filesystem::path urdf = dir.Write("van.urdf", R"(<robot name="van">
  <link name="top"/><link name="low"/>
  <joint name="mount" type="fixed">
    <parent link="top"/><child link="low"/><origin xyz="2 0 -1"/>
  </joint>
</robot>)");
  ASSERT_THAT(Run({"register-model", model, "--model", "mk2"}), Exits(0, ""));
  ASSERT_THAT(Run({"register-vehicle", "--vehicle", "van", "--model", "mk2"}), Exits(0, ""));
  EXPECT_TRUE(
      SamePose(PoseOf(Import(urdf, "van"), "bumper"), PoseFromXyzRpy({2, 0, -1}, {0, 0, 0})));

  const std::filesystem::path token =
      dir.Write("token", MakeToken(data_dir, "van", "vehicle", "van"));
  const Server guarded(data_dir, {"--require-tokens"});
  EXPECT_THAT(Run({"export", "van", "--into", urdf, "--out", dir / "out", "--server",
                   guarded.address(), "--token-file", token}),
              Exits(0, ""));
  EXPECT_EQ(base::ReadFile(dir / "out/van.urdf"), base::ReadFile(urdf));
}

TEST_F(Exchange, AnImportedVersionCanBeComparedAndRolledBackTo) {
  const std::filesystem::path job = scene().Edited(
      "kind: camera",
      "kind: camera\n    nominal: {xyz_m: [0.15, 0.25, -0.15], rpy_deg: [-90, 0, -90]}");
  const v1::Calibration imported = Import(job, "van");
  EXPECT_TRUE(SamePose(PoseOf(imported, "camera"), RoughLidarFromCamera()));
  ASSERT_THAT(Run({"calibrate", scene().job_path(), "--vehicle", "van"}), Exits(0, ""));
  EXPECT_THAT(Run({"diff", "van", "1", "2"}).out, HasSubstr("camera"));
  ASSERT_THAT(Run({"rollback", "van", "--reason", "lane drift"}), Exits(0, ""));
  const client::Client client = server.Connect();
  EXPECT_EQ(client.GetActiveCalibration("van").job_id(), imported.job_id());
  EXPECT_EQ(Import(job, "van", {"--no-activate"}).version(), 3);
  EXPECT_EQ(client.GetActiveVersion("van"), 1);
}

}  // namespace
}  // namespace boresight::test
