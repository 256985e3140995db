// Other tools' files as those tools write them. tests/e2e/exchange_test.cc has our own exports.

#include <random>

#include "base/messages.h"
#include "tests/client/exchange/files.h"
#include "tests/recording/bag_writer.h"

namespace boresight::exchange {
namespace {

using testing::Contains;
using testing::HasSubstr;
using Importing = ExchangeFiles;

Transform Looking(double x_m, double y_m, double z_m) {
  return FromSix({x_m, y_m, z_m, -kQuarter, 0, -kQuarter});
}

std::string VanJoints() {
  return FixedJoint("base_footprint", "base_link", "xyz='0 0 0.3'") +
         FixedJoint("base_link", "top_base_link", "xyz='1 0 2'") +
         FixedJoint("top_base_link", "top", "xyz='0 0 0.05'") +
         FixedJoint("base_link", "nose", "xyz='3 0 1'");
}

TEST(Angles, ComeBackNearTheOldOnesEvenAtGimbalLock) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> angle(-6, 6);
  for (int trial = 0; trial < 300; ++trial) {
    const double locked = (trial % 2 == 0 ? 1 : -1) * (kQuarter - std::pow(10.0, -(trial % 17)));
    const XyzRpy six = {
        1, 2, 3, angle(random), trial < 200 ? locked : angle(random), angle(random)};
    EXPECT_LT(AngleRad(FromSix(ToSix(FromSix(six))), FromSix(six)), 1e-9);
    EXPECT_THAT(ToSix(FromSix(six), six), testing::Pointwise(testing::DoubleNear(1e-4), six));
  }
}

TEST_F(Importing, AUrdfNeedsItsSensorsAndItsCamerasAxesStated) {
  const fs::path urdf = dir.Write("van.urdf", Robot(VanJoints()));
  EXPECT_THAT([&] { Read(urdf); }, Refused("end in: nose, top"));
  options.stated.sensors = {{"front", kCamera, "nose"}, {"top", kLidar}};
  EXPECT_THAT([&] { Read(urdf); }, Refused("--x-forward front"));
  options.stated.optical["front"] = false;
  const Imported imported = Read(urdf);
  EXPECT_TRUE(IsAt(PoseOf(imported, "front"), Looking(3, 0, 1)));
  EXPECT_TRUE(IsAt(PoseOf(imported, "top"), {{1, 0, 2.05}}));
  EXPECT_EQ(imported.file.rig.reference(), "top");
  EXPECT_EQ(imported.file.rig.description().base(), "base_link");
  EXPECT_EQ(imported.file.rig.description().sensors().at("top").mount(), "top_base_link");

  // The registered rig then says the same.
  known = imported.file.rig;
  options = {};
  EXPECT_TRUE(IsAt(PoseOf(Read(urdf), "front"), Looking(3, 0, 1)));
  options.stated.sensors = {{"a", kLidar, "top"}, {"b", kLidar, "top"}};
  EXPECT_THAT([&] { Read(urdf); }, Refused("both in the frame"));
  options.stated.sensors = {{"a", kLidar, "tpo"}};
  EXPECT_THAT([&] { Read(urdf); }, Refused("Did you mean 'top'"));
}

TEST_F(Importing, AJobFileListsTheSensorsOrIsItselfTheSource) {
  const fs::path urdf = dir.Write("van.urdf", Robot(VanJoints()));
  const std::string sensors =
      "sensors:\n  roof: {kind: lidar, nominal: {frame: top}}\n"
      "  front: {kind: camera, nominal: {frame: nose, optical: false}}\n";
  const Imported job = Read(
      dir.Write("job.yaml", sensors + "nominals: {urdf: van.urdf}\nshots: [{roof: absent.pcd}]\n"));
  const v1::Description& description = job.file.rig.description();
  EXPECT_EQ(description.base(), "base_link");
  EXPECT_EQ(description.sensors().at("front").frame(), "nose");
  EXPECT_TRUE(IsAt(client::ToTransform(description.sensors().at("front").base_from_sensor()),
                   Looking(3, 0, 1)));
  EXPECT_TRUE(job.file.files.empty());
  options.rig_file = dir.Write("rig.yaml", sensors);
  EXPECT_EQ(base::ToJson(Read(urdf).file.rig.description()), base::ToJson(description));
}

TEST_F(Importing, CameraInfoFilesAreFoundByNameOrByCameraName) {
  const fs::path urdf = dir.Write("van.urdf", Robot(FixedJoint("a", "b_optical", "") +
                                                    FixedJoint("a", "c_optical", "xyz='1 0 0'")));
  options.stated.sensors = {{"b", kCamera}, {"c", kCamera}};
  const fs::path lens = dir.Write("b.yaml", "camera_name: narrow\ncamera_matrix: {}\n");
  dir.Write("camera_info/1234.yaml", "camera_name: c_optical\ncamera_matrix: {}\n");
  const Imported imported = Read(urdf);
  EXPECT_EQ(SensorOf(imported, "b").intrinsics_file().name(), "b.yaml");
  EXPECT_EQ(SensorOf(imported, "c").intrinsics_file().name(), "1234.yaml");
  EXPECT_THAT([&] { Read(lens); }, Refused("a lens and no pose"));
  dir.Write("b_camera_info.yaml", "camera_matrix: {}\n");
  EXPECT_THAT([&] { Read(urdf); }, Refused("are both for the camera 'b'"));
  options.lenses_beside = false;
  EXPECT_FALSE(SensorOf(Read(urdf), "b").has_intrinsics_file());
}

TEST_F(Importing, XacroIsEvaluatedOrRefusedAndNeverGuessed) {
  dir.Write("parts/camera.xacro",
            Robot("<xacro:macro name='camera' params='name lift:=0.25 *origin'>"
                  "<joint name='${name}' type='fixed'><parent link='base_link'/>"
                  "<child link='${name}_link'/><xacro:insert_block name='origin'/></joint>" +
                  FixedJoint("${name}_link", "${name}_optical",
                             "xyz='0 0 ${lift}' rpy='${-pi/2} 0 ${radians(-90)}'") +
                  "</xacro:macro>"));
  const fs::path path =
      dir.Write("van/van.xacro",
                Robot("<xacro:include filename='$(find parts)/camera.xacro'/><xacro:arg "
                      "name='long' default='true'/>"
                      "<xacro:property name='nose' value='${(half + 0.5) * 2}'/><xacro:property "
                      "name='half' value='1'/>"
                      "<xacro:if value='$(arg long)'><xacro:camera name='front'><origin "
                      "xyz='${nose} 0 1'/></xacro:camera></xacro:if>"
                      "<xacro:unless value='$(arg long)'><xacro:camera "
                      "name='front'><origin/></xacro:camera></xacro:unless>"
                      "<xacro:camera name='rear'><origin xyz='${table[0]} 0 1'/></xacro:camera>"
                      "<xacro:if value='${model == 2}'><xacro:camera "
                      "name='side'><origin/></xacro:camera></xacro:if>"));
  options.stated.sensors = {{"front", kCamera}};
  const Imported imported = Read(path);
  EXPECT_TRUE(IsAt(PoseOf(imported, "front"), Looking(3, 0, 1.25)));
  EXPECT_THAT(imported.notes, Contains(HasSubstr("have their defaults: long")));
  for (const std::string name : {"rear", "side"}) {
    options.stated.sensors = {{"front", kCamera}, {name, kCamera}};
    EXPECT_THAT([&] { Read(path); }, Refused("the origin of the joint '" + name + "'"));
  }
  dir.Write("van/van.xacro", Robot("<xacro:macro name='a'><xacro:a/></xacro:macro><xacro:a/>"));
  EXPECT_THAT([&] { Read(path); }, Refused("contains itself"));
}

TEST_F(Importing, AKitsHousingIsReadOrStatedAndNeverZero) {
  const fs::path kit = WriteKit();
  EXPECT_THAT([&] { Read(kit); }, Refused("--housing top=METRES"));
  options.stated.housings_m["top"] = {0, 0, 0.066};
  known = Read(kit).file.rig;
  EXPECT_EQ(known.description().kit_size(), 4);
  options = {};
  EXPECT_TRUE(IsAt(PoseOf(Read(kit), "top"), FromSix({1, 0, 2.066, 0, 0, 1})));

  known = {};
  dir.Write("kit/urdf/sensor_kit.xacro",
            Robot("<xacro:macro name='kit' params='parent'>"
                  "<xacro:include filename='$(find absent_description)/lidar.xacro'/>"
                  "<xacro:HDL-32E parent='sensor_kit_base_link' name='top'>"
                  "<origin xyz=\"${table['x']} 0 0\"/></xacro:HDL-32E></xacro:macro>"));
  const Imported stock = Read(dir / "kit");
  EXPECT_TRUE(IsAt(PoseOf(stock, "top"), FromSix({1, 0, 2.0908, 0, 0, 1})));
  EXPECT_TRUE(IsAt(PoseOf(stock, "camera0"), Looking(1.5, 0, 1.75)));
  EXPECT_THAT(stock.notes, Contains(HasSubstr("not imported as sensors: gnss_link")));

  dir.Write("absent_description/lidar.xacro",
            Robot("<xacro:macro name='HDL-32E' params='parent name *origin'>" +
                  FixedJoint("${name}_base_link", "${name}", "xyz='0 0 0.1'") + "</xacro:macro>"));
  EXPECT_TRUE(IsAt(PoseOf(Read(kit), "top"), FromSix({1, 0, 2.1, 0, 0, 1})));
}

TEST_F(Importing, ApollosFilesFormOneTree) {
  const auto write = [&](const std::string& name, const char* parent, const char* child) {
    dir.Write(name, fmt::format("header: {{frame_id: {}}}\nchild_frame_id: {}\ntransform:\n"
                                "  translation: {{x: 1, y: 0, z: 0}}\n"
                                "  rotation: {{w: 0.70710678, x: 0, y: 0, z: 0.70710678}}\n",
                                parent, child));
  };
  write("velodyne_params/velodyne128_novatel_extrinsics.yaml", "novatel", "velodyne128");
  write("camera_params/front_6mm_extrinsics.yaml", "velodyne128", "front_6mm");
  dir.Write("camera_params/front_6mm_intrinsics.yaml", "K: []\n");
  options.stated.sensors = {{"roof", kLidar, "velodyne128"}, {"front", kCamera, "front_6mm"}};
  const Imported imported = Read(dir.path());
  EXPECT_TRUE(IsAt(PoseOf(imported, "front"), FromSix({1, 1, 0, 0, 0, 2 * kQuarter})));
  EXPECT_EQ(imported.file.rig.description().base(), "novatel");
  EXPECT_EQ(SensorOf(imported, "front").intrinsics_file().name(), "front_6mm_intrinsics.yaml");
}

TEST_F(Importing, KittisCamerasAreRawUnlessRectifiedIsStated) {
  const auto camera = [](const char* xx, double shift_m) {
    return fmt::format(
        "S_{0}: 1.392e+03 512\nK_{0}: 980 0 690 0 975 240 0 0 1\nD_{0}: -0.37 0.2 0 0 -0.07\n"
        "R_{0}: 1 0 0 0 1 0 0 0 1\nT_{0}: {1} 0 0\nS_rect_{0}: 1242 375\n"
        "R_rect_{0}: 0 -1 0 1 0 0 0 0 1\nP_rect_{0}: 700 0 600 {2} 0 700 170 0 0 0 1 0\n",
        xx, shift_m, 700 * shift_m);
  };
  dir.Write("calib_velo_to_cam.txt",
            "calib_time: 15-Mar-2012 11:37:16\nR: 0 -1 0 0 0 -1 1 0 0\n"
            "T: 0 -0.08 -0.27\ndelta_f: 0 0\n");
  const fs::path path = dir.Write("calib_cam_to_cam.txt", camera("00", 0) + camera("01", -0.5));
  const auto from_velodyne = [](const Imported& imported) {
    return Inverse(PoseOf(imported, "velodyne")) * PoseOf(imported, "image_01");
  };
  const Imported raw = Read(path);
  EXPECT_TRUE(IsAt(from_velodyne(raw), Looking(0.27, -0.5, -0.08)));
  EXPECT_EQ(SensorOf(raw, "image_01").intrinsics().distortion(4), -0.07);
  EXPECT_THAT(raw.notes, Contains(HasSubstr("--rectified")));
  options.read.rectified = true;
  const Imported rectified = Read(path);
  EXPECT_TRUE(
      IsAt(from_velodyne(rectified), Looking(0.27, 0, 0.42) * FromSix({0, 0, 0, 0, 0, -kQuarter})));
  EXPECT_EQ(SensorOf(rectified, "image_01").intrinsics().width(), 1242);
  dir.Write("calib_velo_to_cam.txt", "R: 0 1 0 0 0 -1 1 0 0\nT: 0 0 0\n");
  EXPECT_THAT([&] { Read(path); }, Refused("calib_velo_to_cam.txt:1: R is not a rotation"));
}

TEST_F(Importing, KalibrsChainLeadsFromEachCameraToTheNext) {
  const Imported imported =
      Read(dir.Write("camchain-van.yaml",
                     "cam0: {intrinsics: [1]}\ncam1:\n  intrinsics: [1]\n"
                     "  T_cn_cnm1: [[0, -1, 0, 0.5], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]\n"));
  EXPECT_TRUE(IsAt(PoseOf(imported, "cam1"), FromSix({0, 0.5, 0, 0, 0, -kQuarter})));
  EXPECT_EQ(SensorOf(imported, "cam1").intrinsics_camera(), "cam1");
}

TEST_F(Importing, NuscenesHasTheScalarFirstAndOneCalibrationOfEachSensor) {
  dir.Write("sensor.json", R"([{"token": "a", "channel": "CAM_FRONT", "modality": "camera"},
                               {"token": "b", "channel": "RADAR_FRONT", "modality": "radar"}])");
  const std::string records = R"([
{"sensor_token": "a", "translation": [1.7, 0, 1.5], "rotation": [0.5, -0.5, 0.5, -0.5],
 "camera_intrinsic": [[1266, 0, 816], [0, 1267, 491], [0, 0, 1]]},
{"sensor_token": "b", "translation": [3, 0, 0.5], "rotation": [1, 0, 0, 0]})";
  const fs::path path = dir.Write("calibrated_sensor.json", records + "]");
  EXPECT_THAT(Read(path).notes, Contains(HasSubstr("--image-size")));
  options.read.image_size = {1600, 900};
  const Imported imported = Read(path);
  EXPECT_EQ(imported.file.rig.sensors_size(), 1);
  EXPECT_TRUE(IsAt(PoseOf(imported, "CAM_FRONT"), Looking(1.7, 0, 1.5)));
  EXPECT_EQ(SensorOf(imported, "CAM_FRONT").intrinsics().fy(), 1267);
  dir.Write(
      "calibrated_sensor.json",
      records + R"(, {"sensor_token": "a", "translation": [1, 0, 1], "rotation": [1, 0, 0, 0]}])");
  EXPECT_THAT([&] { Read(path); }, Refused("a second calibration of 'CAM_FRONT'"));
}

