#include "client/job_file/pairing.h"

#include <fmt/format.h>

#include "tests/support/protos.h"

namespace boresight::client {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using Paths = std::vector<std::string>;

Pairing Pair(const Paths& a, const Paths& b) { return PairFiles({{"a", a}, {"b", b}}); }

// Each shot's paths, joined by blanks.
Paths Shots(const Pairing& pairing) {
  Paths shots;
  for (const auto& shot : pairing.shots) {
    std::string paths;
    for (const auto& [sensor, path] : shot) paths += (paths.empty() ? "" : " ") + path;
    shots.push_back(paths);
  }
  return shots;
}

Paths Unpaired(const Pairing& pairing) {
  Paths paths;
  for (const v1::UnpairedFiles& files : pairing.report.unpaired()) {
    paths.insert(paths.end(), files.names().begin(), files.names().end());
  }
  return paths;
}

// Named by nanoseconds since 1970.
std::string At(int64_t ms) { return std::to_string(1'773'380'642'000'000'000 + ms * 1'000'000); }

Paths Stamped(const std::vector<int64_t>& times_ms) {
  Paths paths;
  for (const int64_t ms : times_ms) paths.push_back(At(ms));
  return paths;
}

Paths Stream(int64_t first_ms, int64_t step_ms, int count) {
  Paths paths;
  for (int i = 0; i < count; ++i) paths.push_back(At(first_ms + i * step_ms));
  return paths;
}

TEST(Pairing, EqualIndicesPairInNumericOrder) {
  const Pairing pairing = Pair({"pose10_full.pcd", "pose2_full.pcd", "pose3_full.pcd"},
                               {"frame002.jp2", "frame010.jp2", "frame004.jp2", "preview.png"});
  EXPECT_THAT(Shots(pairing),
              ElementsAre("pose2_full.pcd frame002.jp2", "pose10_full.pcd frame010.jp2"));
  EXPECT_THAT(Unpaired(pairing), ElementsAre("pose3_full.pcd", "frame004.jp2", "preview.png"));
  EXPECT_THAT(pairing.report.time_offsets(), IsEmpty());
}

TEST(Pairing, FindsTheNumberThatVaries) {
  const std::string cases[][2] = {
      {"vlp16_{:06}.pcd", "cam0_{:06}.png"},
      {"{}_os1_64.pcd", "cam0.{:04}.1080p.png"},
      {"2024/{}/roof.pcd", "2024/{0}/image_{0}.png"},
      {"velodyne/{:010}.pcd", "image_02/{:010}.png"},
      {"2024-05-01_12-00-03_{:03}.pcd", "2024-05-01_12-07-41_{:03}.png"},
      {"17000000{0}.25_{0}.pcd", "{}.png"},
  };
  for (const auto& patterns : cases) {
    const auto name = [&](int sensor, int i) {
      return fmt::format(fmt::runtime(patterns[sensor]), i);
    };
    EXPECT_THAT(Shots(Pair({name(0, 16), name(0, 12)}, {name(1, 12), name(1, 13), name(1, 16)})),
                ElementsAre(name(0, 12) + " " + name(1, 12), name(0, 16) + " " + name(1, 16)));
  }
  EXPECT_THAT(Shots(Pair({"7_vlp16.pcd"}, {"7_cam0.png"})), ElementsAre("7_vlp16.pcd 7_cam0.png"));
  EXPECT_THAT(Shots(Pair({"d2/1.pcd", "d1/2.pcd", "d1/1.pcd"}, {"d1/2.png", "d2/1.png"})),
              ElementsAre("d1/2.pcd d1/2.png", "d2/1.pcd d2/1.png"));
}

TEST(Pairing, ReadsTimestampsInEveryUnit) {
  const Paths clouds = {"1714564803.2.pcd", "1714564833.200000.pcd"};
  for (const char* pattern :
       {"17145648{}3.250.png", "17145648{}3250.png", "cam1_17145648{}3250000.png",
        "17145648{}3250000000.png", "17145648{}3_250000000.png", "2024-05-01_12-00-{}3.250.png",
        "20240501T1200{}3_250.png", "202405011200{}3250.png"}) {
    const Pairing pairing = Pair(
        clouds, {fmt::format(fmt::runtime(pattern), 0), fmt::format(fmt::runtime(pattern), 3)});
    ASSERT_EQ(pairing.shots.size(), 2) << pattern;
    EXPECT_DOUBLE_EQ(pairing.report.time_offsets(0).median_s(), 0.05) << pattern;
  }
  EXPECT_THAT(Shots(Pair({"10.0.pcd", "9.5.pcd"}, {"9.52.png", "9.98.png"})),
              ElementsAre("9.5.pcd 9.52.png", "10.0.pcd 9.98.png"));
}

TEST(Pairing, KeepsEveryNanosecond) {
  const Pairing pairing = Pair({"1773380642793311604.pcd"}, {"1773380642793311605.png"});
  EXPECT_DOUBLE_EQ(pairing.report.time_offsets(0).largest_s(), 1e-9);
}

TEST(Pairing, ShotsTakenByHandPairButNotAcrossAMissingFile) {
  const Pairing pairing = PairFiles({{"a", Stamped({0, 30'000, 60'000, 100'000, 130'000})},
                                     {"b", Stamped({50, 29'600, 64'000, 100'040, 130'060})}},
                                    3);
  EXPECT_THAT(Unpaired(pairing), ElementsAre(At(60'000), At(64'000)));
  const v1::TimeOffset& offset = pairing.report.time_offsets(0);
  EXPECT_EQ(offset.sensor(), "b");
  EXPECT_EQ(offset.from_sensor(), "a");
  EXPECT_DOUBLE_EQ(offset.median_s(), 0.045);
  EXPECT_DOUBLE_EQ(offset.largest_s(), 0.4);
  EXPECT_EQ(offset.largest_shot(), 4);
  EXPECT_EQ(Pair(Stream(0, 30'000, 4), Stream(2000, 30'000, 4)).shots.size(), 4);
}

TEST(Pairing, AStreamDoesNotPairWithTheNextFrame) {
  const Pairing pairing =
      Pair(Stamped({0, 200, 600, 800, 1000}), Stamped({3, 203, 403, 803, 1003}));
  EXPECT_EQ(pairing.shots.size(), 4);
  EXPECT_THAT(Unpaired(pairing), ElementsAre(At(600), At(403)));
  EXPECT_THAT(Unpaired(Pair(Stream(0, 100, 9), Stream(50, 100, 9))), IsEmpty());
}

TEST(Pairing, EachSlowFrameGetsTheNearestFastOnes) {
  const Pairing pairing =
      PairFiles({{"a", Stream(0, 30, 11)}, {"b", Stream(5, 100, 3)}, {"c", Stream(8, 100, 3)}});
  EXPECT_THAT(Shots(pairing),
              ElementsAre(At(0) + " " + At(5) + " " + At(8), At(90) + " " + At(105) + " " + At(108),
                          At(210) + " " + At(205) + " " + At(208)));
  EXPECT_EQ(Unpaired(pairing).size(), 8);
}

TEST(Pairing, TwoOfThreeSensorsMakeAShot) {
  EXPECT_THAT(
      Shots(PairFiles({{"a", {"a1", "a2"}}, {"b", {"b1", "b2", "b3"}}, {"c", {"c1", "c3"}}})),
      ElementsAre("a1 b1 c1", "a2 b2", "b3 c3"));
}

TEST(Pairing, TimesSinceSwitchingOnPairWithoutAUnit) {
  for (const int64_t start : {int64_t{52'000'000'000}, int64_t{1'500'000'000'000}}) {
    const auto at = [&](int64_t ms) { return std::to_string(start + ms * 1'000'000); };
    const Pairing pairing = Pair({at(0), at(100), at(200)}, {at(4), at(105), at(203), at(304)});
    EXPECT_THAT(Unpaired(pairing), ElementsAre(at(304)));
    EXPECT_FALSE(pairing.report.time_offsets(0).has_median_s());
    EXPECT_DOUBLE_EQ(pairing.report.time_offsets(0).largest_fraction(), 0.05);
  }
}

TEST(Pairing, RefusesWhatItCannotPair) {
  const auto refused = [](const Paths& a, const Paths& b, const std::string& message) {
    EXPECT_THAT([&] { Pair(a, b); }, test::FailsWith(v1::ERROR_REASON_INVALID_INPUT, message));
  };
  refused({"1.pcd", "2.pcd"}, {"3.png", "4.png"}, "the same index");
  refused({"1.pcd", "2.pcd"}, {"1.jpg", "1.png", "2.png"},
          "'1.jpg' and '1.png' have the same number");
  refused({"1.pcd", "2.pcd"}, {"left.png", "right.png"}, "no number");
  refused({"1.pcd", "2.pcd"}, {"99999999999999999999999.png"}, "no number");
  refused({"1.pcd", "2.pcd"}, Stream(0, 100, 2), "no index");
  refused(Stream(0, 30'000, 3), Stream(12'000, 30'000, 3), "one clock");
  refused(Stream(0, 100, 3), Stream(3'600'000, 100, 3), "one clock");
}

}  // namespace
}  // namespace boresight::client
