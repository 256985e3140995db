// Captures that are known to mislead calibration tools, beyond those in each target's own tests.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/point_pairs.h"
#include "core/sim/recorder.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::Chessboard;
using sim::RecordBoardPair;
using testing::ContainsRegex;
using testing::HasSubstr;

sim::Block Rod(const Vector3& from_m, const Vector3& to_m) {
  return {MakePose(RotationWithZ((to_m - from_m).normalized()), (from_m + to_m) / 2),
          {0.035, 0.035, (to_m - from_m).norm()},
          Vector3::Constant(0.2)};
}

// A diamond whose tripod touches its back, beside a crate and a pole, all within a loose crop.
void ShootOnATripod(const sim::Scene& hall, int shot, sim::Recorder& recorder) {
  const double way_rad = 2.4 * shot;
  const Vector3 centre_m(2.3 + 0.2 * shot, shot % 2 == 0 ? 0.5 : -0.4, 1.4);
  const Matrix3 attitude =
      RotationFromVector(0.5 * Vector3(0, std::sin(way_rad), std::cos(way_rad))) *
      PoseFromXyzRpy(Vector3::Zero(), {Radians(90), Radians(35 + 4 * shot), Radians(-90)}).linear();
  const Pose world_from_board = MakePose(attitude, centre_m);
  const Polygon outline = Polygon::Rectangle(sim::Diamond().size_m.value());
  sim::Scene scene = hall;
  scene.push_back(sim::Sheet(world_from_board, outline, Vector3::Constant(0.93)));
  const Vector3 head_m = world_from_board * Vector3(0, 0, -0.03);
  const Vector3 hub_m = world_from_board * Vector3(0, 0, -0.05) + Vector3(0.3, 0, -0.35);
  scene.push_back(Rod(head_m, hub_m));
  for (const double leg_rad : {1.0, 3.1, 5.2})
    scene.push_back(
        Rod(hub_m, {hub_m.x() + 0.5 * std::cos(leg_rad), hub_m.y() + 0.5 * std::sin(leg_rad), 0}));
  scene.push_back(Rod({centre_m.x() + 0.2, centre_m.y() + 0.8, 0},
                      {centre_m.x() + 0.2, centre_m.y() + 0.8, 2}));
  scene.push_back({PoseFromXyzRpy({centre_m.x() + 0.5, centre_m.y() - 0.9, 0.6}, {0, 0, 0.3}),
                   {0.5, 0.5, 1.2}});

  Shot& taken = recorder.Shoot(scene);
  std::vector<Vector3> vertices_m;
  for (const Vector2& vertex_m : outline.vertices())
    vertices_m.push_back(world_from_board * Vector3(vertex_m.x(), vertex_m.y(), 0));
  taken["camera"].hints["diamond"].corners_px = recorder.ClickAt("camera", vertices_m);
  const Vector3 middle_m = recorder.ReferenceFromWorld() * centre_m;
  taken["lidar"].hints["diamond"].crop_m.emplace(middle_m.array() - 1.2, middle_m.array() + 1.2);
}

TEST(Pitfall, ATripodAndClutterInTheCropDoNoHarm) {
  sim::Recorder recorder = sim::PairRig{{sim::ScanPattern::kSpinning16, 0.01}}.Mount(1);
  recorder.recording.job.boards = {sim::Diamond()};
  const sim::Scene hall = sim::Hall(recorder.random, 5);
  for (int shot = 0; shot < 6; ++shot) ShootOnATripod(hall, shot, recorder);
  ExpectPass(Calibrate(recorder.recording.job), recorder.recording);
}

// A beam that grazes an edge still returns, which at 2.8 m adds 5 mm at each side.
TEST(Pitfall, ABoardThatWideBeamsMeasureACentimetreTooLargePasses) {
  const sim::Lidar lidar{
      .pattern = sim::ScanPattern::kSpinning16, .range_noise_m = 0.01, .beam_radius_rad = 0.0018};
  const sim::Recording recording =
      RecordBoardPair({.seed = 2, .boards = {Chessboard()}, .lidar = lidar});
  ExpectPass(Calibrate(recording.job), recording);
}

struct WrongLens {
  std::string name;
  std::function<sim::Recording(const Intrinsics& lens)> record;
  Intrinsics lens;

  friend void PrintTo(const WrongLens& row, std::ostream* out) { *out << row.name; }
};

class WrongDistortion : public testing::TestWithParam<WrongLens> {};

