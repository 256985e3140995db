#include "core/features/scan_segments.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/features/flat_ranges.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

using ReturnSpan = std::span<const Return>;
constexpr size_t kLeastReturns = 5;

double Azimuth(const Return& sample) { return std::atan2(sample.ray.y(), sample.ray.x()); }
double Apart(const Return& a, const Return& b) { return (a.ray - b.ray).norm(); }

// The normal equations for the line m·p = 1 that minimises the range residuals, to first order.
struct LineSums {
  Matrix2 normal = Matrix2::Zero();
  Vector2 rhs = Vector2::Zero();
  double squares = 0;

  void Add(const Return& sample, double sign = 1) {
    const Vector2 jacobian = Square(sample.range_m) * sample.ray.head<2>();
    normal += sign * jacobian * jacobian.transpose();
    rhs += sign * sample.range_m * jacobian;
    squares += sign * Square(sample.range_m);
  }
  Vector2 Line() const {
    return (normal + 1e-12 * normal.trace() * Matrix2::Identity()).inverse() * rhs;
  }
  double ChiSquared() const { return std::max(squares - rhs.dot(Line()), 0.0); }
};

LineSums Sum(ReturnSpan run) {
  LineSums sums;
  for (const Return& sample : run) sums.Add(sample);
  return sums;
}

// Whether one line fits clearly worse than two, given their sums of squared residuals. The limit
// grows with the count, because real walls and scanners are a few millimetres from straight.
bool Bent(double one, double two, size_t count, double noise_m) {
  return one - two > 30 * Square(noise_m) + Square(0.003) * static_cast<double>(count);
}

// Recursively splits a run at the point where two lines fit it best, for as long as it is bent.
void Split(ReturnSpan run, double noise_m, std::vector<ReturnSpan>& pieces) {
  const LineSums whole = Sum(run);
  LineSums left;
  LineSums right = whole;
  double least = whole.ChiSquared();
  size_t cut = 0;
  for (size_t i = 1; i < run.size(); ++i) {
    left.Add(run[i - 1]);
    right.Add(run[i - 1], -1);
    const double misfit = left.ChiSquared() + right.ChiSquared();
    if (misfit < least) {
      least = misfit;
      cut = i;
    }
  }
  if (cut == 0 || !Bent(whole.ChiSquared(), least, run.size(), noise_m)) {
    pieces.push_back(run);
    return;
  }
  Split(run.first(cut), noise_m, pieces);
  Split(run.subspan(cut), noise_m, pieces);
}

// Merges neighbouring pieces that one line fits. This is needed because the best first split of
// three walls may fall in the middle of one.
std::vector<ReturnSpan> Rejoin(const std::vector<ReturnSpan>& pieces, double noise_m) {
  std::vector<ReturnSpan> joined;
  for (const ReturnSpan piece : pieces) {
    if (!joined.empty()) {
      const ReturnSpan both(joined.back().begin(), piece.end());
      if (!Bent(Sum(both).ChiSquared(), Sum(joined.back()).ChiSquared() + Sum(piece).ChiSquared(),
                both.size(), noise_m)) {
        joined.back() = both;
        continue;
      }
    }
    joined.push_back(piece);
  }
  return joined;
}

// Leaves out the returns that are far from the median of their neighbours.
std::vector<Return> WithoutStrays(const std::vector<Return>& sweep, double noise_m) {
  std::vector<Return> kept;
  for (size_t i = 0; i < sweep.size(); ++i) {
    std::vector<double> ranges_m;
    const size_t reach = std::min({size_t{3}, i, sweep.size() - 1 - i});
    for (size_t k = i - reach; k <= i + reach; ++k) ranges_m.push_back(sweep[k].range_m);
    if (std::abs(sweep[i].range_m - Median(ranges_m)) < 5 * noise_m + 0.01)
      kept.push_back(sweep[i]);
  }
  return kept;
}

ScanSegment Describe(ReturnSpan run) {
  ScanSegment segment;
  segment.returns.assign(run.begin(), run.end());
  const Vector2 m = Sum(run).Line();
  const RangeFit fit =
      FitRanges(segment.returns, {-Vector3(m.x(), m.y(), 0).normalized(), -1 / m.norm()});
  const auto on_line = [&](const Return& r) -> Vector3 {
    return (r.range_m - RangeBeyond(fit.plane, r)) * r.ray;
  };
  segment.line = fit.plane;
  segment.sigma_m = fit.sigma_m;
  segment.start_m = on_line(run.front());
  segment.end_m = on_line(run.back());
  return segment;
}

}  // namespace

std::vector<Return> InSweepOrder(std::vector<Return> returns) {
  std::vector<std::pair<double, Return>> keyed;
  for (const Return& sample : returns) keyed.emplace_back(Azimuth(sample), sample);
  std::ranges::stable_sort(keyed, {}, &std::pair<double, Return>::first);
  std::ranges::transform(keyed, returns.begin(), &std::pair<double, Return>::second);
  size_t first = 0;
  double most = 0;
  for (size_t i = 0; i < returns.size(); ++i) {
    const Return& before = returns[(i + returns.size() - 1) % returns.size()];
    const double gap =
        Apart(before, returns[i]) + 0.1 * std::abs(before.range_m - returns[i].range_m);
    if (gap > most) {
      most = gap;
      first = i;
    }
  }
  std::ranges::rotate(returns, returns.begin() + static_cast<std::ptrdiff_t>(first));
  return returns;
}

double SweepNoise(const std::vector<Return>& sweep) {
  std::vector<double> bends_m;
  for (size_t i = 2; i < sweep.size(); ++i)
    bends_m.push_back(sweep[i].range_m - 2 * sweep[i - 1].range_m + sweep[i - 2].range_m);
  return std::max(RobustSigma(bends_m) / std::sqrt(6), 0.0005);
}

std::vector<ScanSegment> FindSegments(const std::vector<Return>& sweep, double noise_m) {
  constexpr double kSteepest = 10;     // The tangent of the largest angle of incidence.
  constexpr double kWidestGapM = 0.3;  // A black square may return nothing.
  const std::vector<Return> clean = WithoutStrays(sweep, noise_m);
  std::vector<ScanSegment> segments;
  size_t first = 0;
  for (size_t i = 1; i <= clean.size(); ++i) {
    if (i < clean.size()) {
      const double across_m = Apart(clean[i - 1], clean[i]) * clean[i].range_m;
      const double step_m = std::abs(clean[i].range_m - clean[i - 1].range_m);
      if (across_m < std::max(kWidestGapM, 0.05 * clean[i].range_m) &&
          step_m < 7 * noise_m + kSteepest * across_m) {
        continue;
      }
    }
    std::vector<ReturnSpan> pieces;
    Split(ReturnSpan(clean).subspan(first, i - first), noise_m, pieces);
    for (const ReturnSpan piece : Rejoin(pieces, noise_m)) {
      if (piece.size() < kLeastReturns) continue;
      ScanSegment segment = Describe(piece);
      if (segment.Length() < 1e3) segments.push_back(std::move(segment));
    }
    first = i;
  }
  return segments;
}

}  // namespace boresight
