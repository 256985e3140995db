#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/geometry/fast_angles.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/sequential_ransac.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/sim/random.h"
#include "tests/core/matchers.h"

namespace boresight {
namespace {

TEST(Statistics, AQuantileIsThatOfTheSortedValuesHoweverManyAreEqual) {
  sim::Random random(1);
  for (int count = 1; count < 400; count += 1 + count / 8) {
    for (const double levels : {1.0, 3.0, 1e6}) {
      std::vector<double> values(count);
      for (double& value : values) value = std::floor(random.Uniform(0, levels));
      std::vector<double> sorted = values;
      std::ranges::sort(sorted);
      for (const double fraction : {0.0, 0.3, 0.5, 0.9, 1.0}) {
        ASSERT_EQ(Quantile(values, fraction), sorted[std::lround(fraction * (count - 1))]);
        ASSERT_EQ(Quantile(sorted, fraction), Quantile(values, fraction));
      }
    }
  }
  EXPECT_TRUE(std::isnan(Median(std::vector<double>(100, NAN))));
}

TEST(FastAngles, AgreeWithTheLibraryAllRoundTheCircle) {
  for (int step = -7200; step <= 7200; ++step) {
    const double angle_rad = Radians(step / 40.0);
    const auto [cosine, sine] = FastCosineAndSine(angle_rad);
    ASSERT_NEAR(cosine, std::cos(angle_rad), 1e-9);
    ASSERT_NEAR(sine, std::sin(angle_rad), 1e-9);
    const Eigen::Vector2f place = (37 * Vector2(cosine, sine)).cast<float>();
    ASSERT_NEAR(FastAtan2(place.y(), place.x()), std::atan2(double{place.y()}, place.x()), 4e-7);
  }
  EXPECT_EQ(FastAtan2(0, 0), 0);
}

TEST(LinearAlgebra, SolvesSystemsOfEverySmallSizeAndRefusesIndefiniteOnes) {
  sim::Random random(1);
  for (int size = 2; size <= 7; ++size) {
    const Eigen::MatrixXd root =
        Eigen::MatrixXd::NullaryExpr(size, size + 2, [&] { return random.Normal(1); });
    Eigen::MatrixXd matrix = root.lazyProduct(root.transpose());
    Eigen::VectorXd right = root.col(0);
    EXPECT_TRUE(matrix.lazyProduct(CholeskySolve(matrix, right)).isApprox(right, 1e-10));
    matrix(size - 1, size - 1) = -1;
    EXPECT_FALSE(CholeskySolveInPlace(size, 1, matrix.data(), right.data()));
  }
}

TEST(Pose, FollowsUrdfOnAKnownVector) {
  const Pose pose = PoseFromXyzRpy({1, 2, 3}, {0.1, -0.2, 0.3});
  EXPECT_TRUE(
      Eigen::Quaterniond(pose.linear())
          .coeffs()
          .isApprox(Eigen::Vector4d(0.064071348, -0.091157549, 0.153439302, 0.981856173), 1e-8));
  EXPECT_TRUE(
      (pose * Vector3::UnitX()).isApprox(Vector3(1.936293364, 2.289629478, 3.198669331), 1e-8));
}

TEST(Pose, RollPitchYawRoundTripsEvenAtGimbalLock) {
  sim::Random random(1);
  for (int i = 0; i < 300; ++i) {
    Vector3 rpy = random.InCube(3);
    if (i % 3 > 0) rpy.y() = Radians(i % 3 == 1 ? 90 : -90);
    const Pose pose = PoseFromXyzRpy(Vector3::Zero(), rpy);
    ASSERT_TRUE(
        PoseNear(PoseFromXyzRpy(Vector3::Zero(), RpyFromRotation(pose.linear())), pose, 0, 1e-6));
  }
}

TEST(Pose, DifferenceUndoesPerturbFromNoTurnToNearlyAHalf) {
  sim::Random random(2);
  for (const double angle : {0.0, 1e-12, 1e-6, 1.0, Radians(179.999)}) {
    const Pose pose = MakePose(RotationFromVector(random.InCube(2)), {1, -2, 3});
    const Vector6 delta =
        (Vector6() << 0.3, 0.2, -0.1, angle * random.InCube(1).normalized()).finished();
    EXPECT_LT((Difference(Perturb(pose, delta), pose) - delta).norm(), 1e-9) << angle;
  }
}

TEST(Plane, MovesWithItsPoints) {
  const Pose a_from_b = PoseFromXyzRpy({1, 2, 3}, {0.4, 0.5, 0.6});
  const Plane plane{Vector3(1, 2, 2) / 3, 0.7};
  const Vector3 point(0.3, -1, 2);
  EXPECT_NEAR(Transform(a_from_b, plane).Distance(a_from_b * point), plane.Distance(point), 1e-12);
}

TEST(Statistics, AgreesWithTables) {
  EXPECT_NEAR(ChiSquaredLimit(3, 1.645), 7.815, 0.05);
  EXPECT_NEAR(ChiSquaredLimit(20, 3.09), 45.31, 0.2);
  sim::Random random(3);
  std::vector<double> residuals(100, 1e6);
  for (int i = 0; i < 10'000; ++i) residuals.push_back(random.Normal(2));
  EXPECT_NEAR(RobustSigma(residuals), 2, 0.1);
}

TEST(SequentialRansac, FindsPlanesLargestFirstAndPassesOverOneThroughTheSensor) {
  sim::Random random(4);
  std::vector<Vector3> points;
  for (int i = 0; i < 300; ++i) {
    const Vector3 p = random.InCube(1);
    points.emplace_back(4 + p.x(), 0, p.z());
    points.emplace_back(6 + 0.005 * p.x(), 1.5 + p.y(), p.z());
    if (i % 2 == 0) points.emplace_back(4 + p.x(), 1.5 + p.y(), -2);
  }
  const auto planes =
      FindPlanes(points, {.threshold_m = 0.01, .min_inliers = 100, .max_iterations = 2000});
  ASSERT_EQ(planes.size(), 2);
  EXPECT_NEAR(planes[0].plane.normal.x(), -1, 1e-4);
  EXPECT_NEAR(planes[0].plane.offset_m, -6, 0.005);
  EXPECT_NEAR(planes[1].plane.normal.z(), 1, 1e-4);
}

TEST(Thinned, TakesNoItemTwice) {
  std::vector<int> all;
  for (int count = 1; count <= 40; ++count) {
    all.push_back(count);
    for (size_t most = 1; most <= all.size(); ++most) {
      const std::vector<int> some = Thinned(all, most);
      EXPECT_EQ(some.size(), most);
      EXPECT_EQ(std::set<int>(some.begin(), some.end()).size(), most) << "of " << count;
    }
  }
}

TEST(InverseSymmetric, InvertsColumnsOfAnyScale) {
  std::srand(1);
  for (const int size : {2, 7, 90}) {
    const Eigen::MatrixXd rows = Eigen::MatrixXd::Random(2L * size, size);
    const Eigen::VectorXd scales = (12 * Eigen::ArrayXd::Random(size)).exp();
    const Eigen::MatrixXd plain = rows.transpose() * rows;
    const Eigen::MatrixXd inverse =
        InverseSymmetric(scales.asDiagonal() * plain * scales.asDiagonal());
    EXPECT_TRUE((scales.asDiagonal() * inverse * scales.asDiagonal() * plain).isIdentity(1e-9));
  }
}

TEST(InverseSymmetric, StaysFiniteForASingularMatrix) {
  const Matrix3 singular{{2, 1, 0}, {1, 2, 0}, {0, 0, 0}};
  EXPECT_TRUE((singular * InverseSymmetric(singular) * singular).isApprox(singular));
}

}  // namespace
}  // namespace boresight
