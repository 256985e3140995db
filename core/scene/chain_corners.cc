#include "core/scene/chain_corners.h"

#include <cmath>
#include <optional>

#include "core/geometry/fast_angles.h"
#include "core/geometry/statistics.h"
#include "core/geometry/wide_loops.h"

namespace boresight {
namespace {

// On a straight run the inverse range is linear in the ray: 1/r = c . (cos a, sin a). Weighting by
// r^4 makes each residual an error of range, in metres.
using RunSums = Eigen::Vector<double, 6>;

struct StraightPiece {
  explicit StraightPiece(const RunSums& s) {
    inverse << s[2], -s[1], -s[1], s[0];
    inverse /= s[0] * s[2] - Square(s[1]);
    c = inverse * s.segment<2>(3);
    squares = s[5] - c.dot(s.segment<2>(3));
  }

  Matrix2 inverse;
  Vector2 c;
  double squares;
};

BORESIGHT_WIDE_LOOPS Eigen::MatrixX2d RaysOf(std::span<const ScanSample> chain) {
  Eigen::MatrixX2d rays(chain.size(), 2);
  double* x = rays.col(0).data();
  double* y = rays.col(1).data();
  for (size_t i = 0; i < chain.size(); ++i) x[i] = chain[i].angle_rad;
#pragma omp simd
  for (size_t i = 0; i < chain.size(); ++i) {
    const double angle_rad = x[i];
    x[i] = FastCosineAndSine(angle_rad).cosine;
    y[i] = FastCosineAndSine(angle_rad).sine;
  }
  return rays;
}

class CornerFinder {
 public:
  CornerFinder(std::span<const ScanSample> chain, double noise_m)
      : chain_(chain), noise_m_(noise_m), rays_(RaysOf(chain)), sums_(chain.size() + 1) {
    RunSums sum = sums_[0] = RunSums::Zero();
    for (size_t i = 0; i < chain.size(); ++i) {
      const double range_m = chain[i].range_m;
      const Vector2 p = Square(range_m) * RayOf(i);
      sum.segment<2>(0) += p.x() * p;
      sum.segment<2>(2) += Vector2(p.y(), range_m).cwiseProduct(p.reverse());
      sum.segment<2>(4) += range_m * Vector2(p.y(), range_m);
      sums_[i + 1] = sum;
    }
  }

  // The squared residuals of two runs that meet just before a sample, if they make a corner there.
  std::optional<double> Misfit(int after, int length) const {
    constexpr double kLeastTurnSigmas = 5;
    if (!Turns(after, length)) return std::nullopt;
    const auto [first, second] = RunsAt(after, length);
    const double limit = Square(noise_m_) * ChiSquaredLimit(length - 2, 2.5);
    if (!(first.squares < limit && second.squares < limit)) return std::nullopt;
    const double as_one = StraightPiece(sums_[after + length] - sums_[after - length]).squares;
    const double misfit = first.squares + second.squares;
    if (as_one - misfit < Square(kLeastTurnSigmas * noise_m_)) return std::nullopt;
    return misfit;
  }

  std::optional<ChainCorner> Corner(int after, int length) const {
    const auto [first, second] = RunsAt(after, length);
    const Vector2 change = second.c - first.c;
    Vector2 ray = Vector2(-change.y(), change.x()).normalized();
    if (ray.dot(RayOf(after)) < 0) ray = -ray;
    ChainCorner corner = {after, std::atan2(ray.y(), ray.x()), 1 / first.c.dot(ray)};
    const double before_rad = chain_[after - 1].angle_rad;
    const double gap_rad = chain_[after].angle_rad - before_rad;
    const double slope = change.dot(Vector2(-ray.y(), ray.x()));
    corner.sigma_rad =
        noise_m_ * std::sqrt(ray.dot((first.inverse + second.inverse) * ray)) / std::abs(slope);
    // Runs that meet elsewhere are two surfaces with a step between them.
    if (!(std::abs(corner.angle_rad - before_rad - gap_rad / 2) <
          0.6 * gap_rad + corner.sigma_rad) ||
        !(corner.range_m > 0))
      return std::nullopt;
    for (int i = after - length; i < after + length; ++i) {
      const StraightPiece& run = i < after ? first : second;
      const Vector2 own = RayOf(i);
      const double squared_m2 = Square(chain_[i].range_m);
      const double per_inverse_range =
          (i < after ? 1 : -1) * Square(squared_m2) * ray.dot(run.inverse * own) / slope;
      corner.angle_per_offset -= per_inverse_range / squared_m2;
      corner.shares.emplace_back(i, -per_inverse_range * run.c.dot(Vector2(-own.y(), own.x())));
    }
    return corner;
  }

 private:
  Vector2 RayOf(size_t i) const { return rays_.row(static_cast<Eigen::Index>(i)); }

  // Most samples fail this, which needs only the direction of each run's c, and so no division.
  bool Turns(int after, int length) const {
    constexpr double kLeastTurnSine = 0.55;
    const auto direction = [&](int first) {
      const auto s = [&](int k) { return sums_[first + length][k] - sums_[first][k]; };
      return std::pair(s(2) * s(3) - s(1) * s(4), s(0) * s(4) - s(1) * s(3));
    };
    const auto [x, y] = direction(after - length);
    const auto [u, v] = direction(after);
    const double dot = x * u + y * v;
    const double cross = x * v - y * u;
    return dot <= 0 || Square(cross) >= Square(kLeastTurnSine) * (Square(cross) + Square(dot));
  }

  std::pair<StraightPiece, StraightPiece> RunsAt(int after, int length) const {
    return {StraightPiece(sums_[after] - sums_[after - length]),
            StraightPiece(sums_[after + length] - sums_[after])};
  }

  std::span<const ScanSample> chain_;
  double noise_m_;
  Eigen::MatrixX2d rays_;
  std::vector<RunSums> sums_;  // Of the samples before each.
};

}  // namespace

[[gnu::flatten]] std::vector<ChainCorner> FindChainCorners(
    std::span<const ScanSample> chain, double noise_m,
    const std::function<int(double range_m)>& run_length) {
  constexpr int kShortestRun = 3;
  const int count = static_cast<int>(chain.size());
  std::vector<ChainCorner> corners;
  if (count < 2 * kShortestRun) return corners;
  const CornerFinder finder(chain, noise_m);
  for (int i = kShortestRun; i + kShortestRun <= count; ++i) {
    const int wanted = run_length(chain[i].range_m);
    const int length = std::min({wanted, i, count - i});
    if (2 * length < wanted) continue;
    std::optional<double> least = finder.Misfit(i, length);
    if (!least) continue;
    int best = i;
    for (int next = i + 1; next < i + length && next + length <= count; ++next) {
      const auto misfit = finder.Misfit(next, length);
      if (misfit && *misfit < *least) least = misfit, best = next;
    }
    if (auto corner = finder.Corner(best, length)) corners.push_back(std::move(*corner));
    i = best + length / 2;
  }
  return corners;
}

}  // namespace boresight
