// A comparison is only fair if each paper's method finds the truth in a quiet scene.

#include "tests/papers/baselines.h"

#include "core/sim/board_pair.h"
#include "core/sim/box_pair.h"
#include "core/sim/laser_spots.h"
#include "core/targets/spots/paper_errors.h"
#include "tests/core/matchers.h"

namespace boresight::papers {
namespace {

sim::Recording QuietBoards(const BoardTarget& board) {
  return sim::RecordBoardPair(
      {.boards = {board}, .shots = 4, .lidar = {sim::ScanPattern::kSpinning64, 0.002}});
}

TEST(Baselines, PusztaisBox) {
  const sim::Recording recording =
      sim::RecordBoxPair({.range_noise_m = 0.002, .size_m = {1, 0.8, 0.6}});
  EXPECT_TRUE(
      PoseNear(BoxAsPusztai(recording, 0.01).value(), recording.truth.at("camera"), 0.06, 1));
}

TEST(Baselines, ParksPolygon) {
  const sim::Recording recording = QuietBoards(sim::Diamond());
  EXPECT_TRUE(
      PoseNear(PolygonAsPark(recording, 0.01).value(), recording.truth.at("camera"), 0.08, 1));
}

TEST(Baselines, ZhangsCheckerboard) {
  const sim::Recording recording = QuietBoards(sim::Chessboard());
  EXPECT_TRUE(
      PoseNear(CheckerboardAsZhang(recording).value(), recording.truth.at("camera"), 0.02, 0.3));
}

TEST(Baselines, FansFieldIsExactWithNoNoise) {
  const Pose field_from_scanner = PoseFromXyzRpy({3, 3, 0.8}, {0.03, 0.26, Radians(225)});
  const Pose scanner_from_camera =
      PoseFromXyzRpy({0, 0, 0.6}, {0, -0.26, 0}) * sim::BodyFromOptical();
  const Camera camera({"pinhole", 1000, 800, 700, 700, 500, 400});
  sim::Random random(1);
  std::vector<Correspondence> marks;
  for (int i = 0; i < 20; ++i) {
    const Vector3 point_m = Vector3::Ones() + random.InCube(0.8);
    marks.push_back(
        {point_m,
         camera.Project((field_from_scanner * scanner_from_camera).inverse() * point_m).value()});
  }
  std::array<std::vector<Vector3>, 3> on_walls_m;
  for (int wall = 0; wall < 3; ++wall) {
    const Plane seen = Transform(field_from_scanner.inverse(), Plane{Vector3::Unit(wall), 0});
    for (const double aside : {-0.2, 0.0, 0.2}) {
      const Vector3 ray(1, aside, 0);
      on_walls_m[wall].emplace_back(ray * seen.offset_m / seen.normal.dot(ray));
    }
  }
  EXPECT_TRUE(PoseNear(FieldAsFan(marks, on_walls_m, field_from_scanner.inverse()).value(),
                       scanner_from_camera, 1e-6, 1e-4));
}

TEST(Baselines, GraetersSpots) {
  const sim::Recording recording =
      sim::RecordLaserSpots({.lidar = sim::Scanner({Radians(20), Radians(2)}, 0.002)});
  const Pose& truth = recording.truth.at("camera");
  const Pose start = Perturb(truth.inverse(), Vector6::Constant(0.02));
  EXPECT_TRUE(PoseNear(
      spots::FitAsInThePaper(Camera(sim::SmallPinholeLens()), SpotsAsGraeter(recording), start)
          .inverse(),
      truth, 0.005, 0.2));
}

}  // namespace
}  // namespace boresight::papers
