// Each cost function against its equation, written here the plain way, and against differences.

#include "core/solve/costs.h"

#include <ceres/cost_function.h>
#include <gtest/gtest.h>

#include <functional>

#include "core/sim/random.h"

namespace boresight {
namespace {

using Blocks = std::vector<const double*>;
using Equation = std::function<Eigen::VectorXd(const Blocks&)>;

Pose SensorFromTarget(const Blocks& blocks) {
  const auto pose = [](const double* block) {
    PoseBlock copy;
    std::copy_n(block, copy.size(), copy.begin());
    return FromBlock(copy);
  };
  return pose(blocks[0]).inverse() * pose(blocks[1]);
}

Vector3 ScaleOf(const Blocks& blocks) { return Vector3::Ones() + Vector3(blocks[2]); }

Vector3 RayWith(const Vector3& ray, const Vector3& per_shift, double shift,
                const RayPerLens* per_lens, const double* lens) {
  const Vector3 shifted = ray + shift * per_shift;
  return per_lens == nullptr ? shifted : Vector3(shifted + *per_lens * LensVector(lens));
}

// A cost at random values: its residuals, and how they change along a random step.
struct Probe {
  Probe(const ceres::CostFunction& cost, sim::Random& random)
      : sizes(cost.parameter_block_sizes()), residuals(cost.num_residuals()) {
    for (const int size : sizes) starts.push_back(starts.back() + size);
    x.resize(starts.back());
    step.resize(starts.back());
    for (double& value : x) value = random.Normal(0.1);
    for (double& value : step) value = random.Normal(1);
    x[0] += 4;
    for (const int q : {3, 10}) {
      x.segment<4>(q).normalize();
      step.segment<4>(q) -= x.segment<4>(q) * x.segment<4>(q).dot(step.segment<4>(q));
    }
    const Eigen::Index rows = residuals.size();
    std::vector<double> all(rows * starts.back(), NAN);
    std::vector<double*> jacobians;
    for (size_t i = 0; i < sizes.size(); ++i) jacobians.push_back(&all[rows * starts[i]]);
    EXPECT_TRUE(cost.Evaluate(BlocksOf(x).data(), residuals.data(), jacobians.data()));
    change = Eigen::VectorXd::Zero(rows);
    for (size_t i = 0; i < sizes.size(); ++i) {
      for (int k = 0; k < rows * sizes[i]; ++k)
        change[k / sizes[i]] += jacobians[i][k] * step[starts[i] + k % sizes[i]];
    }
  }

  Blocks BlocksOf(const Eigen::VectorXd& values) const {
    Blocks blocks(sizes.size() + 1);  // The last stands for no lens.
    for (size_t i = 0; i < sizes.size(); ++i) blocks[i] = &values[starts[i]];
    return blocks;
  }

  Eigen::VectorXd Differenced(const Equation& equation) const {
    return (equation(BlocksOf(x + 1e-6 * step)) - equation(BlocksOf(x - 1e-6 * step))) / 2e-6;
  }

  std::vector<int> sizes;
  std::vector<Eigen::Index> starts = {0};
  Eigen::VectorXd x;
  Eigen::VectorXd step;
  Eigen::VectorXd residuals;
  Eigen::VectorXd change;
};

void ExpectAlike(const ceres::CostFunction& cost, const Equation& equation, sim::Random& random) {
  const Probe probe(cost, random);
  EXPECT_LT((probe.residuals - equation(probe.BlocksOf(probe.x))).norm(), 1e-12);
  EXPECT_LT((probe.change - probe.Differenced(equation)).norm(), 1e-6);
}

RayPerLens AnyLens(sim::Random& random) {
  RayPerLens per_lens;
  for (int k = 0; k < kLensTerms; ++k) per_lens.col(k) = random.InCube(1);
  return per_lens;
}

RayAtPoint AnyPoint(sim::Random& random) {
  RayAtPoint point{random.InCube(1), random.InCube(1).normalized(), 1, 500};
  point.ray_per_focal = random.InCube(1);
  point.origin_m = random.InCube(0.1);
  return point;
}

Vector2 PixelError(const RayAtPoint& point, const Vector3& place_m, const RayPerLens* per_lens,
                   const Blocks& b) {
  const Vector3 off = (place_m - point.origin_m).normalized() -
                      RayWith(point.ray, point.ray_per_focal, *b[3], per_lens, b[4]);
  return (1 + *b[3]) * point.units_per_rad * (RotationWithZ(point.ray).transpose() * off).head<2>();
}

TEST(PointCost, HasTheEquationsValueAndJacobian) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    RayAtPoint point = AnyPoint(random);
    point.printed = trial % 2 == 0;
    const RayPerLens any_lens = AnyLens(random);
    const RayPerLens* per_lens = trial % 4 < 2 ? &any_lens : nullptr;
    std::optional<PointPerShape> per_shape;
    if (point.printed && trial % 8 < 4) per_shape = PerPrintShape(point.point_m, {0.5, 0.4});
    const auto equation = [&](const Blocks& b) -> Eigen::VectorXd {
      const Vector3 scale = point.printed ? Vector3::Constant(ScaleOf(b).z()) : ScaleOf(b);
      Vector3 point_m = point.point_m;
      if (per_shape) point_m += *per_shape * Eigen::Vector4d(b[per_lens != nullptr ? 5 : 4]);
      point_m.array() *= scale.array();
      return 0.01 * PixelError(point, SensorFromTarget(b) * point_m, per_lens, b);
    };
    ExpectAlike(*MakePointCost(point, 0.01, per_lens, per_shape), equation, random);
  }
}

