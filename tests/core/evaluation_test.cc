#include "core/evaluation.h"

#include <gtest/gtest.h>

#include "core/sim/edge_scenes.h"
#include "core/sim/surroundings.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::Field;
using testing::IsEmpty;
using testing::Lt;

// Half a degree, at a focal length of 441 px.
constexpr double kTurnedPx = 3.85;

// About the camera's y axis, which moves upright edges sideways.
Job Turned(Job job) {
  Pose& camera = job.sensors[1].previous.value();
  camera = camera * PoseFromXyzRpy(Vector3::Zero(), {0, Radians(0.5), 0});
  return job;
}

auto Band(double from_m, int edges, const testing::Matcher<double>& mean_px) {
  return AllOf(Field("from_m", &ErrorBand::from_m, from_m),
               Field("edges", &ErrorBand::edges, edges),
               Field("mean_px", &ErrorBand::mean_px, mean_px));
}

// An edge lies anywhere between two beams, which are 0.77 px apart.
TEST(EvaluateSlits, FindsLittleErrorInTheTruePose) {
  const Evaluation evaluation = EvaluateCalibration(sim::RecordSlitBox().job);
  EXPECT_THAT(evaluation.findings, IsEmpty());
  EXPECT_THAT(evaluation.bands, ElementsAre(Band(1, 6, Lt(0.5)), Band(2, 6, Lt(0.5))));
}

TEST(EvaluateSlits, MeasuresATurnOfHalfADegree) {
  const Evaluation evaluation = EvaluateCalibration(Turned(sim::RecordSlitBox().job));
  EXPECT_THAT(evaluation.bands, ElementsAre(Band(1, 6, DoubleNear(kTurnedPx, 0.5)),
                                            Band(2, 6, DoubleNear(kTurnedPx, 0.5))));
  EXPECT_THAT(evaluation.bands, Each(Field(&ErrorBand::sigma_px, Lt(0.6))));
}

TEST(EvaluateSlits, TakesNoSlitForItsNeighbour) {
  for (const double turn_deg : {5, 8}) {
    Job job = sim::RecordSlitBox().job;
    job.sensors[1].previous = PoseFromXyzRpy(Vector3::Zero(), {0, 0, Radians(turn_deg)}) *
                              job.sensors[1].previous.value();
    const Evaluation evaluation = EvaluateCalibration(job);
    EXPECT_THAT(evaluation.edges, Each(Field(&EdgeError::error_px, testing::Gt(30))));
    EXPECT_THAT(evaluation.findings, testing::Not(IsEmpty()));
  }
}

TEST(EvaluateSlits, NamesEachShotWithNoSuchBox) {
  Job job = sim::RecordSlitBox().job;
  job.slit_boxes[0].width_m = 1.2;
  const Evaluation evaluation = EvaluateCalibration(job);
  EXPECT_THAT(evaluation.edges, IsEmpty());
  EXPECT_THAT(evaluation.findings, ElementsAre(Field(&Finding::shot, 1), Field(&Finding::shot, 2)));
}

TEST(EvaluateCorners, FindsLittleErrorInTheTruePose) {
  EXPECT_THAT(EvaluateCalibration(sim::RecordWallCorner().job).bands,
              ElementsAre(Band(1, 1, Lt(0.5)), Band(2, 1, Lt(0.5))));
}

TEST(EvaluateCorners, MeasuresATurnOfHalfADegree) {
  EXPECT_THAT(
      EvaluateCalibration(Turned(sim::RecordWallCorner().job)).bands,
      ElementsAre(Band(1, 1, DoubleNear(kTurnedPx, 0.5)), Band(2, 1, DoubleNear(kTurnedPx, 0.5))));
}

TEST(EvaluateCorners, NeedsACalibration) {
  Job job = sim::RecordWallCorner({.distances_m = {2}}).job;
  job.sensors[1].previous.reset();
  EXPECT_THAT([&] { EvaluateCalibration(job); }, Refuses("sensors.camera", "no calibration"));
}

TEST(EvaluateCorners, ARigWithNoLidarIsMeasuredWithNoFit) {
  const Evaluation evaluation = EvaluateCalibration(sim::RecordWallCorner().job, Detail::kAll);
  EXPECT_EQ(evaluation.edges.size(), 2);
  EXPECT_THAT(evaluation.fit.sensors, IsEmpty());
}

double MeanErrorPx(const Evaluation& evaluation) {
  double sum_px = 0;
  for (const EdgeError& edge : evaluation.edges) sum_px += edge.error_px;
  return sum_px / static_cast<double>(evaluation.edges.size());
}

TEST(EvaluateSurroundings, MeasuresATurnAndFitsTheTruePose) {
  sim::Recording recording =
      sim::RecordSurroundings({.lens = sim::SmallPinholeLens(), .knock_rad = 0});
  // The stored poses are the start, whatever the job says.
  recording.job.sensors[1].nominal = Pose::Identity();
  const Evaluation sound = EvaluateCalibration(recording.job);
  ASSERT_GT(sound.edges.size(), 200);
  EXPECT_LT(MeanErrorPx(sound), 0.77);  // Half the angle between two beams.
  EXPECT_THAT(sound.bands, Each(Field(&ErrorBand::target, "")));
  EXPECT_THAT(sound.fit.artifacts, IsEmpty());

  // Edges that are not upright show only a part of the turn.
  const Evaluation turned = EvaluateCalibration(Turned(recording.job), Detail::kAll);
  EXPECT_THAT(MeanErrorPx(turned), AllOf(testing::Gt(0.6 * kTurnedPx), Lt(1.2 * kTurnedPx)));
  EXPECT_TRUE(PoseNear(turned.fit.sensors.at(1).reference_from_sensor, recording.truth.at("camera"),
                       0.02, 0.1));
  EXPECT_THAT(turned.fit.artifacts,
              testing::Contains(Field(&Artifact::kind, Artifact::Kind::kComparison)));
}

TEST(EvaluateSurroundings, AreFittedBesideTargetsOnlyIfADetailIsGiven) {
  Job job = sim::RecordSurroundings({.shots = 2, .knock_rad = 0}).job;
  job.wall_corners = {{"corners"}};
  job.shots[0].at("camera").hints["corners"] = {};
  const Evaluation plain = EvaluateCalibration(job);
  const Evaluation fitted = EvaluateCalibration(job, Detail::kNumbersOnly);
  EXPECT_THAT(plain.fit.sensors, IsEmpty());
  EXPECT_EQ(fitted.fit.sensors.size(), 2);
  EXPECT_EQ(fitted.edges.size(), plain.edges.size());
  EXPECT_THAT(fitted.edges, Each(Field(&EdgeError::target, "corners")));
}

TEST(EvaluateSurroundings, NeedALidarAndACalibration) {
  Job job = sim::RecordWallCorner({.distances_m = {2}}).job;
  job.wall_corners.clear();
  EXPECT_THAT([&] { EvaluateCalibration(job); }, Refuses("targets", "without a LiDAR"));
  job = sim::RecordSurroundings({.place = sim::Place::kYard, .shots = 1}).job;
  EXPECT_THAT([&] { EvaluateCalibration(job); }, Refuses("sensors.lidar", "no calibration"));
}

}  // namespace
}  // namespace boresight
