// Whole jobs of a range sensor and cameras in a surveyed room.

#include "core/sim/control_field.h"

#include <gtest/gtest.h>

#include "core/sim/recorder.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::RecordControlField;
using testing::Contains;
using testing::HasSubstr;
using FieldCase = NamedScene<sim::ControlFieldOptions>;

// Three lines fix a pose with nothing to spare. With 10 mm of noise, one shot leaves 0.4 degrees
// RMS and so cannot pass.
sim::Lidar FineScanner() { return sim::Scanner({}, 0.003); }

class FieldScene : public testing::TestWithParam<FieldCase> {};

TEST_P(FieldScene, Passes) {
  const sim::Recording recording = RecordControlField(GetParam().options);
  ExpectPass(Calibrate(recording.job), recording);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, FieldScene,
    testing::Values(
        FieldCase{"ThreeWalls", {.seed = 1, .lidar = FineScanner()}},
        FieldCase{"SkewedWalls", {.seed = 2, .lidar = FineScanner(), .skew_rad = Radians(8)}},
        FieldCase{"FiveWalls", {.seed = 3, .far_walls = true}},
        FieldCase{"ThreeShots", {.seed = 4, .shots = 3}},
        FieldCase{"SpinningLidar", {.seed = 5, .lidar = {sim::ScanPattern::kSpinning16, 0.01}}},
        FieldCase{"Cluttered",
                  {.seed = 6, .lidar = FineScanner(), .far_walls = true, .cluttered = true}},
        FieldCase{"Photograph", {.seed = 7, .lidar = FineScanner(), .photograph = true}},
        FieldCase{
            "DeclaredLeftHanded",
            {.seed = 8, .lidar = FineScanner(), .skew_rad = Radians(5), .left_handed = true}}),
    kSceneName);

TEST(FieldJob, SaysThatOneNoisyScanOfThreeWallsIsTooUncertain) {
  const sim::Recording recording = RecordControlField();
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  ExpectSolved(result, recording, 0.05, 1.2);
}

TEST(FieldJob, TakesNoCabinetForAWallInANoisyScan) {
  const sim::Recording recording = RecordControlField({.seed = 6, .cluttered = true});
  ExpectSolved(Calibrate(recording.job), recording, 0.08, 2);
}

// Returns from the next wall, where it meets a surveyed one, would move the mean by 0.8 sigma.
TEST(FieldJob, IsNotBiasedByWallsThatWereNotSurveyed) {
  constexpr int kScenes = 30;
  double mean_sigmas = 0;
  for (uint32_t seed = 1; seed <= kScenes; ++seed) {
    const sim::Recording recording = RecordControlField({.seed = seed, .shots = 3});
    const SensorResult camera = Calibrate(recording.job).sensors.at(1);
    const double pitch_rad =
        Difference(recording.truth.at("camera"), camera.reference_from_sensor)[4];
    mean_sigmas += pitch_rad / std::sqrt(camera.covariance(4, 4)) / kScenes;
  }
  EXPECT_NEAR(mean_sigmas, 0, 2.5 / std::sqrt(kScenes));
}

TEST(FieldJob, DoesNotPassWhenACabinetHidesAWall) {
  for (uint32_t seed = 1; seed <= 6; ++seed) {
    sim::Recording recording = RecordControlField(
        {.seed = seed, .lidar = FineScanner(), .cluttered = true, .hidden_wall = true});
    recording.job.tolerance = {0.1, Radians(2)};
    const Result result = Calibrate(recording.job);
    EXPECT_EQ(result.verdict, Verdict::kReview);
    EXPECT_THAT(Reasons(result), Contains("AMBIGUOUS")) << Summary(result);
  }
}

// The fit would follow either of two opposite walls, and leave the other's returns out.
TEST(FieldJob, NamesAWallThatIsNotWhereItIsStated) {
  for (const sim::Lidar& lidar : {FineScanner(), sim::Lidar{sim::ScanPattern::kSpinning16, 0.01}}) {
    for (const double off_m : {-0.1, 0.1}) {
      sim::Recording recording = RecordControlField({.seed = 3, .lidar = lidar, .far_walls = true});
      recording.job.control_fields[0].walls[4].offset_m += off_m;
      const Result result = Calibrate(recording.job);
      EXPECT_EQ(result.verdict, Verdict::kReview);
      // Stated too near, it has rays through it, and another corner of the room fits better.
      EXPECT_THAT(Summary(result),
                  testing::ContainsRegex(off_m < 0 ? "wall [25], and none on it" : "AMBIGUOUS"));
    }
  }
}

