// The formats that hold lenses, each read back as its consumer reads it.

#include <fmt/core.h>

#include <cstdlib>
#include <map>
#include <opencv2/calib3d.hpp>
#include <sstream>

#include "core/sensors/camera.h"
#include "tests/core/exports/rig.h"
#include "tests/support/temp_dir.h"

namespace boresight::exports {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Numbers = std::vector<double>;

template <int Rows, int Columns>
Eigen::Matrix<double, Rows, Columns> ByRows(const Numbers& values) {
  EXPECT_EQ(values.size(), Rows * Columns);
  Eigen::Matrix<double, Rows, Columns> matrix;
  for (int i = 0; i < Rows * Columns; ++i) matrix(i / Columns, i % Columns) = values.at(i);
  return matrix;
}

Numbers Flat(const YAML::Node& rows) {
  Numbers values;
  for (const auto& row : rows) {
    for (const auto& value : row) values.push_back(value.as<double>());
  }
  return values;
}

// As strictly as any reader: every line has a colon, and all but the time have only numbers.
std::map<std::string, Numbers> ReadKitti(const Export& written, const std::string& name) {
  const auto file = std::ranges::find(written.files, name, &File::name);
  if (file == written.files.end()) throw std::runtime_error("there is no " + name);
  std::map<std::string, Numbers> keys;
  std::istringstream lines(file->text);
  std::string line;
  std::getline(lines, line);
  EXPECT_EQ(line, "calib_time: 14-Nov-2023 22:13:20");
  while (std::getline(lines, line)) {
    std::istringstream values(line.substr(line.find(':') + 1));
    keys[line.substr(0, line.find(':'))] = {std::istream_iterator<double>(values), {}};
    EXPECT_TRUE(values.eof()) << line;
  }
  return keys;
}

Pose KittiPose(const std::map<std::string, Numbers>& keys, const std::string& suffix = "") {
  return MakePose(ByRows<3, 3>(keys.at("R" + suffix)), ByRows<3, 1>(keys.at("T" + suffix)));
}

const Vector3 kInCamera(0.4, -0.3, 2.5);

TEST_F(Exports, KittisFormulaProjectsEachLidarIntoEachCamera) {
  const Export written = Written("kitti");
  const auto cameras = ReadKitti(written, "calib_cam_to_cam.txt");
  const std::vector<std::string> names = {"front", "left", "rear", "front"};
  for (const auto& [lidar, file] : {std::pair("roof", "calib_velo_to_cam.txt"),
                                    std::pair("side", "calib_velo_to_cam.side.txt")}) {
    const Pose first_from_lidar = KittiPose(ReadKitti(written, file));
    for (int i = 0; i < 4; ++i) {
      const std::string xx = fmt::format("_{:02}", i);
      const Vector3 point = Truth(lidar).inverse() * Truth(names[i]) * kInCamera;
      const Vector3 rectified = ByRows<3, 3>(cameras.at("R_rect_00")) * (first_from_lidar * point);
      const Vector3 pixel = ByRows<3, 4>(cameras.at("P_rect" + xx)) * rectified.homogeneous();
      const Matrix3 matrix = Camera(*Named(names[i]).intrinsics).Matrix();
      EXPECT_LT((pixel.hnormalized() - (matrix * kInCamera).hnormalized()).norm(), 1e-7);
      EXPECT_TRUE(Same(KittiPose(cameras, xx), Truth(names[i]).inverse() * Truth("front")));
      EXPECT_EQ((ByRows<3, 3>(cameras.at("K" + xx))), matrix);
    }
  }
  EXPECT_EQ(cameras.at("D_00"), Named("front").intrinsics->distortion);
  EXPECT_THAT(cameras.at("S_rect_01"), ElementsAre(1920, 1080));
  EXPECT_FALSE(cameras.contains("D_02"));
  for (const char* part : {"00 is 'front', 01 is 'left', 02 is 'rear'", "D_02 is left out",
                           "pinhole distortion of 'front'", "not rectified to one plane"})
    EXPECT_THAT(written.notes, Notes(part));
  EXPECT_THAT(written.notes, Not(Notes("distortion of 'left'")));
  EXPECT_TRUE(Same(KittiPose(ReadKitti(Written("kitti", Frame::kBody), "calib_imu_to_velo.txt")),
                   Truth("roof", Frame::kBody).inverse()));
}

// pykitti opens three files, and shifts camera 00 along x by P[0,3] / P[0,0] for each camera.
TEST_F(Exports, PykittisRuleGivesEachCameraFromItsOwnSet) {
  const auto expect_right = [&](const std::string& prefix, const std::string& camera) {
    const Export written = Written("kitti");
    const auto cameras = ReadKitti(written, prefix + "calib_cam_to_cam.txt");
    EXPECT_TRUE(
        Same(KittiPose(ReadKitti(written, prefix + "calib_imu_to_velo.txt")), Pose::Identity()));
    for (int i = 0; i < 4; ++i) {
      const auto p = ByRows<3, 4>(cameras.at(fmt::format("P_rect_{:02}", i)));
      const Pose read = MakePose(ByRows<3, 3>(cameras.at("R_rect_00")), {p(0, 3) / p(0, 0), 0, 0}) *
                        KittiPose(ReadKitti(written, prefix + "calib_velo_to_cam.txt"));
      EXPECT_TRUE(Same(read, Truth(camera).inverse())) << camera;
      EXPECT_TRUE(p.leftCols<3>().isApprox(Camera(*Named(camera).intrinsics).Matrix(), 1e-12));
    }
  };
  for (const std::string camera : {"front", "left", "rear"}) expect_right(camera + ".", camera);
  rig.sensors.resize(3);
  expect_right("", "front");
}

TEST_F(Exports, KalibrListsTheCamerasThatShareAView) {
  const YAML::Node chain = YAML::Load(Text("kalibr"));
  EXPECT_THAT(chain["cam0"]["cam_overlaps"].as<std::vector<int>>(), ElementsAre(1));
  EXPECT_THAT(chain["cam1"]["cam_overlaps"].as<std::vector<int>>(), testing::Contains(0));
  EXPECT_THAT(chain["cam2"]["cam_overlaps"].as<std::vector<int>>(), Not(testing::Contains(0)));
}

TEST_F(Exports, RosOwnParserReadsCameraInfo) {
  Named("left").intrinsics->distortion = {0.3, -0.1, 1e-3, 2e-3, 0.02, 0.5, -0.05, 0.01};
  const Export written = Written("camera_info");
  ASSERT_EQ(written.files.size(), 3);
  const test::TempDir dir;
  for (const auto& [name, model] : {std::pair<std::string, std::string>("front", "plumb_bob"),
                                    {"left", "rational_polynomial"},
                                    {"rear", "equidistant"}}) {
    const auto file = std::ranges::find(written.files, name + "_camera_info.yaml", &File::name);
    ASSERT_NE(file, written.files.end());
    // It parses the file into a CameraInfo message, and writes that message out again.
    const std::string command =
        fmt::format("/usr/lib/camera_calibration_parsers/convert '{}' '{}'",
                    dir.Write("in.yaml", file->text).string(), (dir / (name + ".yaml")).string());
    ASSERT_EQ(std::system(command.c_str()), 0) << "Install camera-calibration-parsers-tools.";
    const YAML::Node read = YAML::LoadFile(dir / (name + ".yaml"));
    const Intrinsics& k = *Named(name).intrinsics;
    const auto data = [&](const char* key) { return read[key]["data"].as<Numbers>(); };
    EXPECT_EQ(read["camera_name"].Scalar(), name);
    EXPECT_EQ(read["image_width"].as<int>(), k.width);
    EXPECT_EQ(read["image_height"].as<int>(), k.height);
    EXPECT_EQ(read["distortion_model"].Scalar(), model);
    EXPECT_EQ(data("distortion_coefficients"), k.distortion);
    EXPECT_THAT(data("camera_matrix"), ElementsAre(k.fx, 0, k.cx, 0, k.fy, k.cy, 0, 0, 1));
    EXPECT_THAT(data("rectification_matrix"), ElementsAre(1, 0, 0, 0, 1, 0, 0, 0, 1));
    EXPECT_THAT(data("projection_matrix"),
                ElementsAre(k.fx, 0, k.cx, 0, 0, k.fy, k.cy, 0, 0, 0, 1, 0));
  }
}

TEST_F(Exports, CameraInfoRectifiesAStereoPair) {
  const Pose front_from_right = PoseFromXyzRpy({0.3, 0.01, -0.02}, {0.02, -0.05, 0.01});
  Sensor right = Named("front");
  right.name = "right";
  right.reference_from_sensor = right.reference_from_sensor * front_from_right;
  rig.sensors.push_back(right);
  const auto rectified_px = [](const File& file, const Vector3& point_m) -> Vector2 {
    const YAML::Node read = YAML::Load(file.text);
    const Matrix3 turn = ByRows<3, 3>(read["rectification_matrix"]["data"].as<Numbers>());
    const auto projection = ByRows<3, 4>(read["projection_matrix"]["data"].as<Numbers>());
    return (projection.leftCols<3>() * turn * point_m).hnormalized();
  };

  const Export pair =
      WriteWith(rig, "camera_info", {.stereo_left = "front", .stereo_right = "right"});
  const Vector2 left_px = rectified_px(pair.files.front(), kInCamera);
  const Vector2 right_px = rectified_px(pair.files.back(), front_from_right.inverse() * kInCamera);
  EXPECT_NEAR(left_px.y(), right_px.y(), 1e-9);
  // ROS takes the depth for -Tx over the disparity.
  const auto of_left =
      YAML::Load(pair.files.front().text)["rectification_matrix"]["data"].as<Numbers>();
  const double tx = YAML::Load(pair.files.back().text)["projection_matrix"]["data"][3].as<double>();
  EXPECT_NEAR(-tx / (left_px.x() - right_px.x()), (ByRows<3, 3>(of_left) * kInCamera).z(), 1e-9);

  EXPECT_THAT(Written("camera_info").notes, Not(Notes("stereo pair")));
  const Options swapped = {.stereo_left = "right", .stereo_right = "front"};
  EXPECT_THAT([&] { WriteWith(rig, "camera_info", swapped); },
              Refuses("no stereo pair", "to the right"));
  EXPECT_THAT([&] { WriteWith(rig, "opencv", swapped); }, Refuses("Only camera_info", "stereo"));
  rig.sensors = {right, Named("front")};
  rig.reference = "right";
  EXPECT_THAT(Written("camera_info").notes, Notes("'front' and 'right' as the left and right"));
}

TEST_F(Exports, SayWhereAnEstimatedLensIsValid) {
  Named("front").valid_region_px = {{10, 20}, {900, 30}, {500, 700}};
  Named("front").valid_share = 0.295;
  for (const char* format : {"camera_info", "opencv", "kalibr", "kitti"})
    EXPECT_THAT(Written(format).notes,
                Notes("29% of its image: inside the pixels (10, 20), (900, 30)"));
}

TEST_F(Exports, KalibrsChainLeadsFromCameraToCamera) {
  const YAML::Node chain = YAML::Load(Text("kalibr", Frame::kBody));
  ASSERT_EQ(chain.size(), 3);
  const auto pose = [&](const char* camera, const char* key) {
    return Pose(ByRows<4, 4>(Flat(chain[camera][key])));
  };
  EXPECT_FALSE(chain["cam0"]["T_cn_cnm1"]);
  EXPECT_TRUE(Same(pose("cam1", "T_cn_cnm1"), Truth("left").inverse() * Truth("front")));
  EXPECT_TRUE(Same(pose("cam2", "T_cn_cnm1"), Truth("rear").inverse() * Truth("left")));
  EXPECT_TRUE(Same(pose("cam2", "T_cam_imu"), Truth("rear", Frame::kBody).inverse()));
  EXPECT_THAT(chain["cam1"]["resolution"].as<std::vector<int>>(), ElementsAre(1920, 1080));
  EXPECT_EQ(chain["cam2"]["distortion_model"].as<std::string>(), "equidistant");
  // Kalibr insists on floats, and its YAML takes neither 640 nor 1e-05 for one.
  EXPECT_THAT(Text("kalibr"),
              HasSubstr("  camera_model: pinhole\n  intrinsics: [640.0, 644.5, 646.3, 395.9]\n"
                        "  distortion_model: radtan\n"
                        "  distortion_coeffs: [-0.17, 0.06, 1.0e-05, -0.0003]\n"));
  EXPECT_THAT(Text("kalibr"), Not(HasSubstr("T_cam_imu")));
  EXPECT_THAT(Written("kalibr").notes, Notes("lacks 'roof', 'side'"));
}

TEST_F(Exports, KalibrsLackOfK3IsSaidInPixels) {
  EXPECT_THAT(Written("kalibr").notes, Not(Notes("k3")));
  Named("front").intrinsics = {"pinhole", 1001, 1001, 1000, 1000, 500, 500, {0, 0, 0, 0, 0.1}};
  // A corner is at 0.7071 = r (1 + 0.1 r^6), so r = 0.6990, which is 8.1 px nearer.
  EXPECT_THAT(Written("kalibr").notes,
              Notes("lacks k3 = 0.1. That moves its pixels by up to 8.1 px"));
  EXPECT_THAT(Text("kalibr"), HasSubstr("k3 = 0.1"));
}

TEST_F(Exports, KalibrGetsEachModelsParametersInItsOwnOrder) {
  const auto lens = [&](const std::string& model, const Numbers& coefficients, double focal = 400) {
    Named("front").intrinsics = {model, 1280, 960, focal, focal, 633, 488, coefficients};
    return Text("kalibr");
  };
  EXPECT_THAT(
      lens("mei", {1.1, -0.2, 0.1, 0.01, 0.02}),
      HasSubstr("omni\n  intrinsics: [1.1, 400.0, 400.0, 633.0, 488.0]\n  distortion_model: "
                "radtan\n  distortion_coeffs: [-0.2, 0.1, 0.01, 0.02]"));
  EXPECT_THAT(lens("double_sphere", {-0.2, 0.6}),
              HasSubstr("ds\n  intrinsics: [-0.2, 0.6, 400.0, 400.0, 633.0, 488.0]\n"
                        "  distortion_model: none\n  distortion_coeffs: []"));
  EXPECT_THAT(lens("eucm", {0.6, 1.1}), HasSubstr("eucm\n  intrinsics: [0.6, 1.1, 400.0,"));
  const YAML::Node chain = YAML::Load(lens("scaramuzza", {1, 0, 0, -400, 0, 0.001}, 0));
  EXPECT_FALSE(chain["cam0"]["camera_model"]);
  EXPECT_THAT(Written("kalibr").notes, Notes("no scaramuzza model"));
}

TEST_F(Exports, NuscenesHasTheScalarFirstAndNoDistortion) {
  for (const Frame frame : {Frame::kReference, Frame::kBody}) {
    const Export written = Written("nuscenes", frame);
    const YAML::Node records = YAML::Load(written.files.at(0).text);
    const YAML::Node sensors = YAML::Load(written.files.at(1).text);
    ASSERT_EQ(records.size(), 5);
    for (size_t i = 0; i < records.size(); ++i) {
      EXPECT_EQ(records[i]["sensor_token"].Scalar(), sensors[i]["token"].Scalar());
      const std::string name = sensors[i]["token"].Scalar();
      EXPECT_EQ(sensors[i]["channel"].Scalar(), name == "roof" ? "LIDAR_TOP" : name);
      const auto q = records[i]["rotation"].as<Numbers>();
      const Vector3 t = ByRows<3, 1>(records[i]["translation"].as<Numbers>());
      EXPECT_TRUE(Same(FromXyzw(t, q.at(1), q.at(2), q.at(3), q.at(0)), Truth(name, frame)));
      EXPECT_EQ(sensors[i]["modality"].Scalar(), Named(name).intrinsics ? "camera" : "lidar");
      EXPECT_EQ(records[i]["camera_intrinsic"].size(), Named(name).intrinsics ? 3 : 0);
    }
    EXPECT_THAT(Flat(records[2]["camera_intrinsic"]),
                ElementsAre(640, 0, 646.3, 0, 644.5, 395.9, 0, 0, 1));
    EXPECT_THAT(written.notes, Notes("fisheye distortion of 'rear'"));
  }
  EXPECT_THAT(Written("nuscenes").notes, Notes("ego frame here is that of 'roof'"));
}

TEST_F(Exports, OpenCvProjectsAsTheSolverDoes) {
  Named("left").intrinsics->distortion = {0.3,  -0.1, 1e-3,  2e-3, 0.02,  0.5,  -0.05,
                                          0.01, 1e-3, -2e-3, 3e-3, -1e-3, 0.01, -0.02};
  for (const Frame frame : {Frame::kReference, Frame::kBody}) {
    const cv::FileStorage file(Text("opencv", frame),
                               cv::FileStorage::READ | cv::FileStorage::MEMORY);
    EXPECT_EQ(file["parent"].string(), frame == Frame::kBody ? "base_link" : "roof");
    for (const Sensor& sensor : rig.sensors) {
      const cv::FileNode node = file["sensors"][sensor.name];
      const Pose pose(ByRows<4, 4>(node["parent_from_sensor"].mat().reshape(1, 1)));
      EXPECT_TRUE(Same(pose, Truth(sensor.name, frame)));
      if (!sensor.intrinsics) continue;
      const Vector3 point = Truth(sensor.name, frame) * kInCamera;
      const std::vector<cv::Point3d> points = {{point.x(), point.y(), point.z()}};
      std::vector<cv::Point2d> pixels;
      const cv::Mat k = node["camera_matrix"].mat();
      const cv::Mat d = node["distortion_coefficients"].mat();
      if (node["model"].string() == "fisheye") {
        cv::fisheye::projectPoints(points, pixels, node["rvec"].mat(), node["tvec"].mat(), k, d);
      } else {
        cv::projectPoints(points, node["rvec"].mat(), node["tvec"].mat(), k, d, pixels);
      }
      const Vector2 expected = Camera(*sensor.intrinsics).Project(kInCamera).value();
      EXPECT_LT((Vector2(pixels[0].x, pixels[0].y) - expected).norm(), 1e-6) << sensor.name;
      EXPECT_EQ(node["image_width"].real(), sensor.intrinsics->width);
    }
  }
}

TEST_F(Exports, OpenCvReadsOddNamesAndKeepsOtherModelsApart) {
  Named("front").intrinsics = {"eucm", 1280, 960, 400, 400, 633, 488, {0.6, 1.1}};
  Named("front").name = "3d/前: \"x\"";
  Named("side").range_offset_m = -0.03;
  const cv::FileStorage file(Text("opencv"), cv::FileStorage::READ | cv::FileStorage::MEMORY);
  const cv::FileNode node = file["sensors"]["sensor3d____x_"];
  EXPECT_EQ(node["name"].string(), "3d/前___x_");
  EXPECT_TRUE(node["distortion_coefficients"].empty());
  EXPECT_THAT(Numbers(node["model_coefficients"].mat()), ElementsAre(0.6, 1.1));
  EXPECT_EQ(file["sensors"]["side"]["range_offset_m"].real(), -0.03);
  EXPECT_THAT(Written("opencv").notes, Notes("no eucm model"));
}

TEST_F(Exports, RigsWithoutCamerasOrWithoutLidars) {
  const Calibration whole = rig;
  rig.sensors.resize(2);
  for (const std::string_view format : FormatNames()) {
    if (format == "kitti" || format == "kalibr" || format == "camera_info") {
      EXPECT_THAT([&] { Written(format); }, Refuses("this version has none"));
    } else {
      EXPECT_THAT(Written(format).notes, Not(Notes("intrinsics")));
    }
  }
  rig = whole;
  MakeReference("front");
  rig.sensors.erase(rig.sensors.begin(), rig.sensors.begin() + 2);
  for (const std::string_view format : FormatNames())
    EXPECT_THAT(Text(format), Not(HasSubstr("roof")));
  EXPECT_THAT(Written("kitti").notes, Notes("no calib_velo_to_cam.txt"));
  EXPECT_THAT([&] { Written("tf"); }, Refuses("'tf' is unknown", "nuscenes"));
}

TEST_F(Exports, SayWhetherAStereoCamerasPoseIsThePhysicalOrTheRectifiedOne) {
  // R pitches by asin(0.28).
  Stereo& stereo = Named("front").intrinsics.value().stereo.emplace(
      Stereo{false, {0.96, 0, 0.28, 0, 1, 0, -0.28, 0, 0.96}, {0.12, 0, 0}});
  for (const bool rectified : {false, true}) {
    stereo.images_are_rectified = rectified;
    for (const std::string_view format : FormatNames()) {
      EXPECT_THAT(
          Written(format).notes,
          testing::Contains(testing::AllOf(
              testing::HasSubstr(rectified ? "the rectified camera's" : "the physical camera's"),
              testing::HasSubstr(rectified ? ", 0.283794," : ", -0.283794,"),
              testing::HasSubstr("baseline of (0.12, 0, 0)"))))
          << format;
    }
  }
}

}  // namespace
}  // namespace boresight::exports
