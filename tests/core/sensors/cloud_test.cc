#include <gtest/gtest.h>

#include <cfloat>

#include "core/geometry/plane.h"
#include "core/sensors/scan_lines.h"
#include "core/sensors/scan_traits.h"
#include "core/sim/instruments.h"

namespace boresight {
namespace {

PointCloud ScanOfHall(const sim::Lidar& lidar, const Vector3& turn_rad = Vector3::Zero()) {
  sim::Random random(1);
  PointCloud cloud =
      sim::Scan(sim::Hall(random, 5), lidar, PoseFromXyzRpy({0, 0, 2.5}, Vector3::Zero()), random);
  for (Vector3& point : cloud.points) point = RotationFromVector(turn_rad) * point;
  return cloud;
}

TEST(PointCloud, DropsAndCountsMissingReturns) {
  PointCloud cloud;
  for (const double missing : {0.0, double{NAN}, double{INFINITY}, double{FLT_MAX}})
    cloud.Add(Vector3::Constant(missing), 1);
  cloud.Add({1, 0, 0}, 7);
  EXPECT_EQ(cloud.dropped, 4);
  EXPECT_EQ(cloud.points.size(), 1);
  EXPECT_EQ(cloud.rings, std::vector{7});
}

TEST(RangeView, ConesAreExactAcrossTheSeamAndThePoles) {
  sim::Random random(2);
  PointCloud cloud;
  for (int i = 0; i < 20'000; ++i) cloud.Add(random.InCube(5));
  const RangeView view(cloud);
  for (const Vector3& towards :
       {Vector3(-1, 0, 0), Vector3(0, 0, 1), Vector3(0.1, 0.1, -1), Vector3(-1, -0.05, 2)}) {
    for (const double angle : {0.05, 0.4, 1.5}) {
      const Vector3 axis = towards.normalized();
      EXPECT_EQ(view.Cone(axis, angle).size(),
                std::ranges::count_if(cloud.points, [&](const Vector3& p) {
                  return p.normalized().dot(axis) >= std::cos(angle);
                }));
    }
  }
}

TEST(RangeView, GivesSomeOfABallsPointsEvenlyOrElseAll) {
  sim::Random random(3);
  PointCloud cloud;
  for (int i = 0; i < 100'000; ++i) cloud.Add(random.InCube(5));
  const RangeView view(cloud);
  for (const Vector3& centre : {Vector3(-3, 0, 0), Vector3(0, 0, 3), Vector3(0.5, 0, 0)}) {
    const auto is_inside = [&](const Vector3& point) { return (point - centre).norm() < 1.5; };
    const auto all = std::ranges::count_if(cloud.points, is_inside);
    EXPECT_EQ(view.SomeInside(centre, 1.5, all + 1).size(), all);

    const std::vector<Vector3> some = view.SomeInside(centre, 1.5, 200);
    EXPECT_GE(some.size(), 200);
    EXPECT_LT(some.size(), 700);
    EXPECT_TRUE(std::ranges::all_of(some, is_inside));
    EXPECT_LT((FitPlane(some).centroid - centre).norm(), 0.2);
  }
  EXPECT_TRUE(view.SomeInside({20, 0, 0}, 1, 10).empty());
  EXPECT_TRUE(RangeView(PointCloud()).SomeInside({1, 0, 0}, 2, 10).empty());
}

TEST(ScanTraits, EstimatesTheNoise) {
  for (const double noise_m : {0.02, 0.14}) {
    EXPECT_NEAR(EstimateTraits(RangeView(ScanOfHall({.range_noise_m = noise_m}))).noise_m, noise_m,
                0.25 * noise_m);
  }
}

TEST(ScanLines, AreRecoveredWithoutRingsAboutAnyAxis) {
  for (const Vector3& turn :
       {Vector3(0, 0, 0), Vector3(Radians(90), 0, 0), Vector3(0.5, 0.7, -0.3)}) {
    const RangeView view(ScanOfHall({.pattern = sim::ScanPattern::kSpinning16}, turn));
    const auto scan = FindScanLines(view.Cone(RotationFromVector(turn).col(0), Radians(25)),
                                    EstimateTraits(view).spin_axis);
    ASSERT_TRUE(scan);
    EXPECT_EQ(scan->lines.size(), 16);
  }
}

TEST(ScanLines, ASolidStateLidarHasNone) {
  const RangeView view(ScanOfHall({.pattern = sim::ScanPattern::kSolidState}));
  EXPECT_FALSE(
      FindScanLines(view.Cone(Vector3::UnitX(), Radians(10)), EstimateTraits(view).spin_axis));
}

}  // namespace
}  // namespace boresight