TEST_P(WrongDistortion, IsAFindingForRawAndForRectifiedImages) {
  const Intrinsics& raw = GetParam().lens;
  Intrinsics rectified = raw;
  rectified.distortion.clear();
  for (const auto& [actual, stated] : {std::pair(raw, rectified), std::pair(rectified, raw)}) {
    sim::Recording recording = GetParam().record(actual);
    recording.job.sensors[1].intrinsics = stated;
    const Result result = Calibrate(recording.job);
    EXPECT_EQ(result.verdict, Verdict::kReview) << Summary(result);
    EXPECT_THAT(Summary(result), HasSubstr("raw or rectified"));
  }
}

INSTANTIATE_TEST_SUITE_P(
    Pitfall, WrongDistortion,
    testing::Values(WrongLens{"Checkerboard",
                              [](const Intrinsics& k) {
                                return RecordBoardPair(
                                    {.seed = 3, .boards = {Chessboard()}, .lens = k});
                              },
                              sim::SmallPinholeLens()},
                    WrongLens{
                        "PlainBoard",
                        [](const Intrinsics& k) { return RecordBoardPair({.seed = 4, .lens = k}); },
                        sim::SmallPinholeLens()},
                    WrongLens{"Boxes",
                              [](const Intrinsics& k) {
                                return sim::RecordBoxPair({.seed = 5, .shots = 3, .lens = k});
                              },
                              sim::PinholeLens()}),
    kSceneName);

TEST(Pitfall, AScannersBoardsAllAtOneDistanceNameTheWeakAxisAndTheCure) {
  sim::BoardPairOptions options = sim::ScannerAndChessboard(6, 6);
  options.near_m = options.far_m = 3;
  options.tilt_rad = Radians(10);
  const Result result = Calibrate(RecordBoardPair(options).job);
  EXPECT_EQ(result.verdict, Verdict::kReview);
  EXPECT_THAT(FindingFor(result, "TOO_UNCERTAIN").message,
              testing::AllOf(ContainsRegex("along the [yz] axis"), HasSubstr("near and far")))
      << Summary(result);
}

TEST(Pitfall, PickedPointsThatNearlyCoincideOrLieInALineAreRefusedOrDoNotPass) {
  sim::Recording recording = sim::RecordPointPairs();
  const Camera camera(recording.job.sensors[1].intrinsics.value());
  sim::Random random(7);
  const auto pick = [&](double length_m, double scatter_m) {
    std::string table = "x y z u v\n";
    for (int i = 0; i < 12; ++i) {
      const Vector3 point_m =
          Vector3(3.5, length_m * (i / 11.0 - 0.5), 0.1) + random.InCube(scatter_m);
      const Vector2 pixel =
          camera.Project(recording.truth.at("camera").inverse() * point_m).value();
      table += fmt::format("{} {} {} {} {}\n", point_m.x(), point_m.y(), point_m.z(),
                           pixel.x() + random.Normal(0.5), pixel.y() + random.Normal(0.5));
    }
    recording.job.point_pairs[0].pairs = sim::TextFile("picked.txt", table);
    return Calibrate(recording.job);
  };
  EXPECT_THAT([&] { pick(0, 0.01); }, Refuses("picked.txt", "nearly coincide"));
  EXPECT_THAT([&] { pick(2, 0.003); }, Refuses("picked.txt", "one line"));
  for (const auto& [length_m, scatter_m] : {std::pair(0.0, 0.05), std::pair(2.0, 0.02)}) {
    const Result result = pick(length_m, scatter_m);
    EXPECT_NE(result.verdict, Verdict::kPass);
    EXPECT_THAT(Summary(result), testing::Not(ContainsRegex("\\b(nan|inf)\\b")));
    for (const SensorResult& sensor : result.sensors)
      EXPECT_TRUE(sensor.reference_from_sensor.matrix().allFinite() &&
                  sensor.covariance.allFinite());
  }
}

TEST(Pitfall, PickedPointsInMillimetresAreNamed) {
  Job job = sim::RecordPointPairs().job;
  std::string table = "x y z u v\n";
  for (int i = 0; i < 8; ++i)
    table +=
        fmt::format("{} {} {} {} 200\n", 3000 + 90 * i, 400 * (i % 3), 300 * (i % 2), 100 + 50 * i);
  job.point_pairs[0].pairs = sim::TextFile("picked.txt", table);
  EXPECT_THAT([&] { Calibrate(job); }, Refuses("picked.txt", "millimetres"));
}

}  // namespace
}  // namespace boresight
