#include "core/solve/point_cost.h"

#include <ceres/cost_function.h>
#include <gtest/gtest.h>

#include <functional>

#include "core/sim/random.h"
#include "core/solve/edge_cost.h"

namespace boresight {
namespace {

using Blocks = std::vector<const double*>;

// Compares a cost with its residual, and its slopes with differences, at random values.
void ExpectAlike(const ceres::CostFunction& cost,
                 const std::function<void(const Blocks&, double*)>& residual, sim::Random& random) {
  const std::vector<int>& sizes = cost.parameter_block_sizes();
  std::vector<Eigen::Index> starts = {0};
  for (const int size : sizes) starts.push_back(starts.back() + size);
  const auto draw = [&](double sigma) -> Eigen::VectorXd {
    return Eigen::VectorXd::NullaryExpr(starts.back(), [&] { return random.Normal(sigma); });
  };
  const auto blocks_of = [&](const Eigen::VectorXd& x) {
    Blocks blocks(sizes.size() + 1);  // The last stands for no lens.
    for (size_t i = 0; i < sizes.size(); ++i) blocks[i] = &x[starts[i]];
    return blocks;
  };
  const auto plainly = [&](const Eigen::VectorXd& x) {
    Vector2 rows;
    residual(blocks_of(x), rows.data());
    return rows;
  };

  Eigen::VectorXd x = draw(0.1);
  Eigen::VectorXd step = draw(1);
  x[0] += 4;
  for (const int q : {3, 10}) {
    x.segment<4>(q).normalize();
    step.segment<4>(q) -= x.segment<4>(q) * x.segment<4>(q).dot(step.segment<4>(q));
  }
  Eigen::VectorXd slopes = Eigen::VectorXd::Zero(2 * starts.back());
  std::vector<double*> jacobians;
  for (size_t i = 0; i < sizes.size(); ++i) jacobians.push_back(&slopes[2 * starts[i]]);
  Vector2 rows;
  ASSERT_TRUE(cost.Evaluate(blocks_of(x).data(), rows.data(), jacobians.data()));
  EXPECT_LT((rows - plainly(x)).norm(), 1e-12);

  Vector2 change = Vector2::Zero();
  for (size_t i = 0; i < sizes.size(); ++i) {
    change += Eigen::MatrixXd::Map(jacobians[i], sizes[i], 2).transpose() *
              step.segment(starts[i], sizes[i]);
  }
  EXPECT_LT((change - (plainly(x + 1e-6 * step) - plainly(x - 1e-6 * step)) / 2e-6).norm(), 1e-6);
}

RayPerLens AnyLens(sim::Random& random) {
  return RayPerLens::NullaryExpr([&] { return random.Normal(1); });
}

TEST(PointCost, HasTheResidualsValueAndSlopes) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    RayAtPoint point{random.InCube(1), random.InCube(1).normalized(), 1, 500};
    point.ray_per_focal = random.InCube(1);
    point.origin_m = random.InCube(0.1);
    point.printed = trial % 2 == 0;
    const RayPerLens per_lens = AnyLens(random);
    const PointResidual residual{&point, 0.01, trial % 4 < 2 ? &per_lens : nullptr};
    ExpectAlike(
        *MakePointCost(residual),
        [&](const Blocks& b, double* rows) { residual(b[0], b[1], b[2], b[3], b[4], rows); },
        random);
  }
}

TEST(EdgeCost, HasTheResidualsValueAndSlopes) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const RaysOnEdge edge{random.InCube(1),
                          random.InCube(1),
                          {random.InCube(1).normalized(), random.InCube(1).normalized()},
                          Matrix2::Identity(),
                          trial % 3 - 1.0,
                          5,
                          {random.InCube(1), random.InCube(1)}};
    const std::array<RayPerLens, 2> per_lens = {AnyLens(random), AnyLens(random)};
    const EdgeResidual residual{&edge, Matrix2{{0.7, 0}, {-0.3, 0.9}},
                                trial % 2 == 0 ? per_lens.data() : nullptr};
    ExpectAlike(
        *MakeEdgeCost(residual),
        [&](const Blocks& b, double* rows) { residual(b[0], b[1], b[2], b[3], b[4], b[5], rows); },
        random);
  }
}

}  // namespace
}  // namespace boresight