TEST(FieldJob, MeasuresTheSurveysScaleFromSeveralPlaces) {
  for (const bool far_walls : {false, true}) {
    sim::Recording recording =
        RecordControlField({.seed = 4, .shots = 5, .lidar = FineScanner(), .far_walls = far_walls});
    recording.job.control_fields[0].metres_per_unit = 1.03;
    const Result result = Calibrate(recording.job);
    EXPECT_THAT(Reasons(result), Contains("TARGET_SIZE_MISMATCH"));
    EXPECT_THAT(Summary(result), testing::ContainsRegex("were 0\\.9[67][0-9] times as far"));
  }
}

TEST(FieldJob, SaysThatOnePlaceCannotConfirmTheSurvey) {
  const Result result = Calibrate(RecordControlField({.lidar = FineScanner()}).job);
  const auto survey = std::ranges::find(result.assumptions, "SURVEY", &Assumption::name);
  ASSERT_NE(survey, result.assumptions.end());
  EXPECT_GT(survey->sigma, 0.2);
}

TEST(FieldJob, GivesTheIntrinsicsOfTwoCameras) {
  const Intrinsics lens = sim::PinholeLens();
  sim::Recording recording = RecordControlField({.seed = 9, .shots = 2, .cameras = 2});
  for (const int camera : {1, 2})
    recording.job.sensors[camera].intrinsics = {.width = lens.width, .height = lens.height};
  const Result result = Calibrate(recording.job);
  ExpectSolved(result, recording, 0.03, 1);
  for (const int camera : {1, 2}) {
    const Intrinsics& found = result.sensors.at(camera).intrinsics.value();
    EXPECT_NEAR(found.fx, lens.fx, 0.01 * lens.fx);
    EXPECT_NEAR(found.distortion.at(0), lens.distortion[0], 0.04);
  }
}

TEST(FieldJob, NamesWrongPoints) {
  const sim::Recording recording =
      RecordControlField({.seed = 10, .lidar = FineScanner(), .wrong_ids = {110, 126}});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording, {"POINT_REJECTED"});
  EXPECT_THAT(FindingFor(result, "POINT_REJECTED").message, HasSubstr(": 110, 126."));
}

TEST(FieldJob, SaysThatASurveyIsLeftHanded) {
  sim::Recording recording = RecordControlField({.seed = 11, .left_handed = true});
  recording.job.control_fields[0].left_handed = false;
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kFail);
  EXPECT_THAT(FindingFor(result, "WRONG_HANDEDNESS").message, HasSubstr("handedness: left"));
}

TEST(FieldJob, RefusesASurveyInAnotherUnitThanTheTargets) {
  Job job = RecordControlField().job;
  Source& points = job.control_fields[0].points;
  const std::string rows = std::get<FileBytes>(points.load()).bytes;
  points = sim::TextFile("survey.txt", "id x_ft y_ft z_ft" + rows.substr(rows.find('\n')));
  EXPECT_THAT([&] { Calibrate(job); }, Refuses("survey.txt", "in ft,", "unit is m;"));
}

// On the corner's diagonal, all three turns of it leave the scanner beside the camera.
TEST(FieldJob, ReportsATieWithNoNominal) {
  const Result result =
      Calibrate(RecordControlField({.seed = 12, .stand_m = {1.7, 1.7, 1.7}, .nominal = false}).job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(Reasons(result), Contains("AMBIGUOUS")) << Summary(result);
}

TEST(FieldJob, NeedsNoNominalFromSeveralPlaces) {
  const sim::Recording recording = RecordControlField({.seed = 13, .shots = 3, .nominal = false});
  ExpectPass(Calibrate(recording.job), recording, {}, kWeakScene);
}

}  // namespace
}  // namespace boresight
