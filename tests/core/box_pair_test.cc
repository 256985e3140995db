// Whole jobs of one LiDAR and one camera, from simulated files.

#include "core/sim/box_pair.h"

#include <gtest/gtest.h>

#include <utility>

#include "core/formats/decode.h"
#include "tests/core/results.h"

namespace boresight {
namespace {

using sim::RecordBoxPair;
using sim::ScanPattern;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSubsetOf;

// The bounds are two to three times the RMS errors that the accuracy benchmark measures.
struct BoxCase {
  std::string name;
  sim::BoxPairOptions options;
  double within_m = 0.015;
  double within_deg = 0.3;
};

void PrintTo(const BoxCase& c, std::ostream* out) { *out << c.name; }

class BoxPair : public testing::TestWithParam<BoxCase> {};

TEST_P(BoxPair, IsSolvedWithNoComplaintButUncertainty) {
  const sim::Recording recording = RecordBoxPair(GetParam().options);
  const Result result = Calibrate(recording.job);
  ExpectAccurate(result, recording, GetParam().within_m, GetParam().within_deg);
  EXPECT_THAT(Reasons(result), IsSubsetOf({"TOO_UNCERTAIN", "SAME_SIDE_ASSUMED"}));
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, BoxPair,
    testing::Values(BoxCase{"SixteenLinesWithoutRings",
                            {.seed = 2, .pattern = ScanPattern::kSpinning16},
                            0.03,
                            0.6},
                    BoxCase{"SolidState", {.seed = 3, .pattern = ScanPattern::kSolidState}},
                    BoxCase{"UpsideDown", {.seed = 4, .lidar_rpy_rad = {Radians(180), 0, 2}}},
                    BoxCase{"OnItsSide", {.seed = 5, .lidar_rpy_rad = {Radians(90), 0, 0}}},
                    BoxCase{"VeryNoisy", {.seed = 6, .range_noise_m = 0.12}, 0.06, 1.2},
                    BoxCase{"UnevenRingsAndWideBeams",
                            {.seed = 7, .ring_offset_sigma_m = 0.02, .beam_radius_rad = 0.001},
                            0.025,
                            0.4},
                    BoxCase{"ThreeFrames",
                            {.seed = 8, .pattern = ScanPattern::kSpinning16, .frames = 3},
                            0.02,
                            0.4},
                    BoxCase{"ThreeShots", {.seed = 9, .shots = 3}, 0.008, 0.1},
                    BoxCase{"Fisheye", {.seed = 10, .lens = sim::FisheyeLens()}},
                    BoxCase{"OnTheFloor", {.seed = 11, .on_floor = true}, 0.06, 0.9},
                    BoxCase{"SixClicks", {.seed = 12, .clicks = 6}},
                    BoxCase{"FromANominal", {.seed = 13, .clicks = 0}},
                    BoxCase{"FromANominalPartlyHiddenAndCamouflaged",
                            {.seed = 14, .cluttered = true, .clicks = 0}},
                    BoxCase{"FromANominalThroughADoubleSphere",
                            {.seed = 15,
                             .lens = {"ds", 1024, 640, 350, 351, 510, 322, {-0.2, 0.58}},
                             .clicks = 0}}),
    [](const auto& info) { return info.param.name; });

TEST(Calibrate, PassesAnOrdinaryBoxAndSaysTheSameTwice) {
  const sim::Recording recording = RecordBoxPair();
  std::vector<double> fractions;
  const Result result =
      Calibrate(recording.job, [&](const Progress& p) { fractions.push_back(p.fraction); });
  EXPECT_EQ(result.verdict, Verdict::kPass);
  ExpectAccurate(result, recording, 0.015, 0.3);
  EXPECT_TRUE(fractions.size() > 4 && std::ranges::is_sorted(fractions));

  const SensorResult& camera = result.sensors.at(1);
  const Vector3 on_axis = camera.reference_from_sensor * Vector3(0, 0, 5);
  EXPECT_TRUE((camera.projection_matrix.value() * on_axis.homogeneous())
                  .hnormalized()
                  .isApprox(Vector2(516.2, 316.7)));
  EXPECT_EQ(Calibrate(recording.job).sensors.at(1).reference_from_sensor.matrix(),
            camera.reference_from_sensor.matrix());
}

TEST(Calibrate, DrawsTheBoxWhereItIsInTheImage) {
  const sim::Recording recording = RecordBoxPair();
  const Result result = Calibrate(recording.job);
  const auto overlay = std::ranges::find(result.artifacts, "shot1-camera.jpg", &Artifact::name);
  ASSERT_NE(overlay, result.artifacts.end());
  const Image picture = DecodeImage({"", [&] { return FileBytes{overlay->bytes}; }});
  // The box is the nearest thing in view, so its points are the red ones.
  Eigen::AlignedBox2d clicks;
  for (const Vector2& click : recording.job.shots[0].at("camera").hints.at("box").corners_px)
    clicks.extend(click);
  std::array<int, 2> red = {};
  constexpr int kColourScalePx = 40;  // The foot of the picture, where the scale has its own red.
  for (int y = 0; y < picture.height - kColourScalePx; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const Eigen::Vector3f rgb = picture.At(x, y);
      if (rgb.x() > 170 && rgb.y() < 70 && rgb.z() < 40)
        ++red[clicks.exteriorDistance(Vector2(x, y)) < 5 ? 1 : 0];
    }
  }
  EXPECT_GT(red[1], 500 + 5 * red[0]);
}

TEST(Calibrate, ReportsInTheCamerasFrameIfAsked) {
  sim::Recording recording = RecordBoxPair();
  recording.job.reference = "camera";
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.reference, "camera");
  ExpectAccurate(result, recording, 0.015, 0.3);
}

