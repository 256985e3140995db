#include "core/solve/point_cost.h"

#include <ceres/cost_function.h>
#include <gtest/gtest.h>

#include "core/sim/random.h"

namespace boresight {
namespace {

// The sensor, the target, the stretch, the focal length and the lens, one after another.
constexpr std::array<int, 6> kStarts = {0, 7, 14, 17, 18, 18 + kLensTerms};
using Numbers = Eigen::Vector<double, kStarts.back()>;

Vector2 Plainly(const PointResidual& residual, const Numbers& x) {
  Vector2 rows;
  residual(x.data(), &x[kStarts[1]], &x[kStarts[2]], &x[kStarts[3]],
           residual.per_lens != nullptr ? &x[kStarts[4]] : nullptr, rows.data());
  return rows;
}

TEST(PointCost, HasTheResidualsValueAndSlopes) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    RayAtPoint point{random.InCube(1), random.InCube(1).normalized(), 1, 500};
    point.ray_per_focal = random.InCube(1);
    point.origin_m = random.InCube(0.1);
    point.printed = trial % 2 == 0;
    const RayPerLens per_lens = RayPerLens::NullaryExpr([&] { return random.Normal(1); });
    const PointResidual residual{&point, 0.01, trial % 4 < 2 ? &per_lens : nullptr};
    Numbers x = Numbers::NullaryExpr([&] { return random.Normal(0.1); });
    x[0] += 4;
    x.segment<4>(3).normalize();
    x.segment<4>(10).normalize();

    std::array<const double*, 5> blocks = {};
    std::array<double*, 5> jacobians = {};
    Eigen::Vector<double, 2 * kStarts.back()> slopes = decltype(slopes)::Zero();
    for (int i = 0; i < 5; ++i) {
      blocks[i] = &x[kStarts[i]];
      jacobians[i] = &slopes[Eigen::Index{2} * kStarts[i]];
    }
    Vector2 rows;
    ASSERT_TRUE(MakePointCost(residual)->Evaluate(blocks.data(), rows.data(), jacobians.data()));
    EXPECT_LT((rows - Plainly(residual, x)).norm(), 1e-12);

    Numbers step = Numbers::NullaryExpr([&] { return random.Normal(1); });
    for (const int q : {3, 10})
      step.segment<4>(q) -= x.segment<4>(q) * x.segment<4>(q).dot(step.segment<4>(q));
    Vector2 change = Vector2::Zero();
    for (int i = 0; i < 5; ++i) {
      const int size = kStarts[i + 1] - kStarts[i];
      change +=
          Eigen::MatrixXd::Map(jacobians[i], size, 2).transpose() * step.segment(kStarts[i], size);
    }
    const Vector2 differenced =
        (Plainly(residual, x + 1e-6 * step) - Plainly(residual, x - 1e-6 * step)) / 2e-6;
    EXPECT_LT((change - differenced).norm(), 1e-6) << "trial " << trial;
  }
}

}  // namespace
}  // namespace boresight
