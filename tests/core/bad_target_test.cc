// Boards, pairs, control fields, spots and slit boxes that are wrong on the face of it.

#include <gtest/gtest.h>

#include <cmath>

#include "core/sim/board_pair.h"
#include "tests/core/formats/bytes.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

class BadTarget : public testing::Test {
 protected:
  BadTarget() {
    job.sensors = {{"bumper", SensorKind::kScanner}, {"front", SensorKind::kCamera}};
    job.boards = {sim::Pentagon(), sim::Chessboard()};
    job.point_pairs = {{"pairs", File(""), "bumper", "front"}};
    job.control_fields = {{"field", File("")}};
    job.laser_spots = {{"spots"}};
    job.shots = {{{"bumper", {{File("")}}}, {"front", {{File("")}}}}};
  }

  Checkerboard& Checkers() { return job.boards[1].checkerboard.value(); }
  Hint& HintOf(const std::string& sensor, const std::string& target) {
    return job.shots[0][sensor].hints[target];
  }
  auto Validating() const {
    return [this] { ValidateJob(job); };
  }

  Job job;
};

TEST_F(BadTarget, IsSoundToBeginWith) { EXPECT_NO_THROW(ValidateJob(job)); }

TEST_F(BadTarget, AnOutlineMustBeAConvexPolygonInMetres) {
  std::vector<Vector2>& vertices_m = job.boards[0].vertices_m;
  vertices_m = {{0, 0}, {1, 0}, {0.3, 0.3}, {0, 1}};
  EXPECT_THAT(Validating(), Refuses("targets.pentagon.vertices_m", "convex"));
  vertices_m = {{0, 0}, {1, 0}};
  EXPECT_THAT(Validating(), Refuses("2 vertices"));
  vertices_m = {{0, 0}, {900, 0}, {0, 700}};
  EXPECT_THAT(Validating(), Refuses("millimetres"));
  vertices_m = {{0, 0}, {1, 0}, {0.5, 0.01}};
  EXPECT_THAT(Validating(), Refuses("wide"));
  vertices_m = {{0, 0}, {1, 0}, {0, NAN}};
  EXPECT_THAT(Validating(), Refuses("finite"));
}

TEST_F(BadTarget, ABoardHasOneOutlineOrACheckerboard) {
  job.boards[0].size_m = Vector2(1, 1);
  EXPECT_THAT(Validating(), Refuses("targets.pentagon", "not both"));
  job.boards[0] = {"bare"};
  EXPECT_THAT(Validating(), Refuses("targets.bare", "size_m", "checkerboard"));
}

TEST_F(BadTarget, ACheckerboardMustFitItsBoard) {
  Checkers().offset_m = {0.3, 0};
  EXPECT_THAT(Validating(), Refuses("targets.chess.checkerboard", "does not fit"));
  Checkers().square_m = 100;
  EXPECT_THAT(Validating(), Refuses("square_m", "millimetres"));
  Checkers().inner_corners = {7, 2};
  EXPECT_THAT(Validating(), Refuses("inner_corners", "3 to 60"));
}

TEST_F(BadTarget, ClicksMustSuitTheTarget) {
  const std::vector<Vector2> three = {{100, 100}, {200, 100}, {150, 200}};
  HintOf("front", "pentagon").corners_px = three;
  EXPECT_THAT(Validating(), Refuses("corners_px", "3 clicks", "5 vertices"));
  HintOf("front", "field").corners_px = three;
  EXPECT_THAT(Validating(), Refuses("only a box or a board"));
  job.boards[1].size_m.reset();
  HintOf("front", "chess").corners_px = three;
  EXPECT_THAT(Validating(), Refuses("outline", "does not state"));
}

TEST_F(BadTarget, ImagePointsAreACamerasOfAField) {
  HintOf("front", "chess").points_px = File("");
  EXPECT_THAT(Validating(), Refuses("front.targets.chess", "points_px"));
  HintOf("bumper", "field").points_px = File("");
  EXPECT_THAT(Validating(), Refuses("bumper.targets.field", "points_px"));
}

TEST_F(BadTarget, PairsAreBetweenARangeSensorAndACamera) {
  job.point_pairs[0].camera = "bumper";
  EXPECT_THAT(Validating(), Refuses("targets.pairs.between"));
  job.point_pairs[0].camera = "rear";
  EXPECT_THAT(Validating(), Refuses("targets.pairs.between"));
}

TEST_F(BadTarget, WallsAreThreeOrMoreWithUnitNormals) {
  job.control_fields[0].walls = {{Vector3::UnitX(), 0}, {Vector3::UnitY(), 0}};
  EXPECT_THAT(Validating(), Refuses("targets.field.walls", "3 to 24"));
  job.control_fields[0].walls.push_back({{0, 0, 2}, 0});
  EXPECT_THAT(Validating(), Refuses("targets.field.walls", "unit length"));
}

TEST_F(BadTarget, SpotsAreListedOnceAndGiveNoIntrinsics) {
  job.laser_spots.push_back({"more"});
  EXPECT_THAT(Validating(), Refuses("one laser_spots"));
  job.laser_spots.pop_back();
  job.boards.clear();
  job.point_pairs.clear();
  job.control_fields.clear();
  EXPECT_THAT(Validating(), Refuses("sensors.front.intrinsics", "laser spots"));
}

TEST_F(BadTarget, OnlyAModelWithTermsIsEstimated) {
  for (const char* model : {"ray_table", "fishy"}) {
    job.sensors[1].intrinsics = {model, 640, 400};
    EXPECT_THAT(Validating(), Refuses("sensors.front.intrinsics.model", "auto or one of: pinhole"));
  }
  job.sensors[1].intrinsics = {"auto", 640, 400, 400, 400, 320, 200};
  EXPECT_THAT(Validating(), Refuses("sensors.front.intrinsics.model", "remove the numbers"));
  job.sensors[1].intrinsics = {"fisheye"};
  job.sensors[1].refine_intrinsics = true;
  EXPECT_THAT(Validating(), Refuses("sensors.front.intrinsics.refine", "no numbers"));
}

TEST_F(BadTarget, AScannerCannotMeasureABox) {
  const std::vector<Sensor> sensors = job.sensors;
  job = {{}, {}, sensors, {{"crate", {0.8, 0.6, 0.4}}}, {}, {}, job.shots};
  EXPECT_THAT(Validating(), Refuses("sensors.bumper", "cannot measure a box"));
}

TEST_F(BadTarget, ASlitBoxIsInMetres) {
  job.slit_boxes = {{"slits", 600, 0.3}};
  EXPECT_THAT(Validating(), Refuses("targets.slits.width_m", "millimetres"));
  job.slit_boxes = {{"slits", 0.6, 0}};
  EXPECT_THAT(Validating(), Refuses("targets.slits.depth_m", "positive"));
}

TEST_F(BadTarget, NamesAreSharedByAllKinds) {
  job.laser_spots[0].name = "chess";
  EXPECT_THAT(Validating(), Refuses("'chess' is there twice"));
}

}  // namespace
}  // namespace boresight