TEST(Calibrate, FindsTheBoxFromTheActiveCalibrationAndSaysWhenItHasMoved) {
  sim::Recording recording = RecordBoxPair({.clicks = 0});
  Sensor& camera = recording.job.sensors[1];
  camera.previous = std::exchange(camera.nominal, std::nullopt);
  recording.job.sensors[0].previous = Pose::Identity();
  recording.job.reference = "camera";
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kPass);
  ExpectAccurate(result, recording, 0.015, 0.3);

  camera.previous->rotate(RotationFromVector({0, Radians(25), 0}));
  const Result moved = Calibrate(recording.job);
  EXPECT_EQ(moved.verdict, Verdict::kReview);
  EXPECT_THAT(Reasons(moved), testing::ElementsAre("SENSOR_MOVED"));
  ExpectAccurate(moved, recording, 0.015, 0.3);

  recording.job.shots[0]["camera"] =
      RecordBoxPair({.box_present = false, .clicks = 0}).job.shots[0]["camera"];
  const Result lost = Calibrate(recording.job);
  EXPECT_EQ(lost.verdict, Verdict::kFail);
  EXPECT_THAT(FindingFor(lost, "TARGET_NOT_FOUND").message, HasSubstr("if the camera has moved"));
}

TEST(Calibrate, NeverLocksOnToSomethingElse) {
  // Only the image lacks the box.
  sim::Recording recording = RecordBoxPair({.cluttered = true, .clicks = 0});
  recording.job.shots[0]["camera"] =
      RecordBoxPair({.cluttered = true, .box_present = false, .clicks = 0}).job.shots[0]["camera"];
  recording.job.scene = false;
  EXPECT_EQ(Calibrate(recording.job).findings.at(0).sensor, "camera");
  EXPECT_EQ(Calibrate(recording.job).verdict, Verdict::kFail);
  // These halls have a crate within a few percent of the box's size.
  for (const uint32_t seed : {3, 66, 74, 81}) {
    recording = RecordBoxPair({.seed = seed, .box_present = false, .clicks = 0});
    recording.job.scene = false;
    const Result result = Calibrate(recording.job);
    EXPECT_EQ(result.verdict, Verdict::kFail) << seed;
    EXPECT_THAT(Reasons(result), Contains("TARGET_NOT_FOUND"));
  }
}

TEST(Calibrate, AMissingBoxIsAFindingEvenIfTheSurroundingsPlaceTheCamera) {
  const sim::Recording recording = RecordBoxPair({.seed = 3, .box_present = false, .clicks = 0});
  const Result result = Calibrate(recording.job);
  EXPECT_THAT(Reasons(result), Contains("TARGET_NOT_FOUND"));
  ExpectAccurate(result, recording, 0.05, 0.4);
}

TEST(Calibrate, ReportsARangeOffsetOnlyWhereThereIsOne) {
  EXPECT_FALSE(Calibrate(RecordBoxPair().job).sensors.at(0).range_offset_m);
  const sim::Recording recording = RecordBoxPair({.range_offset_m = 0.08});
  const Result result = Calibrate(recording.job);
  EXPECT_NEAR(result.sensors.at(0).range_offset_m.value(), 0.08, 0.02);
  EXPECT_THAT(FindingFor(result, "RANGE_OFFSET").message, HasSubstr("too long"));
  ExpectAccurate(result, recording, 0.025, 0.3);
}

TEST(Calibrate, AShotRepeatedIsNoSurer) {
  sim::Recording recording = RecordBoxPair();
  const double once_m = Calibrate(recording.job).sensors.at(1).translation_95_m;
  recording.job.shots.resize(4, Shot(recording.job.shots[0]));
  EXPECT_NEAR(Calibrate(recording.job).sensors.at(1).translation_95_m, once_m, 0.03 * once_m);
}

