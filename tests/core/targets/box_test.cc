// The steps of the box method, each against a known answer.

#include <gtest/gtest.h>

#include "core/features/cloud_edge.h"
#include "core/features/image_edge.h"
#include "core/sim/instruments.h"
#include "core/targets/box/clicks.h"
#include "core/targets/box/three_planes.h"
#include "tests/core/matchers.h"

namespace boresight::box {
namespace {

const Vector3 size_m(0.7, 0.5, 0.4);

// A box 3 m along the optical axis. Corner 7 is the nearest.
Cuboid InFront(uint32_t seed) {
  sim::Random random(seed);
  return {sim::CornerTowards(random, {0.3, -0.2, 3}, Vector3::Zero()), size_m};
}

Corner CornerOf(const Cuboid& cuboid) {
  return {cuboid.Corner(7), -cuboid.sensor_from_box.linear()};
}

FacePoints Sample(const Cuboid& cuboid, double noise_m, sim::Random& random) {
  FacePoints faces;
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < 200; ++i) {
      Vector3 point = random.InCube(0.5).cwiseProduct(size_m);
      point[k] = size_m[k] / 2 + random.Normal(noise_m);
      faces[k].push_back(cuboid.sensor_from_box * point);
    }
  }
  return faces;
}

Image Picture(const Cuboid& cuboid, const Camera& camera) {
  sim::Random random(1);
  const sim::Scene scene = {{Pose::Identity(), Vector3::Constant(30), Vector3::Constant(0.2)},
                            {cuboid.sensor_from_box, cuboid.size_m, {0.9, 0.7, 0.5}}};
  return sim::Photograph(scene, camera, Pose::Identity(), random);
}

TEST(Cuboid, ShowsNineEdgesOfThreeFacesAndSevenOfTwo) {
  const auto edges = InFront(1).VisibleEdges();
  EXPECT_EQ(edges.size(), 9);
  EXPECT_EQ(std::ranges::count(edges, 0, &Cuboid::Edge::outward), 3);
  EXPECT_EQ((Cuboid{PoseFromXyzRpy({3, 0, 0}, {0, 0, 0.7}), size_m}.VisibleEdges().size()), 7);
}

TEST(ThreePlanes, RefinementReachesTheExactCornerFromFarOff) {
  sim::Random random(1);
  const Corner truth = CornerOf(InFront(1));
  const Corner start{truth.apex + Vector3(0.1, -0.1, 0.05),
                     RotationFromVector({0.2, -0.1, 0.15}) * truth.axes};
  const Corner found = RotateAndTranslate(Sample(InFront(1), 0, random), start);
  EXPECT_LT((found.apex - truth.apex).norm(), 1e-6);
  EXPECT_LT((found.axes - truth.axes).norm(), 1e-6);
}

// Far away, so that single precision about the sensor would not do.
TEST(Corner, IsFittedToPointsAmongStraysFromARoughStart) {
  sim::Random random(4);
  Cuboid cuboid = InFront(4);
  cuboid.sensor_from_box.translation() *= 1000;
  const Corner truth = CornerOf(cuboid);
  std::vector<Vector3> points;
  for (const auto& face : Sample(cuboid, 0, random))
    points.insert(points.end(), face.begin(), face.end());
  for (int i = 0; i < 31; ++i) points.emplace_back(truth.apex - truth.axes.col(i % 3));
  Corner found{truth.apex + Vector3(0.05, -0.04, 0.03),
               RotationFromVector({0.1, -0.1, 0.15}) * truth.axes};
  EXPECT_DOUBLE_EQ(FitToPoints(points, 0.3, 0.02, found), 600.0 / 631);
  EXPECT_LT((found.apex - truth.apex).norm(), 1e-5);
  EXPECT_LT((found.axes - truth.axes).norm(), 1e-5);
}

TEST(ThreePlanes, TheFilterRemovesOutliersAndKeepsTheRest) {
  sim::Random random(2);
  FacePoints faces = Sample(InFront(2), 0.003, random);
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < 40; ++i)
      faces[k][i] -= CornerOf(InFront(2)).axes.col(k) * random.Uniform(0.08, 0.3);
  }
  ASSERT_TRUE(FilterOutliers(faces, 0.03));
  for (const auto& face : faces) EXPECT_EQ(face.size(), 160);
}

TEST(ThreePlanes, FindsTheBoxAndNotTheFloorThatItStandsOn) {
  sim::Random random(3);
  const Cuboid cuboid = InFront(3);
  std::vector<Vector3> points;
  for (const auto& face : Sample(cuboid, 0.005, random))
    points.insert(points.end(), face.begin(), face.end());
  for (int i = 0; i < 400; ++i) {
    const Vector3 place = random.InCube(0.9);
    points.push_back(cuboid.sensor_from_box * Vector3(place.x(), place.y(), -size_m.z() / 2));
  }
  EXPECT_LT((FindCornerByPlanes(points, 0.015).value().apex - cuboid.Corner(7)).norm(), 0.005);
}

