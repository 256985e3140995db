#include <gtest/gtest.h>

#include "core/formats/decode.h"
#include "core/report/plan_view.h"
#include "core/sim/recorder.h"
#include "tests/core/results.h"

namespace boresight {
namespace {

using testing::HasSubstr;

// A red box before a blue wall. The LiDAR is off to one side, so it sees wall that the camera
// cannot.
TEST(FusedCloud, TakesColoursOnlyFromWhatTheCameraSees) {
  sim::Recorder recorder(1);
  recorder.AddLidar("lidar", {}, {0, 1, 1.5}, Vector3::Zero());
  recorder.AddCamera("camera", sim::PinholeLens(), {0, -0.2, 1.5}, Vector3::Zero());
  const sim::Block box{sim::CornerTowards(recorder.random, {3, 0, 1.5}, {0, 0.4, 1.5}),
                       {0.9, 0.7, 0.5},
                       {1, 0.1, 0.1}};
  recorder.recording.job.boxes = {{"box", box.size_m}};
  recorder.Shoot({{PoseFromXyzRpy({0, 0, 2.5}, Vector3::Zero()), {14, 14, 5}, {0.1, 0.1, 1}}, box});
  recorder.GiveNominals(0.1, Radians(2));
  const Result result = Calibrate(recorder.recording.job);
  const auto fused = std::ranges::find(result.artifacts, "fused-shot1.ply", &Artifact::name);
  ASSERT_NE(fused, result.artifacts.end());

  constexpr size_t kRecord = 19;
  const PointCloud cloud = DecodeCloud({"", [&] { return FileBytes{fused->bytes}; }});
  EXPECT_EQ(cloud.points.size(),
            DecodeCloud(recorder.recording.job.shots[0]["lidar"].sources[0]).points.size());
  const sim::Viewpoint from_camera(
      {box}, recorder.ReferenceFromWorld().inverse() * recorder.recording.truth["camera"]);
  const char* record = fused->bytes.data() + fused->bytes.size() - kRecord * cloud.points.size();
  std::map<std::string, int> counts;
  for (const Vector3& point : cloud.points) {
    const Vector3 in_camera = recorder.recording.truth["camera"].inverse() * point;
    const std::string place = !from_camera.Cast(in_camera.normalized()) ? "beside"
                              : in_camera.norm() < 4                    ? "box"
                                                                        : "behind";
    const auto red = static_cast<uint8_t>(record[12]);
    const auto blue = static_cast<uint8_t>(record[14]);
    ++counts[place + (record[17] != 1 ? " unseen" : red > blue ? " red" : " blue")];
    record += kRecord;
  }
  EXPECT_GT(counts["box red"], 10 * (counts["box blue"] + counts["box unseen"]));
  EXPECT_GT(counts["behind unseen"], 100);
  EXPECT_GT(counts["behind unseen"], 10 * counts["behind red"]);
  EXPECT_GT(counts["beside blue"], 5000);
}

TEST(PlanView, DrawsForwardUpAndLeftToTheLeftAndKeepsNamesAsText) {
  Plan plan;
  plan.sensors = {{"<script>&", Pose::Identity()},
                  {"ahead", PoseFromXyzRpy({2, 1, 0}, Vector3::Zero())}};
  const std::string svg = DrawPlan(plan);
  // Five metres span the 900 px, about the middle of the two.
  EXPECT_THAT(svg, HasSubstr(R"(<circle cx="540.0" cy="670.0")"));
  EXPECT_THAT(svg, HasSubstr(R"(<circle cx="360.0" cy="310.0")"));
  EXPECT_THAT(svg, HasSubstr(">&#60;script&#62;&#38;<"));
}

}  // namespace
}  // namespace boresight