TEST_F(Importing, ARecordingsMessagesSayWhichFramesAreSensors) {
  const auto bag = test::BagWriter::Open(dir.path(), {"run.bag", "none"});
  const test::Driver lidar = {.frame = "top"};
  const test::Driver camera = {.frame = "front_optical"};
  bag->Write("/tf_static", 0, lidar.Transforms({{"base_link", "top", {{1, 0, 2}}, ""}}));
  bag->Write("/tf_static", 0,
             lidar.Transforms({{"base_link", "front_optical", Looking(3, 0, 1), ""}}));
  bag->Write("/points", 1, lidar.Points({{1, 2, 3}}));
  bag->Write("/merged", 1, test::Driver{.frame = "base_link"}.Points({{1, 2, 3}}));
  bag->Write("/info", 1, camera.Info({48, 64, "", {}, {50, 0, 32, 0, 51, 24}}));
  bag->Close();
  const Imported imported = Read(dir / "run.bag");
  EXPECT_EQ(imported.file.rig.sensors_size(), 2);
  EXPECT_TRUE(IsAt(PoseOf(imported, "top"), {{1, 0, 2}}));
  EXPECT_TRUE(IsAt(PoseOf(imported, "front_optical"), Looking(3, 0, 1)));
  EXPECT_EQ(SensorOf(imported, "front_optical").intrinsics().fy(), 51);
  options.read.topic = "/tf";
  EXPECT_THAT([&] { Read(dir / "run.bag"); }, Refused("no transforms on '/tf'"));
}

TEST_F(Importing, AFormatIsCertainOrStated) {
  const fs::path path = dir.Write("frames.txt",
                                  "ros2 run tf2_ros static_transform_publisher \\\n"
                                  " --x 2 --yaw 1 --frame-id a --child-frame-id b\n");
  EXPECT_THAT([&] { Read(path); }, Refused("Give its --format"));
  EXPECT_THAT([&] { Locate(path, "ros"); }, Refused("Did you mean 'ros2'"));
  options.stated.sensors = {{"b", kLidar}};
  EXPECT_TRUE(IsAt(PoseOf(ReadImport(Locate(path, "ros2"), options, known), "b"),
                   FromSix({2, 0, 0, 0, 0, 1})));
  dir.Write("a.urdf", Robot(""));
  dir.Write("camchain.yaml", "a: &a [*a]\n");
  EXPECT_THAT([&] { Read(dir.path()); }, Refused("camchain.yaml (kalibr), a.urdf (urdf)"));
  EXPECT_THAT([&] { Read(dir / "camchain.yaml"); }, Refused("aliases"));
}

}  // namespace
}  // namespace boresight::exchange
