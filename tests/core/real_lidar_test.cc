// Whole jobs with LiDARs, clouds and targets as they come in the field.

#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <map>

#include "core/formats/decode.h"
#include "core/geometry/statistics.h"
#include "core/sensors/range_view.h"
#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/recorder.h"
#include "tests/core/verdicts.h"

namespace boresight {
namespace {

using sim::ScanPattern;
using testing::HasSubstr;

Result Solve(const sim::Recording& recording) {
  return Calibrate(recording.job, {}, Detail::kNumbersOnly);
}

void EditClouds(Job& job, const std::function<void(PointCloud&)>& edit) {
  for (Shot& shot : job.shots) {
    for (Source& source : shot.at("lidar").sources) {
      PointCloud cloud = DecodeCloud(source);
      edit(cloud);
      source = sim::AsFile(source.name, cloud);
    }
  }
}

const Pose kVehicleFromLidar = PoseFromXyzRpy({1.1, -0.2, 1.8}, {0.02, 0.1, 0.3});

sim::Recording BoxInVehicleFrame(ScanPattern pattern) {
  sim::Lidar lidar = {pattern, 0.01};
  lidar.points_from_lidar = kVehicleFromLidar;
  return sim::RecordBoxPair({.shots = 2, .clicks = 0, .lidar = lidar});
}

// Only the 64-line LiDAR's clouds have rings.
TEST(RayOrigin, IsRecoveredFromTheScanLines) {
  for (const ScanPattern pattern : {ScanPattern::kSpinning64, ScanPattern::kSpinning16}) {
    const sim::Recording recording = BoxInVehicleFrame(pattern);
    const Result result = Solve(recording);
    ExpectPass(result, recording, {"RAY_ORIGIN"}, kWeakScene);
    const RayOrigin origin = result.sensors.at(0).lidar_model.value().origin;
    EXPECT_EQ(origin.basis, RayOrigin::Basis::kScanLines);
    EXPECT_LT((origin.position_m - kVehicleFromLidar.translation()).norm(), 0.002);
    EXPECT_LT(ProbeErrorPx(result.sensors.at(1), sim::PinholeLens(), recording.truth.at("camera")),
              2);
  }
}

TEST(RayOrigin, IsStatedOrGivenByAViewpoint) {
  sim::Recording stated = BoxInVehicleFrame(ScanPattern::kSolidState);
  sim::Recording in_files = stated;
  stated.job.sensors[0].origin_m = kVehicleFromLidar.translation();
  const Vector3 box_m = stated.reference_from_target[0].translation();
  stated.job.shots[0]["lidar"].hints["box"].crop_m = {box_m - Vector3::Constant(0.7),
                                                      box_m + Vector3::Constant(0.7)};
  ExpectPass(Solve(stated), stated);

  EditClouds(in_files.job,
             [](PointCloud& cloud) { cloud.viewpoint_m = kVehicleFromLidar.translation(); });
  const Result result = Solve(in_files);
  ExpectPass(result, in_files, {"RAY_ORIGIN"});
  EXPECT_THAT(FindingFor(result, "RAY_ORIGIN").message, HasSubstr("(1.100, -0.200, 1.800)"));
}

TEST(RayOrigin, IsNotThatOfTheReportedPose) {
  sim::Recording recording = BoxInVehicleFrame(ScanPattern::kSpinning64);
  recording.job.reference = "camera";
  recording.job.sensors[0].nominal = Pose::Identity();
  const Result result = Solve(recording);
  ExpectAccurate(result, recording, 0.015, 0.25);
  EXPECT_TRUE(PoseNear(result.sensors.at(1).reference_from_sensor, Pose::Identity(), 1e-9, 1e-9));
}

TEST(RayOrigin, IsNotThatOfThePictures) {
  const sim::Recording recording = BoxInVehicleFrame(ScanPattern::kSpinning64);
  Eigen::AlignedBox3d given_m;
  const PointCloud given = DecodeCloud(recording.job.shots[0].at("lidar").sources[0]);
  for (const Vector3& point : given.points) given_m.extend(point);
  const std::vector<Artifact> artifacts = Calibrate(recording.job).artifacts;
  const auto first = [&](Artifact::Kind kind) -> const Artifact& {
    return artifacts.at(std::ranges::find(artifacts, kind, &Artifact::kind) - artifacts.begin());
  };
  const CloudWindow window = first(Artifact::Kind::kCloudView).window.value();
  EXPECT_LT((window.bounds_m.center() - given_m.center()).norm(), 0.01);
  const std::string& ply = first(Artifact::Kind::kFusedCloud).bytes;
  Eigen::AlignedBox3d fused_m;
  const PointCloud fused = DecodeCloud({"fused.ply", [&]() -> Payload { return FileBytes{ply}; }});
  for (const Vector3& point : fused.points) fused_m.extend(point);
  EXPECT_LT((fused_m.center() - given_m.center()).norm(), 0.01);
}

TEST(RayOrigin, IsTheSameInEveryFrameOfACapture) {
  sim::Recording recording = sim::RecordBoxPair({.pattern = ScanPattern::kSpinning16, .frames = 2});
  double x_m = 0;
  EditClouds(recording.job, [&](PointCloud& cloud) { cloud.viewpoint_m.x() = x_m += 0.1; });
  EXPECT_THAT([&] { Solve(recording); },
              testing::ThrowsMessage<InputError>(HasSubstr("its VIEWPOINT differs")));
}

TEST(LidarModel, HasTheRingsOffsetsAndTheWalkOnBlack) {
  const sim::BoardPairOptions options = {.boards = {sim::Chessboard()},
                                         .shots = 10,
                                         .lidar = sim::FlawedLidar(ScanPattern::kSpinning16)};
  const sim::Recording recording = sim::RecordBoardPair(options);
  const Result result = Solve(recording);
  ExpectPass(result, recording);
  const LidarModel model = result.sensors.at(0).lidar_model.value();
  EXPECT_NEAR(model.dark_range_walk_m.value(), options.lidar.dark_range_walk_m, 0.005);

  const Pose world_from_lidar = sim::PairRig{options.lidar}.Mount(options.seed).WorldFrom("lidar");
  std::vector<double> offsets_m;
  std::vector<double> errors_m;
  for (const LidarModel::Ring& ring : model.rings) {
    const auto number = static_cast<int>(std::lround((Degrees(ring.elevation_rad) + 15) / 2));
    offsets_m.push_back(sim::RingOffset(options.lidar, world_from_lidar, number));
    errors_m.push_back(ring.range_offset_m - offsets_m.back());
  }
  EXPECT_GE(model.rings.size(), 10);
  EXPECT_LT(RootMeanSquare(errors_m), RootMeanSquare(offsets_m) / 2);
}

TEST(LidarModel, HasNoFlawsThatTheDataDoNotShow) {
  const Result result = Solve(sim::RecordBoardPair({.boards = {sim::Chessboard()}}));
  const LidarModel model = result.sensors.at(0).lidar_model.value();
  EXPECT_EQ(model.origin.basis, RayOrigin::Basis::kAssumed);
  EXPECT_THAT(model.rings, testing::IsEmpty());
  EXPECT_FALSE(model.dark_range_walk_m);
}

TEST(MergedFrames, AtTheSameAzimuthsDoNoHarm) {
  for (const int frames : {1, 4, 15}) {
    SCOPED_TRACE(frames);
    sim::Lidar lidar = {ScanPattern::kSpinning16, 0.01};
    lidar.frames = frames;
    const sim::Recording box = sim::RecordBoxPair({.shots = 2, .lidar = lidar});
    ExpectPass(Solve(box), box, {}, kWeakScene);
    const sim::Recording boards = sim::RecordBoardPair({.shots = 4, .lidar = lidar});
    ExpectPass(Solve(boards), boards, {}, kWeakScene);
  }
}

TEST(Clouds, OfADomeLidarAreOrdinary) {
  const sim::Recording box = sim::RecordBoxPair({.pattern = ScanPattern::kDome, .shots = 2});
  ExpectPass(Solve(box), box);
  const sim::Recording boards = sim::RecordBoardPair({.lidar = {ScanPattern::kDome, 0.01}});
  ExpectPass(Solve(boards), boards);
}

// As a map keeps them: the mean of the points in each cube, in the order of the cubes.
void Voxelise(PointCloud& cloud) {
  constexpr double kCubeM = 0.03;
  std::map<std::array<int, 3>, Eigen::Vector4d> sums;
  for (const Vector3& point : cloud.points) {
    const Eigen::Array3i cube = (point / kCubeM).array().floor().cast<int>();
    sums.try_emplace({cube.x(), cube.y(), cube.z()}, Eigen::Vector4d::Zero()).first->second +=
        point.homogeneous();
  }
  cloud = {};
  for (const auto& [cube, sum] : sums) cloud.Add(sum.hnormalized());
}

TEST(Clouds, ThatAreVoxelisedAreOrdinary) {
  sim::Recording box =
      sim::RecordBoxPair({.pattern = ScanPattern::kSolidState, .frames = 1, .shots = 3});
  sim::Recording boards = sim::RecordBoardPair({.lidar = {ScanPattern::kSpinning64, 0.01}});
  for (sim::Recording* recording : {&box, &boards}) {
    EditClouds(recording->job, Voxelise);
    ExpectPass(Solve(*recording), *recording, {}, kWeakScene);
  }
}

TEST(Clouds, ThatAreCroppedToTheTargetAreOrdinary) {
  sim::Recording box = sim::RecordBoxPair({.shots = 2});
  sim::Recording boards = sim::RecordBoardPair({.lidar = {ScanPattern::kSolidState, 0.01}});
  for (sim::Recording* recording : {&box, &boards}) {
    auto target = recording->reference_from_target.begin();
    EditClouds(recording->job, [&](PointCloud& cloud) {
      const Vector3 centre_m = (target++)->translation();
      std::erase_if(cloud.points, [&](const Vector3& p) { return (p - centre_m).norm() > 0.9; });
      cloud.rings.clear();
    });
    ExpectPass(Solve(*recording), *recording, {}, kWeakScene);
  }
}

TEST(RangeViews, KeepOneOfManyCopiesOfAPoint) {
  PointCloud cloud;
  for (int i = 0; i < 60'000; ++i) cloud.Add({2, 1, 0.5});
  for (int i = 0; i < 600; ++i) cloud.Add((1 + 0.01 * i) * Vector3(-2, 1, 0.5));
  const RangeView view(cloud);
  EXPECT_EQ(view.Through({2, 1, 0.5}, 0.1).size(), 1);
  EXPECT_EQ(view.Through({-2, 1, 0.5}, 0.1).size(), 600);
}

TEST(GuidedSearch, FindsBoardsOnAWallOnceOtherShotsGiveAPose) {
  const sim::Recording recording = sim::RecordBoardPair(
      {.boards = {sim::Chessboard()}, .shots = 8, .absent = {8}, .on_wall = {2, 4, 5, 7}});
  const Result result = Calibrate(recording.job);
  ExpectPass(result, recording, {"TARGET_NOT_FOUND"});
  EXPECT_THAT(ShotsNamed(result, "TARGET_NOT_FOUND"), testing::ElementsAre(8));
  EXPECT_EQ(std::ranges::count(result.detections, "lidar", &Detection::sensor), 7);
}

TEST(PrintedBoxes, AreMeasuredAtTheirOwnEdges) {
  for (const uint32_t seed : {1, 2, 3}) {
    SCOPED_TRACE(seed);
    const sim::Recording recording =
        sim::RecordBoxPair({.seed = seed, .clicks = seed == 1 ? 7 : 0, .band_inset_m = 0.025});
    ExpectPass(Solve(recording), recording, {"SAME_SIDE_ASSUMED"}, kWeakScene);
  }
}

TEST(Outliers, ThatCannotBeToldApartAreAllLeftOut) {
  const sim::Recording recording = sim::RecordBoardPair({.shots = 12, .moved = {3, 9}});
  const Result result = Solve(recording);
  ExpectPass(result, recording, {"SHOT_REJECTED"});
  EXPECT_THAT(ShotsNamed(result, "SHOT_REJECTED"), testing::ElementsAre(3, 9));
}

}  // namespace
}  // namespace boresight
