#include "core/sensors/input_error.h"
#include "server/convert/evaluation.h"
#include "server/convert/intrinsics.h"
#include "server/convert/job.h"
#include "server/convert/result.h"
#include "tests/support/protos.h"

namespace boresight::server {
namespace {

using test::FromText;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Conversion, ASpecKeepsItsOrderAndUnits) {
  const Job job = ToJob(FromText<v1::JobSpec>(R"(
      tolerance { rotation_deg: 90 }
      sensors { name: "z" kind: SENSOR_KIND_LIDAR range_noise_m: 0.04 }
      sensors { name: "a" kind: SENSOR_KIND_CAMERA intrinsics { fx: 1 fy: 2 }
                nominal_rig_from_sensor { translation_m { x: 1 } rotation { z: 0.71 w: 0.71 } } })"),
                        {}, {});
  EXPECT_DOUBLE_EQ(job.tolerance.rotation_rad, std::numbers::pi / 2);
  EXPECT_EQ(job.tolerance.translation_m, 0.03);
  ASSERT_EQ(job.sensors.size(), 2);
  EXPECT_EQ(job.sensors[0].range_noise_m, 0.04);
  EXPECT_EQ(job.sensors[1].intrinsics.value().model, "pinhole");
  EXPECT_TRUE((job.sensors[1].nominal.value() * Vector3::UnitX()).isApprox(Vector3(1, 1, 0)));
}

TEST(Conversion, OnlyARangeSensorHasAnOriginAndItIsOnTheVehicle) {
  const auto convert = [](const std::string& sensor) {
    return ToJob(FromText<v1::JobSpec>("sensors { " + sensor + " }"), {}, {}).sensors.at(0);
  };
  EXPECT_EQ(convert("kind: SENSOR_KIND_LIDAR origin_m { x: 1 z: 2 }").origin_m.value(),
            Vector3(1, 0, 2));
  EXPECT_EQ(convert("kind: SENSOR_KIND_LIDAR origin_m {}").origin_m.value(), Vector3::Zero());
  EXPECT_FALSE(convert("kind: SENSOR_KIND_LIDAR").origin_m);
  EXPECT_THAT([&] { convert("kind: SENSOR_KIND_CAMERA origin_m {}"); },
              ThrowsMessage<InputError>(HasSubstr("is for a lidar or a scanner")));
  EXPECT_THAT([&] { convert("kind: SENSOR_KIND_LIDAR origin_m { z: 1800 }"); },
              ThrowsMessage<InputError>(HasSubstr("Give it in metres")));
}

TEST(Conversion, IntrinsicsKeepTheirWindowAndTheirPlaceInAStereoPair) {
  for (const std::string view : {"VIEW_PHYSICAL", "VIEW_RECTIFIED"}) {
    const auto lens = FromText<v1::Intrinsics>(R"(model: "pinhole" cropped: true stereo {
        rectified_from_physical: [0, -1, 0, 1, 0, 0, 0, 0, 1] baseline { x: 0.12 } pose_of: )" +
                                               view + "}");
    EXPECT_EQ(ToIntrinsics(lens).stereo.value().images_are_rectified, view == "VIEW_RECTIFIED");
    EXPECT_EQ(IntrinsicsToProto(ToIntrinsics(lens)).DebugString(), lens.DebugString());
  }
}

TEST(Conversion, TheActiveCalibrationGivesPreviousPosesByName) {
  const auto spec = FromText<v1::JobSpec>(R"(
      sensors { name: "new" kind: SENSOR_KIND_LIDAR }
      sensors { name: "old" kind: SENSOR_KIND_LIDAR })");
  const auto active = FromText<v1::Calibration>(R"(
      sensors { key: "old"
                value { reference_from_sensor { translation_m { y: 2 } rotation { w: 1 } } } })");
  const Job job = ToJob(spec, active, {});
  EXPECT_FALSE(job.sensors[0].previous);
  EXPECT_EQ(job.sensors[1].previous.value().translation().y(), 2);
}

