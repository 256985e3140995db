// Recordings, given to the boresight command.

#include "base/descriptor.h"
#include "core/sim/board_pair.h"
#include "tests/e2e/fixture.h"
#include "tests/recording/performance.h"

namespace boresight::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Property;

class RecordedCapture : public EndToEnd {
 protected:
  Outcome Run(const Words& words) {
    return Program(BORESIGHT_CLI, words, {"BORESIGHT_SERVER=" + server.address()}).Finish();
  }

  static auto HasFinding(const std::string& reason, const std::string& text) {
    return Contains(testing::AllOf(Property(&v1::Finding::reason, reason),
                                   Property(&v1::Finding::blocking, false),
                                   Property(&v1::Finding::message, HasSubstr(text))));
  }

  Server server{data_dir};
};

TEST_F(RecordedCapture, OfEachKindCalibratesAsItsLooseFilesDo) {
  constexpr int kPoses = 4;
  // A narrow fan, so that the slowest compression takes little time.
  const sim::Lidar lidar = {.range_noise_m = 0.01,
                            .sweep = sim::Sweep{Radians(32), Radians(0.25), 16, Radians(2)}};
  const sim::Recording simulated =
      sim::RecordBoardPair({.boards = {sim::Chessboard()}, .shots = kPoses + 2, .lidar = lidar});
  sim::Recording loose = simulated;
  loose.job.shots.resize(kPoses);
  const auto expected = Run({"calibrate", sim::WriteRecording(loose, dir / "loose"), "--json"})
                            .Json<v1::Calibration>();
  ASSERT_EQ(expected.verdict(), v1::VERDICT_PASS);

  for (const BagFormat& format : AllBagFormats()) {
    SCOPED_TRACE(format.name);
    const Performance performance = {.poses = kPoses,
                                     .raw_images = format.name.starts_with("plain")};
    const Outcome outcome =
        Run({"calibrate", performance.Record(simulated, format, dir.path()), "--json"});
    ASSERT_THAT(outcome, Exits(0, ""));
    const auto result = outcome.Json<v1::Calibration>();
    EXPECT_EQ(result.sensors().at("camera").reference_from_sensor().DebugString(),
              expected.sensors().at("camera").reference_from_sensor().DebugString());
    EXPECT_THAT(result.findings(), HasFinding("RECORDING_USED", "gave shots 1 to 4, at 1.1, 3.1"));
  }

  std::filesystem::resize_file(dir / "lz4.bag",
                               std::filesystem::file_size(dir / "lz4.bag") * 4 / 5);
  const Outcome check = Run({"check", dir / "lz4.bag.yaml"});
  EXPECT_THAT(check.out,
              testing::AllOf(HasSubstr("RECORDING_CUT_OFF"), HasSubstr("3  lz4.bag:/points@")));
  EXPECT_THAT(Run({"inspect", dir / "lz4.bag"}).out,
              testing::AllOf(HasSubstr("cut off"), HasSubstr("640 x 400 pixels")));
  EXPECT_THAT(Run({"inspect", dir / "zstd.mcap.yaml"}).out,
              HasSubstr("shot 4 is from 6.4 to 7.8 s"));
}

TEST_F(RecordedCapture, IsDraftedAsAJobAndAddedToOne) {
  const sim::Lidar lidar = {.range_noise_m = 0.01,
                            .sweep = sim::Sweep{Radians(32), Radians(0.25), 16, Radians(2)}};
  const sim::Recording simulated =
      sim::RecordBoardPair({.boards = {sim::Chessboard()}, .shots = 6, .lidar = lidar});
  sim::Recording loose = simulated;
  loose.job.shots = {simulated.job.shots[4], simulated.job.shots[5]};
  const auto first = Run({"calibrate", sim::WriteRecording(loose, dir / "loose"), "--json"})
                         .Json<v1::Calibration>();
  Performance{.poses = 3}.Record(simulated, {"run.mcap", "zstd"}, dir.path());
  const std::string bag = dir / "run.mcap";

  EXPECT_THAT(Run({"init", "checkerboard", bag}), Exits(0, "Found a recording of lidar (lidar)"));
  EXPECT_THAT(base::ReadFile(dir / "job.yaml"), HasSubstr("recording:\n  file: run.mcap\n"));

  EXPECT_THAT(Run({"add", first.job_id(), "lidar=" + bag}), Exits(2, "Give it with --from"));
  EXPECT_THAT(Run({"add", first.job_id(), "--from", bag}), Exits(2, "Give SENSOR=TOPIC"));
  const auto second =
      Run({"add", first.job_id(), "--from", bag, "lidar=/points", "camera=/image", "--json"})
          .Json<v1::Calibration>();
  EXPECT_EQ(second.verdict(), v1::VERDICT_PASS);
  EXPECT_THAT(second.findings(), HasFinding("RECORDING_USED", "gave shots 3 to 5"));
  EXPECT_THAT(Run({"add", second.job_id(), "--from", bag}), Exits(2, "all its captures already"));
}

}  // namespace
}  // namespace boresight::test
