// Jobs with no clicks, crops or nominal poses.

#include "core/sim/unguided.h"

#include <gtest/gtest.h>

#include "core/features/line_drawing.h"
#include "core/sim/bay.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::Catch;
using testing::Contains;
using testing::HasSubstr;

using Scene = NamedScene<sim::UnguidedOptions>;

class Unguided : public testing::TestWithParam<Scene> {};

TEST_P(Unguided, IsSolved) {
  const sim::Recording recording = sim::RecordUnguided(GetParam().options);
  ExpectSolved(Calibrate(recording.job), recording, 0.04, 0.8);
}

INSTANTIATE_TEST_SUITE_P(
    Scenes, Unguided,
    testing::Values(Scene{"Box", {.seed = 1}},
                    Scene{"BoxAmongLookalikes", {.seed = 2, .snag = Catch::kDecoys}},
                    Scene{"BoardAmongLookalikes",
                          {.seed = 3, .board = true, .snag = Catch::kDecoys, .shots = 5}}),
    kSceneName);

class Unsolvable : public testing::TestWithParam<Scene> {};

TEST_P(Unsolvable, DoesNotPass) {
  const Result result = Calibrate(sim::RecordUnguided(GetParam().options).job);
  EXPECT_NE(result.verdict, Verdict::kPass);
  EXPECT_THAT(Reasons(result), Contains(testing::AnyOf("AMBIGUOUS", "TARGET_NOT_FOUND")))
      << Summary(result);
}

INSTANTIATE_TEST_SUITE_P(Scenes, Unsolvable,
                         testing::Values(Scene{"OnlyLookalikes",
                                               {.seed = 4, .snag = Catch::kAbsent}},
                                         Scene{"Twins", {.seed = 5, .snag = Catch::kTwin}}),
                         kSceneName);

// A bare floor says nothing of whether the two sensors saw the same box, or the same side of it.
TEST(UnguidedBox, OnABareFloorNeedsASecondPlaceAndSaysSo) {
  sim::Bay bay({.rig = {.lidar = {}, .lens = sim::PinholeLens()}, .near_m = 2.5, .far_m = 3});
  bay.hall = {sim::Wall(Plane(), Vector3::Constant(0.55))};
  const Pose first = bay.AnyPlace();
  bay.Shoot(first);
  bay.Shoot(first);
  const sim::Recording& recording = bay.recorder.recording;
  const Result unmoved = Calibrate(recording.job);
  EXPECT_EQ(unmoved.verdict, Verdict::kReview);
  EXPECT_THAT(FindingFor(unmoved, "AMBIGUOUS").message,
              HasSubstr("Add a shot with 'box' elsewhere"));
  ASSERT_FALSE(unmoved.advice.empty());

  bay.Shoot(bay.Roughly(unmoved.advice[0].reference_from_target));
  ExpectPass(Calibrate(recording.job), recording);
}

TEST(UnguidedBox, IsConfirmedByTheCornersOfAnEmptyRoom) {
  sim::Bay bay({.rig = {.lidar = {}, .lens = sim::PinholeLens()}, .near_m = 2.5, .far_m = 3});
  bay.hall.resize(1);
  const Pose place = bay.AnyPlace();
  for (int shot = 0; shot < 2; ++shot) bay.Shoot(place);
  ExpectPass(Calibrate(bay.recorder.recording.job), bay.recorder.recording);
}

TEST(UnguidedBox, IsFoundByTheSceneFromItsFarSide) {
  sim::Recorder recorder(3);
  recorder.AddLidar("lidar", {}, {-3, 0, 1.6}, Vector3::Zero());
  recorder.AddCamera("camera", sim::PinholeLens(), {0.4, -2.9, 1.5}, {0, 0, Radians(98)});
  const sim::Block box = sim::Cardboard(
      recorder.random, PoseFromXyzRpy({0, 0, 1.2}, {0.5, 0.45, 0.8}), {0.9, 0.65, 0.45});
  sim::Scene scene = sim::Hall(recorder.random, 4);
  scene.push_back(box);
  recorder.recording.job.boxes = {{"box", box.size_m}};
  recorder.Shoot(scene);
  ExpectAccurate(Calibrate(recorder.recording.job), recorder.recording, 0.05, 1);
}

TEST(UnguidedBox, IsFoundWhenItsNominalIsFarOffAndDoesNotPass) {
  sim::Recording recording = sim::RecordUnguided({.seed = 1});
  recording.job.sensors[1].nominal =
      recording.truth["camera"] * PoseFromXyzRpy(Vector3::Zero(), {0, Radians(90), 0});
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(Reasons(result), Contains("NOMINAL_MISMATCH"));
  ExpectAccurate(result, recording, 0.04, 0.8);
}

// Red and green of one brightness, behind a lens that bends the sides by many pixels.
TEST(LineDrawing, HasWholeEdgesThatOnlyColourShowsThroughAFisheye) {
  const Polygon outline = Polygon::Rectangle({2.4, 1.4});
  const Pose camera_from_sheet = PoseFromXyzRpy({0.3, 0.1, 1.5}, {0, 0, 0.1});
  const Camera camera(sim::SmallFisheyeLens());
  sim::Random random(1);
  const LineDrawing drawing(
      sim::Photograph({sim::Sheet(camera_from_sheet, outline, {0.8, 0.3, 0.3}),
                       sim::Wall({Vector3::UnitZ(), 3}, {0.3, 0.555, 0.3})},
                      camera, Pose::Identity(), random),
      camera);
  ASSERT_GE(drawing.lines().size(), 4);
  for (const Vector2& vertex : outline.vertices()) {
    const Vector3 ray = (camera_from_sheet * Vector3(vertex.x(), vertex.y(), 0)).normalized();
    int meeting = 0;
    for (int i = 0; i < 4; ++i) {
      for (const auto& joints : drawing.lines()[i].joints) {
        if (!joints.empty() && (joints[0].corner - ray).norm() < 2 * drawing.lines()[i].pixel_rad)
          ++meeting;
      }
    }
    EXPECT_EQ(meeting, 2) << vertex.transpose();
  }
}

}  // namespace
}  // namespace boresight