TEST(Conversion, EveryKindOfTargetReachesTheJob) {
  const std::string table = "{ name: 'table' sha256: '" + std::string(64, 'a') + "' }";
  auto spec = FromText<v1::JobSpec>(
      R"(
      sensors { name: "s" kind: SENSOR_KIND_SCANNER } sensors { name: "c" kind: SENSOR_KIND_CAMERA }
      targets { board { vertices_m { x: 1 y: 2 }
                        checkerboard { inner_corners: [8, 6] square_m: 0.1 offset_m { y: 0.2 } } } }
      targets { board { size_m: [1, 2] } }
      targets { name: "spots" laser_spots {} }
      targets { slit_box { width_m: 0.3 depth_m: 0.2 } }
      targets { name: "corners" wall_corners {} })"
      "targets { control_field { unit: LENGTH_UNIT_MILLIMETRE left_handed: true "
      "walls { normal { y: -2 } offset_m: -8 } points " +
      table +
      " } }"
      "targets { point_pairs { between: ['c', 's'] pairs " +
      table +
      " } }"
      "shots { captures { sensor: 'c' hints { target: 'f' points_px " +
      table + " } } }");
  const Job job = ToJob(spec, {}, {});
  EXPECT_FALSE(job.sensors[1].intrinsics);
  EXPECT_EQ(job.boards.at(0).vertices_m, std::vector{Vector2(1, 2)});
  EXPECT_EQ(job.boards.at(0).checkerboard.value().inner_corners, Eigen::Vector2i(8, 6));
  EXPECT_EQ(job.boards.at(0).checkerboard.value().offset_m, Vector2(0, 0.2));
  EXPECT_EQ(job.boards.at(1).size_m.value(), Vector2(1, 2));
  EXPECT_EQ(job.laser_spots.at(0).name, "spots");
  EXPECT_EQ(job.slit_boxes.at(0).depth_m, 0.2);
  EXPECT_EQ(job.wall_corners.at(0).name, "corners");
  EXPECT_EQ(job.control_fields.at(0).metres_per_unit, 0.001);
  EXPECT_TRUE(job.control_fields.at(0).left_handed);
  EXPECT_EQ(job.control_fields.at(0).walls.at(0).Distance({0, 3, 0}), 1);
  EXPECT_EQ(job.point_pairs.at(0).range_sensor, "s");
  EXPECT_EQ(job.point_pairs.at(0).camera, "c");
  EXPECT_EQ(job.shots.at(0).at("c").hints.at("f").points_px.value().name, "table");

  spec.mutable_targets(5)->mutable_control_field()->add_walls();
  EXPECT_THAT([&] { ToJob(spec, {}, {}); }, ThrowsMessage<InputError>(HasSubstr("wall 2")));
}

TEST(Conversion, AnEvaluationTakesEverythingFromTheStoredVersion) {
  const auto spec = FromText<v1::JobSpec>(R"(
      sensors { name: "s" kind: SENSOR_KIND_SCANNER }
      sensors { name: "c" kind: SENSOR_KIND_CAMERA intrinsics { fx: 1 } })");
  const auto stored = FromText<v1::Calibration>(R"(
      sensors { key: "s" value { reference_from_sensor { rotation { w: 1 } } range_offset_m: 0.08 } }
      sensors { key: "c" value { reference_from_sensor { translation_m { y: 2 } rotation { w: 1 } }
                                 intrinsics { fx: 600 } } })");
  const Job job = ToEvaluationJob(spec, stored, {});
  EXPECT_EQ(job.sensors[0].previous_range_offset_m, 0.08);
  EXPECT_EQ(job.sensors[1].previous.value().translation().y(), 2);
  EXPECT_EQ(job.sensors[1].intrinsics.value().fx, 600);
  EXPECT_EQ(ToJob(spec, stored, {}).sensors[1].intrinsics.value().fx, 1);
}

TEST(Conversion, AnEvaluationKeepsItsEdgesAndBands) {
  const Evaluation evaluation = {
      {{2, "t", "s", "c", 1.5, 0.5}}, {{"t", "s", "c", 1, 2, 3, 4, 5}}, {}};
  const auto task =
      FromText<internal::v1::EvaluateTask>("calibration { vehicle: 'van' version: 3 }");
  EXPECT_EQ(ToProto(evaluation, task).DebugString(), FromText<v1::Evaluation>(R"(
      vehicle: "van" version: 3 spec {}
      edges { shot: 2 target: "t" range_sensor: "s" camera: "c" distance_m: 1.5 error_px: 0.5 }
      bands { target: "t" range_sensor: "s" camera: "c" from_m: 1 to_m: 2 edges: 3 mean_px: 4
              sigma_px: 5 })")
                                                         .DebugString());
}

