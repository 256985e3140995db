// Whole jobs of a table of points and pixels.

#include "core/sim/point_pairs.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/formats/point_tables.h"
#include "core/sim/random.h"
#include "core/targets/detections.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::RecordPointPairs;
using testing::HasSubstr;

TEST(PairsJob, Passes) {
  const sim::Recording recording = RecordPointPairs();
  ExpectPass(Calibrate(recording.job), recording);
}

TEST(PairsJob, HoldsASensorToItsOwnTolerance) {
  sim::Recording recording = RecordPointPairs();
  recording.job.sensors[1].tolerance = {.translation_m = 0.0002};
  EXPECT_THAT(FindingFor(Calibrate(recording.job), "TOO_UNCERTAIN").message,
              HasSubstr("the tolerance is 0.2 mm"));
  std::swap(recording.job.tolerance, *recording.job.sensors[1].tolerance);
  ExpectPass(Calibrate(recording.job), recording);
}

TEST(PairsJob, PassesWithAScannersPlanarPoints) {
  const sim::Recording recording = RecordPointPairs({.seed = 2, .pairs = 80, .planar = true});
  ExpectPass(Calibrate(recording.job), recording);
}

TEST(PairsJob, NamesGrossErrors) {
  const sim::Recording recording = RecordPointPairs({.seed = 3, .gross = {4, 17, 33}});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording, {"POINT_REJECTED"});
  EXPECT_THAT(FindingFor(result, "POINT_REJECTED").message, HasSubstr(": 4, 17, 33."));
}

TEST(PairsJob, GivesIntrinsics) {
  const Intrinsics lens = sim::SmallPinholeLens();
  sim::Recording recording = RecordPointPairs({.seed = 4, .pairs = 80});
  recording.job.sensors[1].intrinsics = {.width = lens.width, .height = lens.height};
  const Result result = Calibrate(recording.job);
  ExpectSolved(result, recording, 0.03, 1);
  EXPECT_NEAR(result.sensors.at(1).intrinsics.value().fx, lens.fx, 0.01 * lens.fx);
  EXPECT_LT(ProbeErrorPx(result.sensors.at(1), lens, recording.truth.at("camera")), 1);
}

// Each pair is given twice over, with opposite errors, so only a bias can move the focal length.
TEST(PairsJob, GivesAFocalLengthThatNoiseDoesNotDrawOut) {
  constexpr double kNoisePx = 8;
  sim::Recording recording = RecordPointPairs({.pairs = 150,
                                               .lens = {"pinhole", 640, 400, 400, 400, 320, 200},
                                               .pixel_noise_px = 0,
                                               .range_noise_m = 0});
  sim::Random random(1);
  std::string table;
  for (const PointPair& pair : ReadPointPairs(recording.job.point_pairs[0].pairs)) {
    const Vector2 error_px = Vector2::NullaryExpr([&] { return random.Normal(kNoisePx); });
    for (const double sign : {-1, 1}) {
      const Vector3 point_m = (1 + 1e-5 * sign) * pair.point_m;  // A repeat would be dropped.
      const Vector2 pixel = pair.pixel + sign * error_px;
      table += fmt::format("{} {}\n", fmt::join(point_m, " "), fmt::join(pixel, " "));
    }
  }
  recording.job.point_pairs[0].pairs = sim::TextFile("pairs.txt", table);
  recording.job.sensors[1].intrinsics = {.width = 640, .height = 400};
  EXPECT_NEAR(Calibrate(recording.job).sensors.at(1).intrinsics.value().fx, 400, 2);
}

TEST(PairsJob, ReportsWhatTheChosenHypothesisLeftOut) {
  const auto with_finding = [](const std::string& message) {
    return Hypothesis{.notes = std::make_shared<HypothesisNotes>(HypothesisNotes{
                          .findings = {{Reason::kPointRejected, Strength::kNote, {}, message}}})};
  };
  Detections detections;
  detections.Add(kNoShot, 1, {with_finding("first"), with_finding("second")});
  const auto rejections = [&](const std::vector<Track>& tracks) {
    std::vector<std::string> messages;
    for (const TargetFinding& finding :
         FindingsOf(detections, {{Pose::Identity(), Pose::Identity()}, tracks, {}, {}}))
      messages.push_back(finding.message);
    return messages;
  };
  EXPECT_THAT(rejections({{.shot = kNoShot, .elements = {{1}}}}), testing::ElementsAre("second"));
  EXPECT_THAT(rejections({}), testing::ElementsAre("first"));
}

TEST(PairsJob, CannotGiveIntrinsicsFromOnePlane) {
  sim::Recording recording = RecordPointPairs({.seed = 5, .planar = true});
  recording.job.sensors[1].intrinsics = {.width = 640, .height = 400};
  const Result result = Calibrate(recording.job);
  EXPECT_EQ(result.verdict, Verdict::kFail);
  EXPECT_THAT(Reasons(result), testing::Contains("INTRINSICS_UNKNOWN"));
}

TEST(PairsJob, GainsNothingFromRepeatedRows) {
  Job job = RecordPointPairs({.pairs = 8}).job;
  const Matrix6 once = Calibrate(job).sensors.at(1).covariance;
  const std::string table = std::get<FileBytes>(job.point_pairs[0].pairs.load()).bytes;
  job.point_pairs[0].pairs = sim::TextFile("twice.txt", table + table.substr(table.find('\n') + 1));
  EXPECT_EQ(Calibrate(job).sensors.at(1).covariance, once);
}

TEST(PairsJob, HeedsAHeaderThatSaysFeet) {
  Job job = RecordPointPairs().job;
  const Vector3 as_metres = Calibrate(job).sensors.at(1).reference_from_sensor.translation();
  const std::string table = std::get<FileBytes>(job.point_pairs[0].pairs.load()).bytes;
  job.point_pairs[0].pairs =
      sim::TextFile("feet.txt", "x_ft y_ft z_ft u v" + table.substr(table.find('\n')));
  EXPECT_LT((Calibrate(job).sensors.at(1).reference_from_sensor.translation() - 0.3048 * as_metres)
                .norm(),
            0.005);
}

TEST(PairsJob, RefusesCollinearPointsAndTooFew) {
  Job job = RecordPointPairs({.pairs = 5}).job;
  EXPECT_THAT([&] { Calibrate(job); }, Refuses("pairs.txt", "5 pairs"));
  std::ostringstream table;
  for (int i = 0; i < 10; ++i)
    table << "3.5 " << 0.2 * i - 1 << " 0.1 " << 450 - 26 * i << " 160\n";
  job.point_pairs[0].pairs = sim::TextFile("line.txt", table.str());
  EXPECT_THAT([&] { Calibrate(job); }, Refuses("line.txt", "one line"));
}

}  // namespace
}  // namespace boresight
