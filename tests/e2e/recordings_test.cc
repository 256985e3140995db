// Each kind of simulated recording, written as a job file and given to the boresight command.

#include "base/descriptor.h"
#include "core/sim/board_pair.h"
#include "core/sim/control_field.h"
#include "core/sim/edge_scenes.h"
#include "core/sim/laser_spots.h"
#include "core/sim/point_pairs.h"
#include "tests/core/matchers.h"
#include "tests/e2e/fixture.h"

namespace boresight::test {
namespace {

using testing::HasSubstr;

Pose ToPose(const v1::Pose& pose) {
  const auto& q = pose.rotation();
  const auto& t = pose.translation_m();
  return MakePose(Eigen::Quaterniond(q.w(), q.x(), q.y(), q.z()).toRotationMatrix(),
                  {t.x(), t.y(), t.z()});
}

class Recordings : public EndToEnd {
 protected:
  Outcome Run(const std::string& command, const sim::Recording& recording) {
    return Program(BORESIGHT_CLI,
                   {command, sim::WriteRecording(recording, dir / command), "--json"},
                   {"BORESIGHT_SERVER=" + server.address()})
        .Finish();
  }

  v1::Calibration ExpectPass(const sim::Recording& recording) {
    const Outcome outcome = Run("calibrate", recording);
    EXPECT_THAT(outcome, Exits(0, ""));
    auto result = outcome.Json<v1::Calibration>();
    EXPECT_TRUE(PoseNear(ToPose(result.sensors().at("camera").reference_from_sensor()),
                         recording.truth.at("camera"), 0.015, 0.4));
    return result;
  }

  Server server{data_dir};
};

TEST_F(Recordings, OfBoardsPassAsASequence) {
  sim::Recording recording = sim::RecordBoardPair({.boards = {sim::Chessboard()}});
  recording.as_sequence = true;
  const v1::Calibration result = ExpectPass(recording);
  EXPECT_THAT(base::ReadFile(dir / "calibrate" / "job.yaml"),
              testing::AllOf(HasSubstr("sequence:"), testing::Not(HasSubstr("shots:"))));
  EXPECT_EQ(result.board_tests_size(), 6);
  EXPECT_EQ(result.sensors().at("camera").leave_one_out().shifts_size(), 6);
}

TEST_F(Recordings, OfALeftHandedFieldWithSkewedWallsPass) {
  ExpectPass(sim::RecordControlField(
      {.lidar = sim::Scanner({}, 0.003), .skew_rad = Radians(5), .left_handed = true}));
}

TEST_F(Recordings, OfSpotsThroughARayTablePass) {
  const v1::Calibration result =
      ExpectPass(sim::RecordLaserSpots({.lens = sim::SmallFisheyeLens(), .pupil_shift_m = 0.15}));
  EXPECT_EQ(result.sensors().at("camera").intrinsics().model(), "ray_table");
}

// An edge lies anywhere between two beams, which are 0.77 px apart.
TEST_F(Recordings, OfASlitBoxMeasureTheStoredCalibration) {
  ExpectPass(sim::RecordPointPairs({.pairs = 200, .planar = true}));
  sim::Recording slits = sim::RecordSlitBox();
  slits.job.sensors[1].intrinsics.reset();
  const Outcome outcome = Run("evaluate", slits);
  ASSERT_THAT(outcome, Exits(0, ""));
  const auto evaluation = outcome.Json<v1::Evaluation>();
  EXPECT_EQ(evaluation.version(), 1);
  EXPECT_EQ(evaluation.edges_size(), 12);
  ASSERT_EQ(evaluation.bands_size(), 2);
  for (const v1::ErrorBand& band : evaluation.bands()) EXPECT_LT(band.mean_px(), 0.77);
}

}  // namespace
}  // namespace boresight::test
