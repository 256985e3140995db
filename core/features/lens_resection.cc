#include "core/features/lens_resection.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/features/camera_rays.h"
#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"
#include "core/sensors/camera.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

constexpr int kDltSamples = 200;

std::vector<double> ErrorsPx(const ProjectionMatrix& matrix,
                             const std::vector<Correspondence>& pairs) {
  std::vector<double> errors;
  for (const Correspondence& pair : pairs) errors.push_back(ErrorPx(matrix, pair));
  return errors;
}

// A pose and a pinhole. The parameter vector is a pose increment (6), a relative change of the
// focal length (1), and the terms of LensVector from the second on.
struct PosedPinhole {
  Pose camera_from_points;
  Intrinsics lens;

  PosedPinhole Moved(const Eigen::VectorXd& x) const {
    LensVector terms = LensVector::Zero();
    terms.segment(1, x.size() - 7) = x.tail(x.size() - 7);
    return {Perturb(camera_from_points, x.head<6>()), Changed(lens, x[6], terms)};
  }

  // Reprojection errors in sigmas, under a Cauchy loss.
  Eigen::VectorXd Residuals(const std::vector<Correspondence>& pairs, double sigma_px) const {
    Eigen::VectorXd all =
        Eigen::VectorXd::Constant(2 * std::ssize(pairs), Softened(1e4 / sigma_px, 3));
    try {
      const Camera camera(lens);
      for (Eigen::Index i = 0; i < std::ssize(pairs); ++i) {
        const auto pixel = camera.Project(camera_from_points * pairs[i].point);
        if (!pixel) continue;
        const Vector2 miss = (*pixel - pairs[i].pixel) / sigma_px;
        all.segment<2>(2 * i) = miss.normalized() * Softened(miss.norm(), 3);
      }
      return all;
    } catch (const InputError&) {
      return all;  // The step led to invalid intrinsics.
    }
  }

  double SigmaPx(const std::vector<Correspondence>& pairs) const {
    const Eigen::VectorXd all = 1e3 * Residuals(pairs, 1e3);
    return std::max(RobustSigma({all.begin(), all.end()}), 0.05);
  }

  PosedPinhole Refined(const std::vector<Correspondence>& pairs, int distortion_terms) const {
    PosedPinhole fitted = *this;
    for (int round = 0; round < 2; ++round) {
      const double sigma_px = fitted.SigmaPx(pairs);
      fitted = fitted.Moved(Minimise(
          [&](const Eigen::VectorXd& x) { return fitted.Moved(x).Residuals(pairs, sigma_px); },
          Eigen::VectorXd::Zero(9 + distortion_terms), 15));
    }
    return fitted;
  }
};

}  // namespace

std::optional<ProjectionMatrix> FitProjection(const std::vector<Correspondence>& pairs) {
  auto best = SolveProjection(pairs);
  if (!best) return std::nullopt;
  // A sample fits its own six points almost exactly, so take the median of the remaining errors.
  const double middle = std::min(0.5 + 3.0 / static_cast<double>(pairs.size()), 1.0);
  double least_px = Quantile(ErrorsPx(*best, pairs), middle);
  std::mt19937 random(6);
  std::vector<Correspondence> shuffled = pairs;
  for (int sample = 0; sample < kDltSamples; ++sample) {
    for (size_t i = 0; i < 6; ++i)
      std::swap(shuffled[i], shuffled[i + random() % (pairs.size() - i)]);
    const auto matrix = SolveProjection(std::span(shuffled).first(6));
    if (!matrix) continue;
    if (const double error_px = Quantile(ErrorsPx(*matrix, pairs), middle); error_px < least_px) {
      least_px = error_px;
      best = matrix;
    }
  }
  std::vector<Correspondence> inliers;
  std::ranges::copy_if(pairs, std::back_inserter(inliers), [&](const Correspondence& pair) {
    return ErrorPx(*best, pair) <= 5 * least_px + 1;
  });
  return RefineProjection(SolveProjection(inliers, 4).value_or(*best), inliers);
}

bool IsMirrored(const ProjectionMatrix& matrix, const std::vector<Correspondence>& pairs) {
  const Pose camera_from_points = FactorProjection(matrix).camera_from_points;
  return 2 * std::ranges::count_if(pairs,
                                   [&](const Correspondence& pair) {
                                     return (camera_from_points * pair.point).z() < 0;
                                   }) >
         std::ssize(pairs);
}

std::optional<Intrinsics> PinholeOf(const ProjectionMatrix& matrix, int width, int height) {
  const Matrix3 k = FactorProjection(matrix).intrinsics;
  const double focal_px = std::sqrt(k(0, 0) * k(1, 1));
  const bool real = focal_px > std::max(0.1 * width, 20.0) && focal_px < 30.0 * width &&
                    std::abs(std::log(k(0, 0) / k(1, 1))) < 0.4 &&
                    std::abs(k(0, 1)) < 0.1 * focal_px && std::abs(k(0, 2) / width - 0.5) < 0.4 &&
                    std::abs(k(1, 2) / height - 0.5) < 0.4;
  if (!real) return std::nullopt;
  return Intrinsics{"pinhole", width,   height,  focal_px,
                    focal_px,  k(0, 2), k(1, 2), {0, 0, 0, 0, 0}};
}

std::optional<Intrinsics> ResectLens(const std::vector<Correspondence>& pairs, int width,
                                     int height) {
  constexpr double kClearDrop = 12;
  const auto matrix = FitProjection(pairs);
  const auto pinhole = matrix ? PinholeOf(*matrix, width, height) : std::nullopt;
  if (!pinhole || IsMirrored(*matrix, pairs)) return std::nullopt;
  PosedPinhole best =
      PosedPinhole{FactorProjection(*matrix).camera_from_points, *pinhole}.Refined(pairs, 0);
  PosedPinhole richer = best;
  for (const int terms : {1, 2, 4, 5}) {
    const double freedom = 2 * static_cast<double>(pairs.size()) - 9 - terms;
    if (freedom < 8) break;
    richer = richer.Refined(pairs, terms);
    const double sigma_px =
        richer.SigmaPx(pairs) * std::sqrt(2 * static_cast<double>(pairs.size()) / freedom);
    if (best.Residuals(pairs, sigma_px).squaredNorm() -
            richer.Residuals(pairs, sigma_px).squaredNorm() >
        kClearDrop + terms) {
      best = richer;
    }
  }
  return best.lens;
}

}  // namespace boresight
