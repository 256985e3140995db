// Whole jobs of many sensors, from simulated files.

#include <gtest/gtest.h>
#include <sched.h>

#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include "core/sim/recorder.h"
#include "core/sim/van.h"
#include "tests/core/results.h"

namespace boresight {
namespace {

using sim::ScanPattern;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Van, IsCalibratedWithNoClicksEvenAmongIdenticalBoxes) {
  for (const bool same_size : {false, true}) {
    const sim::Recording recording = sim::RecordVan({.same_size = same_size});
    const Result result = Calibrate(recording.job);
    EXPECT_THAT(Reasons(result), IsEmpty());
    EXPECT_EQ(result.verdict, Verdict::kPass);
    EXPECT_EQ(result.sensors.size(), 7);
    ExpectAccurate(result, recording, 0.015, 0.5);
  }
}

TEST(Van, ReportsResidualsAndTheOneLidarThatReadsLong) {
  const sim::Recording recording = sim::RecordVan({.seed = 2, .left_range_offset_m = 0.08});
  const Result result = Calibrate(recording.job);
  ExpectAccurate(result, recording, 0.015, 0.3);
  for (const SensorResult& sensor : result.sensors) {
    SCOPED_TRACE(sensor.name);
    EXPECT_NEAR(sensor.range_offset_m.value_or(0), sensor.name == "left_lidar" ? 0.08 : 0, 0.01);
    if (sensor.intrinsics) {
      EXPECT_LT(sensor.residual_px.value(), 0.2);
      EXPECT_GT(sensor.initial_residual_px.value(), sensor.residual_px.value());
    } else {
      EXPECT_NEAR(sensor.range_noise_m.value(), 0.02, 0.002);
      EXPECT_LT(sensor.residual_m.value(), 0.02);
    }
  }
  EXPECT_GT(result.sensors.at(1).initial_residual_m.value(),
            1.2 * result.sensors.at(1).residual_m.value());
}

TEST(Van, ASensorThatSeesNoBoxIsNamedAndTheRestAreSolved) {
  sim::Recording recording = sim::RecordVan({.seed = 3});
  recording.job.shots[0]["left"].sources = {
      sim::AsFile("capped", Image{1024, 640, std::vector<uint8_t>(1024 * 640 * 3, 9)})};
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(Reasons(result), ElementsAre("SENSOR_NOT_CONNECTED", "TARGET_NOT_FOUND"));
  EXPECT_EQ(result.findings.at(0).sensor, "left");
  EXPECT_EQ(result.sensors.size(), 6);
  ExpectAccurate(result, recording, 0.015, 0.3);

  recording.job.reference = "left";
  recording.job.sensors[0].nominal = Pose::Identity();
  const Result blind = Calibrate(recording.job);
  EXPECT_EQ(blind.verdict, Verdict::kFail);
  EXPECT_THAT(FindingFor(blind, "SENSOR_NOT_CONNECTED").message,
              testing::HasSubstr("make one of them the reference"));
}

class Bay : public testing::Test {
 protected:
  Bay() { job.boxes = {{"box", {0.9, 0.7, 0.5}}}; }

  sim::Block Box(const Vector3& centre, const Vector3& viewer = {0, 0, 1.4}) {
    return sim::Cardboard(recorder.random, sim::CornerTowards(recorder.random, centre, viewer),
                          job.boxes[0].size_m);
  }

  Shot& Shoot(const sim::Block& box, const std::vector<std::string>& sensors = {}) {
    sim::Scene scene = hall;
    scene.push_back(box);
    return recorder.Shoot(scene, 1, sensors);
  }