TEST(Clicks, AreMatchedInAnyOrderWithAnyOneMissing) {
  for (const Intrinsics& lens : {sim::PinholeLens(), sim::FisheyeLens()}) {
    const Camera camera(lens);
    for (int missing = 0; missing < 8; ++missing) {
      const Cuboid cuboid = InFront(missing + 1);
      std::vector<Vector2> clicks;
      for (const int corner : {3, 6, 1, 7, 4, 2, 5}) {
        if (corner != missing) clicks.push_back(camera.Project(cuboid.Corner(corner)).value());
      }
      const auto matches = MatchClicks(ClickRays(camera, clicks, 1), size_m);
      ASSERT_FALSE(matches.empty());
      EXPECT_TRUE(std::ranges::any_of(
          Symmetries(),
          [&](const Matrix3& turn) {
            return static_cast<bool>(
                PoseNear(matches[0].cuboid.sensor_from_box * MakePose(turn, Vector3::Zero()),
                         cuboid.sensor_from_box, 1e-3, 0.01));
          }))
          << lens.model << ", without corner " << missing;
    }
  }
}

TEST(Clicks, SnapToHarrisCorners) {
  Image image{40, 40, std::vector<uint8_t>(4800, 30)};
  for (int y = 20; y < 40; ++y) std::fill_n(&image.rgb[3 * (40 * y + 20)], 60, 220);
  const auto snapped = SnapToHarrisCorners(image, {{16, 23}, {6, 6}});
  EXPECT_LT((snapped[0] - Vector2(19.5, 19.5)).norm(), 1);
  EXPECT_EQ(snapped[1], Vector2(6, 6));
}

TEST(ImageEdge, IsMeasuredToATenthOfAPixelFromFourPixelsAway) {
  for (const Intrinsics& lens : {sim::PinholeLens(), sim::FisheyeLens()}) {
    const Camera camera(lens);
    const Cuboid cuboid = InFront(4);
    const Image image = Picture(cuboid, camera);
    for (const Cuboid::Edge& edge : cuboid.VisibleEdges()) {
      if (edge.outward == 0) continue;
      const Vector3 start = cuboid.Corner(edge.start);
      const Vector3 end = cuboid.Corner(edge.end);
      const Vector3 normal = start.cross(end).normalized();
      const Vector3 per_px = normal * 3 / lens.fx;
      const ImageEdge found =
          FindImageEdge(image, camera, start + 4 * per_px, end - 2 * per_px, 7).value();
      EXPECT_GT(found.support, 0.8);
      for (const Vector3& ray : found.evidence.rays)
        EXPECT_LT(std::abs(lens.fx * normal.dot(ray)), 0.1);
    }
    const auto blank = FindImageEdge(image, camera, {-1.5, 0.5, 3}, {-1, 1, 3}, 7);
    EXPECT_LT(blank ? blank->support : 0, 0.1);
  }
}

// Rays on a grid of 2 mrad, at a target that fills x < edge_x + slope y.
std::optional<RaysOnEdge> EdgeOnGrid(double edge_x, double slope, Outcome beyond) {
  std::vector<TracedRay> rays;
  for (int row = -50; row <= 50; ++row) {
    for (int column = -20; column <= 20; ++column) {
      const Vector3 ray(0.002 * column, 0.002 * row, 1);
      rays.push_back(
          {ray.normalized(), ray.x() < edge_x + slope * ray.y() ? Outcome::kHit : beyond});
    }
  }
  return FindCloudEdge(rays, {0, -0.1, 1}, {0, 0.1, 1}, -1, 0.02);
}

TEST(CloudEdge, ASlantedEdgeIsFinerThanTheRaysAreApart) {
  const RaysOnEdge edge = EdgeOnGrid(0.0033, 0.05, Outcome::kPassed).value();
  for (const Vector3& ray : edge.rays) EXPECT_NEAR(ray.x(), 0.0033 + 0.05 * ray.y(), 2e-4);
}

TEST(CloudEdge, AnEdgeAlongTheRaysAdmitsTheWholeGap) {
  const RaysOnEdge edge = EdgeOnGrid(0.0021, 0, Outcome::kPassed).value();
  EXPECT_NEAR(edge.rays[0].x(), 0.003, 2e-4);
  EXPECT_NEAR(std::sqrt(edge.covariance(0, 0)), 0.002 / std::sqrt(12), 1.5e-4);
}

TEST(CloudEdge, ABlockedEdgeIsNoEvidence) {
  EXPECT_FALSE(EdgeOnGrid(0.003, 0.05, Outcome::kBlocked));
}

}  // namespace
}  // namespace boresight::box
