#include "core/geometry/projection.h"

#include <gtest/gtest.h>

#include <vector>

#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"
#include "core/sim/random.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

class Projection : public testing::Test {
 protected:
  std::vector<Correspondence> Pairs(int count, double noise_px, double depth_m = 2) {
    std::vector<Correspondence> pairs;
    for (int i = 0; i < count; ++i) {
      const Vector3 seen_m =
          Vector3(0, 0, 4) + random.InCube(1).cwiseProduct(Vector3(1.5, 1, depth_m));
      const Vector2 noise = random.InCube(noise_px).head<2>();
      pairs.push_back(
          {camera_from_points.inverse() * seen_m, (intrinsics * seen_m).hnormalized() + noise});
    }
    return pairs;
  }

  sim::Random random{1};
  Matrix3 intrinsics = (Matrix3() << 700, 1.5, 510, 0, 690, 320, 0, 0, 1).finished();
  Pose camera_from_points = PoseFromXyzRpy({30, -20, 5}, {2, -0.4, 1});
};

double SquaredError(const ProjectionMatrix& matrix, const std::vector<Correspondence>& pairs) {
  double sum = 0;
  for (const Correspondence& pair : pairs) sum += Square(ErrorPx(matrix, pair));
  return sum;
}

TEST_F(Projection, SixPointsGiveBackTheCamera) {
  for (const int rounds : {1, 4}) {
    const Factors factors = FactorProjection(SolveProjection(Pairs(6, 0), rounds).value());
    EXPECT_TRUE(factors.intrinsics.isApprox(intrinsics, 1e-6)) << factors.intrinsics;
    EXPECT_TRUE(PoseNear(factors.camera_from_points, camera_from_points, 1e-4, 1e-4));
  }
}

TEST_F(Projection, FactorsWhateverItsScaleAndSign) {
  for (const double scale : {1e-3, -7.0}) {
    const Factors factors = FactorProjection(scale * intrinsics * camera_from_points.affine());
    EXPECT_TRUE(factors.intrinsics.isApprox(intrinsics, 1e-9));
    EXPECT_TRUE(PoseNear(factors.camera_from_points, camera_from_points, 1e-8, 1e-6));
  }
}

TEST_F(Projection, NeedsSixPointsThatAreNotInOnePlane) {
  EXPECT_FALSE(SolveProjection(Pairs(5, 0)));
  EXPECT_FALSE(SolveProjection(Pairs(30, 0.5, 0)));
}

TEST_F(Projection, PutsALeftHandedFramesPointsBehindTheCamera) {
  std::vector<Correspondence> pairs = Pairs(12, 0);
  for (Correspondence& pair : pairs) pair.point.y() *= -1;
  EXPECT_LT(
      (FactorProjection(SolveProjection(pairs).value()).camera_from_points * pairs[0].point).z(),
      0);
}

TEST_F(Projection, RefinedFitsBetterThanTheLinearSolutionAndTheTruth) {
  const std::vector<Correspondence> pairs = Pairs(30, 2);
  const ProjectionMatrix linear = SolveProjection(pairs).value();
  const double refined = SquaredError(RefineProjection(linear, pairs), pairs);
  EXPECT_LT(refined, SquaredError(linear, pairs));
  EXPECT_LT(refined, SquaredError(intrinsics * camera_from_points.affine(), pairs));
}

TEST(Minimise, FollowsRosenbrocksValley) {
  const auto residuals = [](const Eigen::VectorXd& p) -> Eigen::VectorXd {
    return Vector2(10 * (p[1] - Square(p[0])), 1 - p[0]);
  };
  EXPECT_LT((Minimise(residuals, Vector2(-1.2, 1), 100) - Vector2(1, 1)).norm(), 1e-4);
}

}  // namespace
}  // namespace boresight