TEST(EdgeCost, HasTheEquationsValueAndJacobian) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const RaysOnEdge edge{random.InCube(1),
                          random.InCube(1),
                          {random.InCube(1).normalized(), random.InCube(1).normalized()},
                          Matrix2::Identity(),
                          trial % 3 - 1.0,
                          5,
                          {random.InCube(1), random.InCube(1)},
                          {random.InCube(1), random.InCube(1)}};
    const std::array<RayPerLens, 2> per_lens = {AnyLens(random), AnyLens(random)};
    const bool has_lens = trial % 2 == 0;
    const auto per_shift =
        trial % 4 < 2 ? &RaysOnEdge::rays_per_focal : &RaysOnEdge::rays_per_aperture;
    const Matrix2 whiten{{0.7, 0}, {-0.3, 0.9}};
    const auto equation = [&](const Blocks& b) -> Eigen::VectorXd {
      const auto place = [&](const Vector3& point_m) -> Vector3 {
        return SensorFromTarget(b) * Vector3(ScaleOf(b).cwiseProduct(point_m));
      };
      const Vector3 normal = place(edge.start_m).cross(place(edge.end_m)).normalized();
      Vector2 off;
      for (int i = 0; i < 2; ++i) {
        const Vector3 ray = RayWith(edge.rays[i], (edge.*per_shift)[i], *b[3],
                                    has_lens ? &per_lens[i] : nullptr, b[5]);
        off[i] = edge.units_per_rad * normal.dot(ray) - edge.outward * *b[4];
      }
      return Vector2(whiten * off);
    };
    ExpectAlike(*MakeEdgeCost(edge, whiten, per_shift, has_lens ? per_lens.data() : nullptr),
                equation, random);
  }
}

TEST(RangeCost, HasTheEquationsValueAndJacobian) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    std::vector<Plane> planes;
    RangeSummary summary;
    for (int i = 0; i <= trial % 3; ++i) {
      planes.push_back({random.InCube(1).normalized(), 8 + random.Normal(0.3)});
      summary.fitted_planes.push_back(random.InCube(1));
    }
    const Eigen::Index size = 3 * std::ssize(planes) + 2;
    summary.whitened.resize(size - 1, size);
    summary.constant.resize(size - 1);
    for (int i = 0; i < summary.whitened.size(); ++i) summary.whitened(i) = random.Normal(1);
    for (double& value : summary.constant) value = random.Normal(1);
    const auto equation = [&](const Blocks& b) -> Eigen::VectorXd {
      Eigen::VectorXd x(size);
      for (int i = 0; i < std::ssize(planes); ++i) {
        const Vector3 normal = planes[i].normal.cwiseQuotient(ScaleOf(b));
        const Plane seen = Transform(
            SensorFromTarget(b), Plane{normal.normalized(), planes[i].offset_m / normal.norm()});
        x.segment<3>(3L * i) = seen.normal / seen.offset_m - summary.fitted_planes[i];
      }
      x.tail<2>() = Vector2(*b[3], *b[3] * *b[3]);
      return summary.whitened.lazyProduct(x) + summary.constant;
    };
    ExpectAlike(*MakeRangeCost(planes, summary), equation, random);
  }
}

// Its two residuals have no meaning apart, so their sum of squares is compared.
TEST(SpotCost, IsTheLeastOverTheTrueRangeAndHasItsGradient) {
  sim::Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    SpotOnBeam spot{AnyPoint(random), 0.1};
    spot.seen.point_m = 2 * spot.seen.point_m.normalized();
    const RayPerLens any_lens = AnyLens(random);
    const RayPerLens* per_lens = trial % 2 == 0 ? &any_lens : nullptr;
    const auto least_squares = [&](const Blocks& b) -> Eigen::VectorXd {
      const auto squares = [&](double range_m) {
        const Vector3 place_m = SensorFromTarget(b) * Vector3(range_m / 2 * spot.seen.point_m);
        const double sigmas = (range_m - (2 - *b[2])) / spot.range_sigma_m;
        return 1e-4 * PixelError(spot.seen, place_m, per_lens, b).squaredNorm() + sigmas * sigmas;
      };
      double low_m = 1;
      double high_m = 3;
      while (high_m - low_m > 1e-9) {
        const double third_m = (high_m - low_m) / 3;
        squares(low_m + third_m) < squares(high_m - third_m) ? high_m -= third_m : low_m += third_m;
      }
      return Eigen::VectorXd::Constant(1, squares(low_m));
    };
    const Probe probe(*MakeSpotCost(spot, 0.01, per_lens), random);
    EXPECT_NEAR(probe.residuals.squaredNorm(), least_squares(probe.BlocksOf(probe.x))[0], 1e-9);
    EXPECT_NEAR(2 * probe.residuals.dot(probe.change), probe.Differenced(least_squares)[0], 1e-5);
  }
}

}  // namespace
}  // namespace boresight
