#include "core/features/resection.h"

#include <algorithm>
#include <cmath>
#include <opencv2/calib3d.hpp>
#include <random>

#include "core/features/camera_rays.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"

namespace boresight {
namespace {

constexpr int kP3pSamples = 150;
constexpr double kLeastSigmaPx = 0.1;
constexpr double kNearlyAsGood = 12;

// P3P in a virtual pinhole view that faces the three rays, so that it works for any lens.
std::vector<Pose> SolveP3p(const std::array<const RayAtPoint*, 3>& three) {
  const Matrix3 view = RotationWithZ((three[0]->ray + three[1]->ray + three[2]->ray).normalized());
  std::vector<cv::Point3d> points;
  std::vector<cv::Point2d> pixels;
  for (const RayAtPoint* point : three) {
    const Vector3 ray = view.transpose() * point->ray;
    if (!(ray.z() > 0.05)) return {};
    points.emplace_back(point->point_m.x(), point->point_m.y(), point->point_m.z());
    pixels.emplace_back(ray.x() / ray.z(), ray.y() / ray.z());
  }
  std::vector<cv::Mat> turns;
  std::vector<cv::Mat> shifts;
  cv::solveP3P(points, pixels, cv::Matx33d::eye(), cv::noArray(), turns, shifts, cv::SOLVEPNP_AP3P);
  std::vector<Pose> poses;
  for (size_t i = 0; i < turns.size(); ++i) {
    const Pose pose = MakePose(view * RotationFromVector(Vector3(turns[i].ptr<double>())),
                               view * Vector3(shifts[i].ptr<double>()));
    if (pose.matrix().allFinite()) poses.push_back(pose);
  }
  return poses;
}

std::vector<double> ReprojectionErrorsPx(const std::vector<RayAtPoint>& points, const Pose& pose) {
  std::vector<double> misses;
  for (const RayAtPoint& point : points) misses.push_back(ReprojectionErrorPx(point, pose).norm());
  return misses;
}

// The median reprojection error of the points other than the three that a sample fits exactly.
double MedianErrorPx(const std::vector<RayAtPoint>& points, const Pose& pose) {
  const auto count = static_cast<double>(points.size());
  return Quantile(ReprojectionErrorsPx(points, pose), std::min((count + 2) / 2 / (count - 1), 1.0));
}

// Alternates between selecting inliers, refitting the pose and re-estimating the noise.
Resection Refine(std::vector<RayAtPoint> points, const Pose& start) {
  Resection found{start, std::max(MedianErrorPx(points, start), kLeastSigmaPx), {}};
  for (int round = 0; round < 4; ++round) {
    std::vector<RayAtPoint> kept;
    found.fits.clear();
    for (RayAtPoint& point : points) {
      point.sigma = 2 * found.sigma_px;
      found.fits.push_back(ReprojectionErrorPx(point, found.camera_from_points).squaredNorm() <
                           GrossLimit(points.size()) * Square(found.sigma_px));
      if (found.fits.back()) kept.push_back(point);
    }
    found.camera_from_points = FitToPoints(kept, found.camera_from_points);
    double sum = 0;
    for (const double miss_px : ReprojectionErrorsPx(kept, found.camera_from_points))
      sum += Square(miss_px);
    // There are 2n - 6 degrees of freedom. Dividing by two fewer gives the expected variance given
    // the residuals, which matters when there are few.
    found.sigma_px = std::max(
        std::sqrt(sum / std::max(2.0 * static_cast<double>(kept.size()) - 8, 1.0)), kLeastSigmaPx);
  }
  return found;
}

double TruncatedChiSquared(const std::vector<RayAtPoint>& points, const Pose& pose,
                           double sigma_px) {
  double sum = 0;
  for (const double miss_px : ReprojectionErrorsPx(points, pose))
    sum += std::min(Square(miss_px / sigma_px), GrossLimit(points.size()));
  return sum;
}

// Of a point's error in pixels, by the pose and then by the focal length's relative change.
Eigen::MatrixXd PerPoseAndFocal(const RayAtPoint& point, const Pose& pose) {
  constexpr double kStep = 1e-6;
  const Vector2 miss = ReprojectionErrorPx(point, pose);
  Eigen::MatrixXd jacobian(2, 7);
  for (int k = 0; k < 6; ++k)
    jacobian.col(k) =
        (ReprojectionErrorPx(point, Perturb(pose, kStep * Vector6::Unit(k))) - miss) / kStep;
  jacobian.col(6) = -point.pixel_per_ray * point.ray_per_focal;
  return jacobian;
}

}  // namespace

void ReadmitTellingPoints(const std::vector<RayAtPoint>& points, const Pose& camera_from_points,
                          const std::vector<Matrix2>& whitening, std::vector<bool>& fits) {
  constexpr double kFocalSigma = 0.05;
  if (std::ranges::count(fits, false) == 0) return;
  const auto linearise = [&](size_t i) {
    return std::pair<Eigen::MatrixXd, Eigen::VectorXd>(
        whitening[i] * PerPoseAndFocal(points[i], camera_from_points),
        whitening[i] * ReprojectionErrorPx(points[i], camera_from_points));
  };
  Eigen::MatrixXd information = Eigen::MatrixXd::Zero(7, 7);
  Eigen::VectorXd gradient = Eigen::VectorXd::Zero(7);
  information(6, 6) = 1 / Square(kFocalSigma);
  for (size_t i = 0; i < points.size(); ++i) {
    if (!fits[i]) continue;
    const auto [jacobian, miss] = linearise(i);
    information += jacobian.transpose() * jacobian;
    gradient += jacobian.transpose() * miss;
  }
  const Eigen::MatrixXd covariance = InverseSymmetric(information);
  for (size_t i = 0; i < points.size(); ++i) {
    if (fits[i]) continue;
    const auto [jacobian, miss] = linearise(i);
    const Vector2 left = miss - jacobian * (covariance * gradient);
    const Matrix2 spread = Matrix2::Identity() + jacobian * covariance * jacobian.transpose();
    fits[i] = left.dot(spread.inverse() * left) < GrossLimit(points.size());
  }
}

// A set without outliers exceeds the limit once in a thousand times. The limit comes from the F
// distribution, so it rises when the variance is estimated from few points.
double GrossLimit(size_t points) {
  const auto count = static_cast<double>(points);
  const double freedom = std::max(2 * count - 6, 6.0);
  return freedom * (std::pow(1000 * count, 2 / freedom) - 1);
}

std::vector<Resection> Resect(const std::vector<RayAtPoint>& points) {
  if (points.size() < 4) return {};
  const std::vector<RayAtPoint> scoring_points = Thinned(points, 60);
  std::mt19937 random(3);
  std::vector<std::pair<double, Pose>> tried;
  for (int sample = 0; sample < kP3pSamples; ++sample) {
    std::array<const RayAtPoint*, 3> three = {};
    for (const RayAtPoint*& point : three) point = &points[random() % points.size()];
    if ((three[1]->point_m - three[0]->point_m)
            .cross(three[2]->point_m - three[0]->point_m)
            .norm() < 1e-6)
      continue;
    for (const Pose& pose : SolveP3p(three))
      tried.emplace_back(MedianErrorPx(scoring_points, pose), pose);
  }
  std::ranges::stable_sort(tried, {}, [](const auto& entry) { return entry.first; });
  if (tried.empty()) return {};

  std::vector<Resection> found = {Refine(points, tried.front().second)};
  const auto differs = [&](const Pose& pose) {
    return Difference(pose, found.front().camera_from_points).tail<3>().norm() > Radians(15);
  };
  const auto rival =
      std::ranges::find_if(tried, [&](const auto& entry) { return differs(entry.second); });
  if (rival == tried.end() || rival->first > 5 * tried.front().first + 1) return found;
  const Resection other = Refine(points, rival->second);
  if (!differs(other.camera_from_points)) return found;
  found.push_back(other);
  const double sigma_px = std::min(found[0].sigma_px, found[1].sigma_px);
  for (Resection& each : found)
    each.cost = TruncatedChiSquared(points, each.camera_from_points, sigma_px);
  std::ranges::sort(found, {}, &Resection::cost);
  found[1].cost -= std::exchange(found[0].cost, 0);
  if (found[1].cost > kNearlyAsGood) found.pop_back();
  return found;
}

}  // namespace boresight
