// The steps of Park et al. 2014.

#include <gmock/gmock.h>

#include <cmath>

#include "core/sim/random.h"
#include "core/targets/board/find_in_image.h"
#include "core/targets/board/scanned_vertices.h"

namespace boresight::board {
namespace {

constexpr double kThresholdM = 0.02;

Polygon Diamond() { return Polygon({{0.5, 0}, {0, 0.5}, {-0.5, 0}, {0, -0.5}}); }

Pose SensorFromBoard() { return PoseFromXyzRpy({3, 0.4, -0.1}, {Radians(80), 0, Radians(-70)}); }

// Level lines across the diamond, with a point every 4 mm.
BoardLines LinesAt(const std::vector<double>& heights_m, double noise_m = 0, uint32_t seed = 1) {
  constexpr double kStepM = 0.004;
  sim::Random random(seed);
  BoardLines lines;
  for (const double y_m : heights_m) {
    const double half_m = 0.5 - std::abs(y_m);
    lines.emplace_back();
    for (int i = 0; (i + 0.5) * kStepM < 2 * half_m; ++i)
      lines.back().push_back(SensorFromBoard() * (Vector3((i + 0.5) * kStepM - half_m, y_m, 0) +
                                                  random.InCube(noise_m)));
  }
  return lines;
}

ScannedVertices Estimate(const BoardLines& lines, const Polygon& outline = Diamond()) {
  Vector6 rough;
  rough << 0.004, -0.004, 0.004, 0.01, -0.01, 0.01;
  return EstimateVertices(lines, outline, Perturb(SensorFromBoard(), rough), kThresholdM);
}

void ExpectDiamond(const ScannedVertices& found, double within_m) {
  ASSERT_EQ(found.vertices.size(), 4);
  for (int i = 0; i < 4; ++i)
    EXPECT_LT((found.vertices[i] - SensorFromBoard() * OnBoard(Diamond().Vertex(i))).norm(),
              within_m)
        << i;
}

// The long line holds 750 of the 1110 points, so a plain ratio would prefer any plane through it.
TEST(InlierLineRatio, WeighsALongLineNoMoreThanAShortOne) {
  BoardLines lines = LinesAt({0, -0.3, 0.3, -0.34, 0.34});
  const std::vector<Vector3> once = lines[0];
  for (int frame = 0; frame < 2; ++frame) lines[0].insert(lines[0].end(), once.begin(), once.end());
  const Plane board = Transform(SensorFromBoard(), Plane());
  for (Vector3& point : lines[0]) point += 0.2 * board.normal;
  const Plane of_long_line{board.normal, board.offset_m + 0.2};
  EXPECT_DOUBLE_EQ(InlierLineRatio(lines, board, kThresholdM), 0.8);
  EXPECT_DOUBLE_EQ(InlierLineRatio(lines, of_long_line, kThresholdM), 0.2);

  BoardLines as_one(1);
  for (const std::vector<Vector3>& line : lines)
    as_one[0].insert(as_one[0].end(), line.begin(), line.end());
  EXPECT_GT(InlierLineRatio(as_one, of_long_line, kThresholdM),
            InlierLineRatio(as_one, board, kThresholdM));

  std::mt19937 random(1);
  const Plane fitted = FitPlaneByLines(lines, kThresholdM, random);
  for (const int line : {1, 2, 3, 4}) EXPECT_NEAR(fitted.Distance(lines[line][0]), 0, 1e-6);
}

TEST(EstimateVertices, IntersectsTheSidesAtTheFirstAttempt) {
  const ScannedVertices found = Estimate(LinesAt({-0.4, -0.24, -0.08, 0.08, 0.24, 0.4}));
  ExpectDiamond(found, 0.001);
  EXPECT_TRUE(found.Suitable());
  EXPECT_EQ(found.attempts, 1);
}

TEST(EstimateVertices, IgnoresAnEndThatAHandLengthens) {
  BoardLines lines = LinesAt({-0.4, -0.3, -0.2, -0.1, 0.1, 0.2, 0.3, 0.4});
  const Vector3 step_m = lines[1][1] - lines[1][0];
  for (int i = 0; i < 20; ++i) lines[1].emplace_back(lines[1].back() + step_m);
  ExpectDiamond(Estimate(lines), 0.001);
}

TEST(EstimateVertices, PlacesVerticesByTheSidesLengths) {
  // Only the two lower sides are crossed, so only their vertex and its neighbours are in reach.
  const Polygon triangle({{0.5, 0}, {-0.5, 0}, {0, -0.5}});
  const ScannedVertices found = Estimate(LinesAt({-0.4, -0.3, -0.2}), triangle);
  ASSERT_EQ(found.vertices.size(), 3);
  for (int i = 0; i < 3; ++i)
    EXPECT_LT((found.vertices[i] - SensorFromBoard() * OnBoard(triangle.Vertex(i))).norm(), 0.001);
  EXPECT_TRUE(found.Suitable());
}

TEST(EstimateVertices, TriesAgainAndGivesTheErrorOfAnotherSize) {
  std::vector<Vector2> larger = Diamond().vertices();
  for (Vector2& vertex : larger) vertex *= 1.05;
  const ScannedVertices found =
      Estimate(LinesAt({-0.4, -0.24, -0.08, 0.08, 0.24, 0.4}), Polygon(larger));
  EXPECT_FALSE(found.Suitable());
  EXPECT_GT(found.attempts, 1);
  EXPECT_NEAR(found.error.value(), 4 * (1 - 1 / 1.05), 0.005);
}

TEST(EstimateVertices, IsSometimesSuitableOnlyAtALaterAttempt) {
  int rescued = 0;
  for (uint32_t seed = 1; seed <= 200; ++seed) {
    const ScannedVertices found = Estimate(
        LinesAt({-0.42, -0.34, -0.26, -0.18, -0.1, 0.1, 0.18, 0.26, 0.34, 0.42}, 0.008, seed));
    rescued += found.Suitable() && found.attempts > 1 ? 1 : 0;
  }
  EXPECT_GT(rescued, 0);
}

TEST(EstimateVertices, GivesNothingFromOneLine) {
  const ScannedVertices found = Estimate(LinesAt({0.1}));
  EXPECT_THAT(found.vertices, testing::IsEmpty());
  EXPECT_FALSE(found.error);
}

// Light from (40, 30) to the bottom right, with edges as soft as a lens leaves them.
Image LightQuarter() {
  const auto step = [](int past_px) { return 0.5 + 0.5 * std::tanh(past_px + 0.3); };
  Image image{100, 80, {}};
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x)
      image.rgb.insert(image.rgb.end(), 3,
                       static_cast<uint8_t>(40 + 180 * step(x - 40) * step(y - 30)));
  }
  return image;
}

// FAST answers up to two pixels inside a corner.
TEST(SnapToFastCorners, MovesOnlyTheClicksThatAreNearOne) {
  const std::vector<Vector2> clicks = {{37, 32}, {43, 28}, {70, 31}, {10, 10}, {0, 79}};
  const std::vector<Vector2> snapped = SnapToFastCorners(LightQuarter(), clicks);
  EXPECT_LT((snapped.at(0) - Vector2(40, 30)).norm(), 2.5);
  EXPECT_THAT(snapped,
              testing::ElementsAre(snapped[0], snapped[0], clicks[2], clicks[3], clicks[4]));
}

}  // namespace
}  // namespace boresight::board
