#include <gtest/gtest.h>

#include "core/sim/instruments.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/results.h"

namespace boresight {
namespace {

class BadJob : public testing::Test {
 protected:
  BadJob() {
    job.sensors = {{"roof", SensorKind::kLidar},
                   {"front", SensorKind::kCamera, sim::PinholeLens()}};
    job.boxes = {{"crate", {0.8, 0.6, 0.4}}};
    job.shots = {{{"roof", {{File("1 2 3\n", "roof.xyz")}}}, {"front", {}}}};
    Clicks() = {{400, 300}, {500, 250}, {600, 300}, {600, 400}, {500, 450}, {400, 400}};
  }

  std::vector<Vector2>& Clicks() { return job.shots[0]["front"].hints["crate"].corners_px; }
  auto Solving() const {
    return [this] { Calibrate(job); };
  }

  Job job;
};

TEST_F(BadJob, IsSoundToBeginWith) { EXPECT_EQ(Calibrate(job).verdict, Verdict::kFail); }

TEST_F(BadJob, UnknownNamesListTheKnownOnes) {
  job.shots[0]["roof"].hints["create"] = {};
  EXPECT_THAT(Solving(), Refuses("shot 1, roof", "'create'", "crate"));
  job.reference = "rooof";
  EXPECT_THAT(Solving(), Refuses("reference", "roof, front"));
}

TEST_F(BadJob, MillimetresAreNamed) {
  job.shots[0]["roof"].sources = {File("3000 200 100\n", "roof.xyz")};
  EXPECT_THAT(Solving(), Refuses("roof.xyz", "millimetres"));
  job.boxes[0].size_m *= 1000;
  EXPECT_THAT(Solving(), Refuses("targets.crate.size_m", "millimetres"));
}

TEST_F(BadJob, AnImageOfAnotherSizeGivesBothSizes) {
  job.shots[0]["front"].sources = {sim::AsFile("front", Image{64, 48, std::vector<uint8_t>(9216)})};
  EXPECT_THAT(Solving(), Refuses("front.jpg", "64x48", "1024x640"));
}

TEST_F(BadJob, DegenerateClicksAreRefused) {
  Clicks()[0] = {2000, 300};
  EXPECT_THAT(Solving(), Refuses("corners_px", "outside"));
  Clicks()[0] = Clicks()[1];
  EXPECT_THAT(Solving(), Refuses("corners_px", "each corner once"));
  for (int i = 0; i < 6; ++i) Clicks()[i] = Vector2::Constant(100 + 20 * i);
  EXPECT_THAT(Solving(), Refuses("corners_px", "one line"));
  Clicks().resize(3);
  EXPECT_THAT(Solving(), Refuses("corners_px", "3 clicks"));
}

TEST_F(BadJob, ACloudMustHavePointsAroundItsSensor) {
  job.shots[0]["roof"].sources = {File("0 0 0\n", "roof.xyz")};
  EXPECT_THAT(Solving(), Refuses("roof.xyz", "no points"));
  const auto seen_from = [](const std::string& place) {
    return File("FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nVIEWPOINT " + place +
                " 1 0 0 0\nPOINTS 1\nDATA ascii\n1 2 3\n");
  };
  job.shots[0]["roof"].sources = {seen_from("0 0 2")};
  job.shots.push_back({{"roof", {{seen_from("5 0 2")}}}});
  EXPECT_THAT(Solving(), Refuses("VIEWPOINT", "map"));
}

TEST_F(BadJob, ASweepInAnotherFrameNeedsItsOrigin) {
  std::string sweep;
  for (int i = 0; i < 20; ++i) sweep += std::to_string(i) + " 3 0.4\n";
  job.shots[0]["roof"].sources = {File(sweep, "roof.xyz")};
  EXPECT_THAT(Solving(), Refuses("z = 0.400", "origin_m"));
}

TEST_F(BadJob, NumbersMustBeFinite) {
  job.boxes[0].size_m.y() = NAN;
  EXPECT_THAT(Solving(), Refuses("size_m"));
  job.tolerance.translation_m = NAN;
  EXPECT_THAT(Solving(), Refuses("tolerance"));
}

TEST_F(BadJob, ABoxCannotGiveIntrinsics) {
  job.sensors[1].intrinsics.reset();
  EXPECT_THAT(Solving(), Refuses("sensors.front.intrinsics"));
}

}  // namespace
}  // namespace boresight
