// The estimator on evidence made from the truth, with no detector in the way.

#include "core/solve/estimator.h"

#include <gtest/gtest.h>

#include "core/sim/scene.h"
#include "core/targets/box/cuboid.h"
#include "tests/core/matchers.h"
#include "tests/core/solve/box_model.h"

namespace boresight {
namespace {

const Pose lidar_from_camera = PoseFromXyzRpy({0.1, 0.3, -0.2}, {-1.5, 0.05, -1.6});
const Vector3 stated_m(0.8, 0.6, 0.45);
constexpr double kFocalPx = 900;

struct World {
  int shots = 1;
  double range_offset_m = 0;
  Vector3 size_m = stated_m;
  int moved_shot = -1;  // The box shifts between cloud and image.
  double edge_noise_px = 0.3;
};

std::vector<RaysOnEdge> Edges(const box::Cuboid& cuboid, double units_per_rad, double sigma,
                              sim::Random& random) {
  const box::Cuboid stated{Pose::Identity(), stated_m};
  std::vector<RaysOnEdge> edges;
  for (const auto& [start, end, outward] : cuboid.VisibleEdges()) {
    RaysOnEdge edge{stated.CornerInBox(start),
                    stated.CornerInBox(end),
                    {},
                    sigma * sigma * Matrix2::Identity(),
                    outward,
                    units_per_rad};
    const Vector3 normal = cuboid.Corner(start).cross(cuboid.Corner(end)).normalized();
    for (int i = 0; i < 2; ++i) {
      const Vector3 point =
          cuboid.Corner(start) + (0.2 + 0.6 * i) * (cuboid.Corner(end) - cuboid.Corner(start));
      edge.rays[i] = point.normalized() + normal * random.Normal(sigma) / units_per_rad;
    }
    edges.push_back(edge);
  }
  return edges;
}

Estimate Solve(const World& world, uint32_t seed) {
  const Rig rig{{{"lidar"}, {"camera", true}}, {BoxModel(stated_m)}, 0, 0.03, Radians(0.5)};
  sim::Random random(seed);
  std::vector<Hypothesis> hypotheses;
  for (int shot = 0; shot < world.shots; ++shot) {
    box::Cuboid cuboid{
        sim::CornerTowards(random, Vector3(3, 0, 0) + random.InCube(0.7), Vector3::Zero()),
        world.size_m};
    Evidence cloud;
    for (int k = 0; k < 3; ++k) {
      cloud.planes.push_back({Vector3::Unit(k), stated_m[k] / 2});
      for (int i = 0; i < 500; ++i) {
        Vector3 place = random.InCube(0.5);
        place[k] = 0.5;
        const Vector3 point = cuboid.sensor_from_box * place.cwiseProduct(world.size_m).eval();
        cloud.ranges.push_back(
            {point.normalized(), point.norm() + world.range_offset_m + random.Normal(0.02), k});
      }
    }
    cloud.edges = Edges(cuboid, 1, 0.0005, random);
    const Pose as_ranged =
        Eigen::Translation3d(world.range_offset_m * cuboid.Corner(7).normalized()) *
        cuboid.sensor_from_box * Eigen::Translation3d((world.size_m - stated_m) / 2);
    hypotheses.push_back({0, shot, 0, 0, as_ranged, 0, false, cloud});

    if (shot == world.moved_shot) cuboid.sensor_from_box.translation().y() += 0.08;
    cuboid.sensor_from_box = lidar_from_camera.inverse() * cuboid.sensor_from_box;
    Evidence image;
    image.edges = Edges(cuboid, kFocalPx, world.edge_noise_px, random);
    hypotheses.push_back(
        {1, shot, 0, 0, Perturb(cuboid.sensor_from_box, Vector6::Constant(0.01)), 0, false, image});
  }
  return EstimatePoses(rig, BuildProblem(rig, hypotheses, Associate(rig, hypotheses, 0)));
}

TEST(Estimator, TheTruthLiesInsideTheStatedRadiusAsOftenAsClaimed) {
  constexpr int kTrials = 200;
  int inside = 0;
  double rotation_error = 0;
  double rotation_variance = 0;
  for (int seed = 1; seed <= kTrials; ++seed) {
    const Estimate estimate = Solve({}, seed);
    ASSERT_TRUE(estimate.converged);
    const PoseError& stated = estimate.sensors[1].value().error;
    const Vector6 error =
        Difference(lidar_from_camera, estimate.parameters.reference_from_sensor[1]);
    inside += error.head<3>().norm() < stated.Translation95() &&
                      error.tail<3>().norm() < stated.Rotation95()
                  ? 1
                  : 0;
    rotation_error += error.tail<3>().squaredNorm();
    rotation_variance += stated.covariance.bottomRightCorner<3, 3>().trace();
  }
  EXPECT_GE(inside, 0.93 * kTrials);
  EXPECT_THAT(rotation_error / rotation_variance,
              testing::AllOf(testing::Gt(0.4), testing::Lt(1.15)));
}

TEST(Estimator, HoldsTheRangeOffsetAtZeroUnlessTheDataShowOne) {
  EXPECT_EQ(Solve({.shots = 3}, 1).RangeOffset(0), 0);
  const Estimate estimate = Solve({.shots = 3, .range_offset_m = 0.08}, 1);
  EXPECT_EQ(estimate.rejections, (Rejections{{Quantity::kRangeOffsetM, 0}}));
  EXPECT_NEAR(estimate.RangeOffset(0), 0.08, 0.02);
  EXPECT_TRUE(
      PoseNear(estimate.parameters.reference_from_sensor[1], lidar_from_camera, 0.015, 0.2));
}

TEST(Estimator, MeasuresAMisstatedEdge) {
  const Vector3 true_m(0.8, 0.63, 0.45);
  const Estimate estimate = Solve({.size_m = true_m}, 2);
  EXPECT_EQ(estimate.rejections, (Rejections{{Quantity::kTargetScale, 0}}));
  EXPECT_LT((estimate.parameters.FittedSize(0, stated_m) - true_m).norm(), 0.015);
}

TEST(Estimator, RejectsTheOneShotThatDisagrees) {
  const Estimate estimate = Solve({.shots = 4, .moved_shot = 2}, 3);
  ASSERT_EQ(estimate.outliers.size(), 1);
  EXPECT_EQ(estimate.outliers[0].shot, 2);
  EXPECT_TRUE(estimate.disputed.empty());
  EXPECT_TRUE(PoseNear(estimate.parameters.reference_from_sensor[1], lidar_from_camera, 0.01, 0.2));
}

TEST(Estimator, TakesNoSideWhenTwoShotsDisagree) {
  const Estimate estimate = Solve({.shots = 2, .moved_shot = 1}, 4);
  EXPECT_TRUE(estimate.outliers.empty());
  EXPECT_FALSE(estimate.disputed.empty());
}

TEST(PoseError, RadiiMatchTheNormalDistribution) {
  PoseError error;
  error.covariance.diagonal() << 1, 0, 0, 1, 1, 1;
  EXPECT_NEAR(error.Translation95(), 1.96, 0.03);
  EXPECT_NEAR(error.Rotation95(), 2.796, 0.02);
  error.mean[0] = 10;
  EXPECT_NEAR(error.Translation95(), 11.645, 0.05);
}

}  // namespace
}  // namespace boresight
