#include "core/targets/pairs/pair_noise.h"

#include <algorithm>
#include <cmath>

#include "core/features/camera_rays.h"
#include "core/geometry/statistics.h"

namespace boresight::pairs {
namespace {

// A pair's reprojection error, along the image of its beam and across it.
struct PairResidual {
  double along_px = 0;
  double across_px = 0;
  double px_per_m = 0;  // Of range.
  Vector2 along;        // The direction of the beam's image.

  // The factor by which range noise inflates the variance along the beam. `metres_per_px` is the
  // ratio of the range noise to the image noise.
  double Stretch(double metres_per_px) const { return 1 + Square(px_per_m * metres_per_px); }
  double Squared(double metres_per_px) const {
    return Square(along_px) / Stretch(metres_per_px) + Square(across_px);
  }
};

PairResidual PairResidualOf(const RayAtPoint& point, const Pose& pose) {
  constexpr double kStepM = 1e-4;
  RayAtPoint further = point;
  further.point_m += kStepM * point.point_m.normalized();
  const Vector2 miss = ReprojectionErrorPx(point, pose);
  const Vector2 slide = (ReprojectionErrorPx(further, pose) - miss) / kStepM;
  const Vector2 along = slide.isZero() ? Vector2::UnitX() : slide.normalized();
  return {miss.dot(along), miss.dot(along.unitOrthogonal()), slide.norm(), along};
}

// A few pairs may fit well by chance. This widens their noise until an error that should come once
// in a thousand times does so, by the F distribution.
double AllowanceForLuck(double pairs) {
  constexpr double kTimes = 1000;
  const double freedom = std::max(2 * pairs - 6, 4.0);
  return std::sqrt((freedom - 2) * (std::pow(kTimes, 2 / freedom) - 1) / (2 * std::log(kTimes)));
}

}  // namespace

WeighedPairs WeighPairs(const std::vector<RayAtPoint>& points, const Resection& resection,
                        double least_range_noise_m) {
  std::vector<PairResidual> residuals;
  for (const RayAtPoint& point : points)
    residuals.push_back(PairResidualOf(point, resection.camera_from_points));
  std::vector<bool> fits = resection.fits;
  double metres_per_px = 0;
  double sigma_px = resection.sigma_px;
  for (int round = 0; round < 3; ++round) {
    const auto count = static_cast<double>(std::ranges::count(fits, true));
    double least = 1e300;
    for (int step = 0; step <= 20; ++step) {
      const double ratio = 0.001 * std::pow(1.5, step);
      double sum = 0;
      double spread = 0;
      for (size_t i = 0; i < residuals.size(); ++i) {
        if (!fits[i]) continue;
        sum += residuals[i].Squared(ratio);
        spread += std::log(residuals[i].Stretch(ratio));
      }
      // Twice the negative log-likelihood, plus a small term that favours pixel noise when the data
      // cannot tell the two apart.
      const double cost = 2 * count * std::log(sum + 1e-9) + spread + 0.2 * step;
      if (cost >= least) continue;
      least = cost;
      metres_per_px = ratio;
      sigma_px = std::max(std::sqrt(sum / std::max(2 * count - 8, 1.0)), 0.02);
    }
    for (size_t i = 0; i < residuals.size(); ++i)
      fits[i] =
          residuals[i].Squared(metres_per_px) < GrossLimit(residuals.size()) * Square(sigma_px);
  }
  std::vector<Matrix2> whitening;
  for (const PairResidual& residual : residuals) {
    Matrix2 axes;
    axes << residual.along / std::sqrt(residual.Stretch(metres_per_px)),
        residual.along.unitOrthogonal();
    whitening.emplace_back(axes.transpose() / sigma_px);
  }
  ReadmitTellingPoints(points, resection.camera_from_points, whitening, fits);

  sigma_px *= AllowanceForLuck(static_cast<double>(std::ranges::count(fits, true)));

  WeighedPairs weighed;
  for (size_t i = 0; i < points.size(); ++i) {
    if (!fits[i]) {
      weighed.gross.push_back(i);
      continue;
    }
    weighed.spots.push_back({points[i], std::max(metres_per_px * sigma_px, least_range_noise_m)});
    weighed.spots.back().seen.sigma = sigma_px;
  }
  return weighed;
}

}  // namespace boresight::pairs