TEST(Conversion, AResultKeepsItsLeaveOneOutErrorsAndBoardTests) {
  Result result;
  SensorResult& camera = result.sensors.emplace_back();
  camera.name = "c";
  camera.intrinsics_estimated = true;
  camera.leave_one_out = {0.004, Radians(2), {{7, 0.001, Radians(1)}}};
  result.board_tests = {{1, "s", "t", 6, 0.01, true, 2}, {2, "s", "t", 3}};

  const v1::Calibration calibration = ToProto(result, {}).calibration();
  const v1::SensorCalibration& sensor = calibration.sensors().at("c");
  EXPECT_TRUE(sensor.intrinsics_estimated());
  EXPECT_DOUBLE_EQ(sensor.leave_one_out().rotation_deg(), 2);
  EXPECT_EQ(sensor.leave_one_out().shifts(0).shot(), 7);
  EXPECT_DOUBLE_EQ(sensor.leave_one_out().shifts(0).rotation_deg(), 1);
  EXPECT_EQ(
      calibration.board_tests(0).ShortDebugString(),
      R"(shot: 1 sensor: "s" target: "t" scan_lines: 6 error: 0.01 suitable: true attempts: 2)");
  EXPECT_FALSE(calibration.board_tests(1).has_error());
}

TEST(Conversion, ASequenceLeavesNotesInTheResult) {
  auto spec = FromText<v1::JobSpec>(R"(sequence {
      unpaired { sensor: "c" }
      time_offsets { sensor: "c" from_sensor: "s" median_s: -0.02 largest_s: 0.056 largest_shot: 3 }
      time_offsets { sensor: "triggered" from_sensor: "s" median_s: 0 largest_s: 0 } })");
  for (int i = 1; i <= 12; ++i)
    spec.mutable_sequence()->mutable_unpaired(0)->add_names(std::to_string(i) + ".png");

  const auto findings = ToProto(Result(), spec).calibration().findings();
  ASSERT_EQ(findings.size(), 2);
  EXPECT_EQ(findings[0].reason(), "FILES_UNPAIRED");
  EXPECT_THAT(findings[0].message(), HasSubstr("9.png, 10.png and 2 more"));
  EXPECT_EQ(findings[1].reason(), "TIME_OFFSET");
  EXPECT_THAT(findings[1].message(), testing::ContainsRegex("20.0 ms before .*56.0 ms.*shot 3"));
  EXPECT_FALSE(findings[0].blocking() || findings[1].blocking());
}

TEST(Conversion, WhatTheSolverCannotExpressIsRefused) {
  const std::pair<const char*, const char*> cases[] = {
      {R"(sensors { name: "s" })", "no known kind"},
      {R"(sensors { kind: SENSOR_KIND_LIDAR nominal_rig_from_sensor {} })", "unit quaternion"},
      {R"(targets { name: "t" })", "no kind"},
      {R"(targets { box { size_m: [1, 2] } })", "three edges"},
      {R"(targets { board { size_m: [1] } })", "two sides"},
      {R"(targets { board { size_m: [1, 2] vertices_m {} } })", "Keep one"},
      {R"(targets { board { checkerboard { inner_corners: [8] } } })", "two counts"},
      {R"(targets { point_pairs { between: "s" } })", "no sensor 's'"},
      {R"(sensors { name: "c" kind: SENSOR_KIND_CAMERA }
          targets { point_pairs { between: ["c", "c"] } })",
       "one LiDAR or scanner"},
      {R"(targets { control_field {} })", "no points"},
      {R"(shots { captures { sensor: "s" } captures { sensor: "s" } })", "two captures"},
      {R"(shots { captures { hints { target: "t" } hints { target: "t" } } })", "two hints"}};
  for (const auto& [text, message] : cases) {
    const auto spec = FromText<v1::JobSpec>(text);
    EXPECT_THAT([&] { ToJob(spec, {}, {}); }, ThrowsMessage<InputError>(HasSubstr(message)));
  }
}

TEST(Conversion, AResultsMatricesAreRowMajorAndItsTextPrintable) {
  SensorResult camera;
  camera.name = "camera";
  camera.rotation_95_rad = Radians(2);
  camera.covariance(0, 5) = 1;
  camera.projection_matrix.emplace().setZero()(0, 3) = 2;
  Result result;
  result.sensors = {camera};
  result.findings = {{"REASON", "bytes \xff\n"}};

  const v1::Calibration calibration = ToProto(result, {}).calibration();
  const v1::SensorCalibration& sensor = calibration.sensors().at("camera");
  EXPECT_EQ(sensor.covariance(5), 1);
  EXPECT_EQ(sensor.projection_matrix(3), 2);
  EXPECT_DOUBLE_EQ(sensor.rotation_95_deg(), 2);
  EXPECT_EQ(calibration.findings(0).message(), R"(bytes \xff\x0a)");
  EXPECT_DOUBLE_EQ(calibration.provenance().spec().tolerance().rotation_deg(), 0.5);
}

}  // namespace
}  // namespace boresight::server