TEST(Calibrate, HonoursACrop) {
  sim::Recording recording = RecordBoxPair();
  auto& crop_m = recording.job.shots[0]["lidar"].hints["box"].crop_m;
  crop_m = Eigen::AlignedBox3d(Vector3(2, -1.5, -1), Vector3(4, 1.5, 1));
  EXPECT_EQ(Calibrate(recording.job).verdict, Verdict::kPass);
  crop_m->translate(Vector3(0, 4, 0));
  EXPECT_THAT(FindingFor(Calibrate(recording.job), "TARGET_NOT_FOUND").message, HasSubstr("crop"));
}

TEST(Calibrate, ClicksWithoutAnImageAreMeasurementsAndAsUncertain) {
  sim::Recording recording = RecordBoxPair();
  recording.job.shots[0]["camera"].sources.clear();
  const Result result = Calibrate(recording.job);
  ExpectAccurate(result, recording, 0.25, 5);
  EXPECT_THAT(Reasons(result), ElementsAre("TOO_UNCERTAIN", "SAME_SIDE_ASSUMED"));
}

TEST(Calibrate, ABoxOfAnotherSizeDoesNotPass) {
  sim::Recording recording = RecordBoxPair();
  const Vector3 true_m = recording.job.boxes[0].size_m;
  for (const Vector3& error : {Vector3(1.15, 1.15, 1.15), Vector3(0.96, 0.96, 0.96),
                               Vector3(1, 1.03, 1), Vector3(1, 1, 0.8)}) {
    recording.job.boxes[0].size_m = true_m.cwiseProduct(error);
    const Result result = Calibrate(recording.job);
    EXPECT_EQ(result.verdict, Verdict::kReview) << error.transpose();
    EXPECT_THAT(FindingFor(result, "TARGET_SIZE_MISMATCH").message,
                testing::ContainsRegex("fit 0.7[45]. x 0.5[45]. x 0.(39|40)"));
  }
}

TEST(Calibrate, AWrongFocalLengthDoesNotPass) {
  sim::Recording recording = RecordBoxPair();
  recording.job.sensors[1].intrinsics->fx /= 1.065;
  recording.job.sensors[1].intrinsics->fy /= 1.065;
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(FindingFor(result, "INTRINSICS_MISMATCH").message,
              testing::ContainsRegex("1.0[567]. times"));
}

TEST(Calibrate, ACubeIsAmbiguousUntilTheSurroundingsOrANominalSayWhichWayUp) {
  sim::Recording recording = RecordBoxPair({.size_m = Vector3::Constant(0.55)});
  ExpectAccurate(Calibrate(recording.job), recording, 0.015, 0.3);
  recording.job.scene = false;
  EXPECT_THAT(Reasons(Calibrate(recording.job)), Contains("AMBIGUOUS"));
  recording.job.sensors[1].nominal = Perturb(recording.truth["camera"], Vector6::Constant(0.04));
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kPass);
  ExpectAccurate(result, recording, 0.015, 0.5);
}

TEST(Calibrate, AWrongNominalOrAMovedSensorIsReportedAndDoesNotPull) {
  sim::Recording recording = RecordBoxPair();
  const Pose elsewhere = Perturb(recording.truth["camera"], Vector6::Constant(0.3));
  recording.job.sensors[0].previous = Pose::Identity();
  recording.job.sensors[1].previous = elsewhere;
  const Result moved = Calibrate(recording.job);
  EXPECT_THAT(Reasons(moved), ElementsAre("SENSOR_MOVED"));
  EXPECT_EQ(moved.verdict, Verdict::kReview);
  recording.job.sensors[1].nominal = elsewhere;
  const Result result = Calibrate(recording.job);
  EXPECT_THAT(Reasons(result), ElementsAre("NOMINAL_MISMATCH"));
  ExpectAccurate(result, recording, 0.015, 0.3);
}

TEST(Calibrate, NoBoxIsAFailureWithAFindingAndAPicture) {
  for (uint32_t seed = 1; seed <= 3; ++seed) {
    const Result result = Calibrate(RecordBoxPair({.seed = seed, .box_present = false}).job);
    EXPECT_EQ(result.verdict, Verdict::kFail);
    EXPECT_EQ(result.findings.at(0).reason, "TARGET_NOT_FOUND");
    EXPECT_TRUE(result.sensors.empty());
    std::vector<std::string> names;
    for (const Artifact& picture : result.artifacts) names.push_back(picture.name);
    EXPECT_THAT(names,
                ElementsAre("shot1-camera.jpg", "cloud-shot1-lidar.jpg", "image-shot1-camera.jpg"));
  }
}

}  // namespace
}  // namespace boresight