  sim::Recorder recorder{1};
  Job& job = recorder.recording.job;
  sim::Scene hall = sim::Hall(recorder.random, 7);
};

TEST_F(Bay, CamerasAloneAreLinkedThroughABoxClickedInOneOfThem) {
  recorder.AddCamera("a", sim::PinholeLens(), {0, 0.4, 1.4}, Vector3::Zero());
  recorder.AddCamera("b", sim::FisheyeLens(), {0, -0.4, 1.4}, {0, 0, -0.4});
  const sim::Block box = Box({2.8, 0, 1.3});
  Shoot(box)["a"].hints["box"].corners_px = recorder.Click("a", box);
  recorder.GiveNominals(0.15, Radians(4));
  const Result result = Calibrate(job);
  EXPECT_EQ(result.verdict, Verdict::kPass);
  ExpectAccurate(result, recorder.recording, 0.01, 0.2);
}

TEST_F(Bay, LidarsWithNoCommonViewAreChainedThroughACamera) {
  recorder.AddLidar("left", {ScanPattern::kSolidState}, {0, 0.3, 1.4}, {0, 0, Radians(40)});
  recorder.AddLidar("right", {ScanPattern::kSolidState}, {0, -0.3, 1.4}, {0, 0, Radians(-40)});
  recorder.AddCamera("between", sim::FisheyeLens(), {0.1, 0, 1.4}, Vector3::Zero());
  for (const double side : {1, -1}) Shoot(Box({2.1, 1.9 * side, 1.4}));
  recorder.GiveNominals(0.15, Radians(4));
  const Result result = Calibrate(job);
  EXPECT_EQ(result.sensors.size(), 3);
  ExpectAccurate(result, recorder.recording, 0.02, 0.4);
}

TEST_F(Bay, ABoxThatShowsOnlyTwoFacesStillPlacesALidarAndACamera) {
  recorder.AddLidar("roof", {}, {0, 0, 2.2}, Vector3::Zero());
  recorder.AddLidar("low", {}, {0.3, 0.3, 1.2}, Vector3::Zero());
  recorder.AddCamera("level", sim::PinholeLens(), {0.3, -0.3, 1.2}, Vector3::Zero());
  Shoot(sim::Cardboard(recorder.random, PoseFromXyzRpy({3.2, 0, 1.2}, {0, 0, Radians(45)}),
                       job.boxes[0].size_m));
  recorder.GiveNominals(0.15, Radians(4));
  const Result result = Calibrate(job);
  EXPECT_EQ(result.sensors.size(), 3);
  ExpectAccurate(result, recorder.recording, 0.03, 0.5);
}

TEST_F(Bay, PanelsPrintedOutToTheRimDoNotGiveAWrongPass) {
  recorder.AddLidar("lidar", {}, {0, 0, 1.5}, Vector3::Zero());
  recorder.AddCamera("camera", sim::PinholeLens(), {0.1, 0.2, 1.3}, Vector3::Zero());
  const sim::Block box = Box({2.8, 0, 1.3});
  for (int axis = 0; axis < 3; ++axis) {
    Vector3 size_m = box.size_m.array() - 0.024;
    size_m[axis] = box.size_m[axis] + 0.0002;
    hall.push_back({box.world_from_block, size_m, {0.05, 0.1, 0.4}});
  }
  Shoot(box);
  recorder.GiveNominals(0.15, Radians(4));
  const Result result = Calibrate(job);
  ExpectAccurate(result, recorder.recording, result.verdict == Verdict::kPass ? 0.03 : 0.2,
                 result.verdict == Verdict::kPass ? 0.5 : 3);
}

TEST_F(Bay, AShotInWhichTheBoxMovedIsNamedAndLeftOut) {
  recorder.AddLidar("lidar", {}, {0, 0, 1.5}, Vector3::Zero());
  recorder.AddCamera("camera", sim::PinholeLens(), {0.1, 0.2, 1.3}, Vector3::Zero());
  for (const double y : {-0.9, 0.0, 0.9}) Shoot(Box({3, y, 1.3}));
  sim::Block box = Box({3.3, 0.4, 1.5});
  const Capture before = Shoot(box, {"lidar"})["lidar"];
  job.shots.pop_back();
  box.world_from_block.pretranslate(Vector3(0, 0.05, 0));
  Shoot(box, {"camera"})["lidar"] = before;
  recorder.GiveNominals(0.15, Radians(4));

  const Result result = Calibrate(job);
  EXPECT_EQ(result.verdict, Verdict::kPass);
  EXPECT_THAT(Reasons(result), ElementsAre("SHOT_REJECTED"));
  EXPECT_EQ(FindingFor(result, "SHOT_REJECTED").shot, 4);
  ExpectAccurate(result, recorder.recording, 0.008, 0.15);
}

TEST_F(Bay, TheRestOfTheSceneExposesACameraPlacedOnTheWrongSideOfTheBox) {
  const sim::Block box = sim::Cardboard(
      recorder.random, PoseFromXyzRpy({2, 0, 1}, {0, 0, Radians(30)}), job.boxes[0].size_m);
  recorder.AddLidar("lidar", {}, {-1, 0, 1.9}, Vector3::Zero());
  recorder.AddCamera("opposite", sim::PinholeLens(), {5, -0.2, 1.9},
                     {0, Radians(10), Radians(180)});
  Shoot(box)["opposite"].hints["box"].corners_px = recorder.Click("opposite", box);
  const Result fooled = Calibrate(job);
  EXPECT_EQ(fooled.verdict, Verdict::kReview);
  EXPECT_THAT(FindingFor(fooled, "AMBIGUOUS").message, testing::HasSubstr("rest of the scene"));

  recorder.GiveNominals(0.15, Radians(4));
  ExpectAccurate(Calibrate(job), recorder.recording, 0.03, 0.5);
}

// The second LiDAR sees the box exactly as it would from beside the first.
TEST_F(Bay, WholeCloudsExposeALidarPlacedOnTheWrongSideOfTheBox) {
  const sim::Block box = Box({3, 0, 1.5});
  const Vector3 mirrored =
      box.world_from_block *
      (Vector3(1, -1, -1).asDiagonal() * (box.world_from_block.inverse() * Vector3(0, 0.3, 1.4)));
  recorder.AddLidar("near", {}, {0, 0, 1.4}, Vector3::Zero());
  recorder.AddLidar("far", {}, mirrored,
                    {Radians(90), 0, std::atan2(-mirrored.y(), 3 - mirrored.x())});
  hall.front().size_m.z() = 14;
  Shoot(box);
  const Result fooled = Calibrate(job);
  EXPECT_EQ(fooled.verdict, Verdict::kReview);
  EXPECT_THAT(Reasons(fooled), testing::Contains("CLOUDS_DISAGREE"));

  recorder.GiveNominals(0.15, Radians(4));
  const Result guided = Calibrate(job);
  EXPECT_THAT(Reasons(guided), testing::Not(testing::Contains("CLOUDS_DISAGREE")));
  ExpectAccurate(guided, recorder.recording, 0.03, 0.5);
}

TEST(Van, GivesTheSameNumbersAndPicturesOnOneProcessor) {
  const Job job = sim::RecordVan().job;
  const Result all = Calibrate(job);
  Result one;
  std::jthread([&] {
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET(sched_getcpu(), &only);
    ASSERT_EQ(sched_setaffinity(0, sizeof only, &only), 0);
    one = Calibrate(job);
  }).join();
  ASSERT_EQ(all.sensors.size(), job.sensors.size());
  ASSERT_EQ(one.sensors.size(), all.sensors.size());
  for (size_t i = 0; i < all.sensors.size(); ++i) {
    EXPECT_EQ(one.sensors[i].reference_from_sensor.matrix(),
              all.sensors[i].reference_from_sensor.matrix());
    EXPECT_EQ(one.sensors[i].covariance, all.sensors[i].covariance);
  }
  EXPECT_TRUE(
      std::ranges::equal(one.artifacts, all.artifacts, {}, &Artifact::bytes, &Artifact::bytes));
}

TEST(Van, HandsOverEachPictureOnceAndKeepsNone) {
  const Job job = sim::RecordVan().job;
  std::mutex mutex;
  std::map<std::string, std::string> taken;
  const Result streamed = Calibrate(job, {}, Detail::kAll, [&](Artifact& picture) {
    const std::scoped_lock lock(mutex);
    EXPECT_TRUE(taken.emplace(picture.name, std::exchange(picture.bytes, {})).second);
  });
  const Result whole = Calibrate(job);
  ASSERT_GT(whole.artifacts.size(), job.sensors.size());
  EXPECT_EQ(taken.size(), whole.artifacts.size());
  EXPECT_TRUE(std::ranges::equal(streamed.artifacts, whole.artifacts, {}, &Artifact::name,
                                 &Artifact::name));
  for (const Artifact& picture : whole.artifacts)
    EXPECT_TRUE(taken[picture.name] == picture.bytes) << picture.name;
  EXPECT_THAT(streamed.artifacts, testing::Each(testing::Field(&Artifact::bytes, "")));
}

}  // namespace
}  // namespace boresight
