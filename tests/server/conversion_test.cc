#include "core/sensors/input_error.h"
#include "server/worker/from_proto.h"
#include "server/worker/to_proto.h"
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

TEST(Conversion, WhatTheSolverCannotExpressIsRefused) {
  const std::pair<const char*, const char*> cases[] = {
      {R"(sensors { name: "s" })", "no known kind"},
      {R"(sensors { kind: SENSOR_KIND_LIDAR nominal_rig_from_sensor {} })", "unit quaternion"},
      {R"(targets { name: "t" })", "no kind"},
      {R"(targets { box { size_m: [1, 2] } })", "three edges"},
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
