#include "core/geometry/sequential_ransac.h"

#include <pcl/console/print.h>
#include <pcl/point_cloud.h>
#include <pcl/point_types.h>
#include <pcl/sample_consensus/ransac.h>
#include <pcl/sample_consensus/sac_model_plane.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace boresight {
namespace {

// PCL's plane model with vectorised distance tests. One instance is reused for all the planes of a
// cloud, since seeding a new random generator takes as long as finding a small plane.
class PlaneModel : public pcl::SampleConsensusModelPlane<pcl::PointXYZ> {
 public:
  using SampleConsensusModelPlane::SampleConsensusModelPlane;

  void StartOver(const pcl::Indices& indices) {
    setIndices(indices);
    rng_alg_ = seeded_;
    points_.resize(std::ssize(indices), 3);
    for (Eigen::Index i = 0; i < points_.rows(); ++i)
      points_.row(i) = (*input_)[indices[i]].getArray3fMap();
  }

  void selectWithinDistance(const Eigen::VectorXf& plane, double threshold_m,
                            pcl::Indices& inliers) override {
    inliers.clear();
    if (!isModelValid(plane)) return;
    // Summed in the same order as in PCL, so that a point at the threshold is classified the same.
    const Eigen::ArrayXf distances_m = ((plane[0] * points_.col(0) + plane[2] * points_.col(2)) +
                                        (plane[1] * points_.col(1) + plane[3]))
                                           .abs();
    inliers.resize(indices_->size());
    size_t kept = 0;
    for (Eigen::Index i = 0; i < distances_m.size(); ++i) {
      inliers[kept] = (*indices_)[i];
      kept += distances_m[i] < threshold_m ? 1 : 0;
    }
    inliers.resize(kept);
  }

  size_t countWithinDistance(const Eigen::VectorXf& plane, double threshold_m) const override {
    if (!isModelValid(plane)) return 0;
    const float* x = &points_(0, 0);
    const float* y = &points_(0, 1);
    const float* z = &points_(0, 2);
    const Eigen::Vector4f p = plane;
    const auto limit_m = static_cast<float>(threshold_m);
    int count = 0;
#pragma omp simd reduction(+ : count)
    for (Eigen::Index i = 0; i < points_.rows(); ++i)
      count += std::abs(p[0] * x[i] + p[1] * y[i] + p[2] * z[i] + p[3]) < limit_m ? 1 : 0;
    return count;
  }

 private:
  decltype(rng_alg_) seeded_ = rng_alg_;
  Eigen::ArrayX3f points_;
};

}  // namespace

std::vector<PlaneSegment> FindPlanes(std::span<const Vector3> points,
                                     const SequentialRansacOptions& options) {
  if (points.empty()) return {};
  // PCL reports every degenerate sample on standard error.
  [[maybe_unused]] static const bool silenced =
      (pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS), true);

  const auto cloud = pcl::make_shared<pcl::PointCloud<pcl::PointXYZ>>();
  cloud->reserve(points.size());
  for (const Vector3& point : points) cloud->emplace_back(point.x(), point.y(), point.z());
  pcl::Indices remaining(points.size());
  std::iota(remaining.begin(), remaining.end(), 0);
  const double min_offset_m =
      FitPlane(points).centroid.norm() * std::cos(options.max_incidence_rad);

  const auto model = pcl::make_shared<PlaneModel>(cloud);
  model->setModelConstraints(
      [=](const Eigen::VectorXf& plane) { return std::abs(plane[3]) >= min_offset_m; });
  pcl::RandomSampleConsensus<pcl::PointXYZ> ransac(model, options.threshold_m);
  ransac.setMaxIterations(options.max_iterations);

  std::vector<PlaneSegment> segments;
  std::vector<bool> taken(points.size());
  while (std::ssize(segments) < options.max_planes &&
         std::ssize(remaining) >= std::max(options.min_inliers, 3)) {
    model->StartOver(remaining);
    pcl::Indices inliers;
    // If PCL finds no new plane it keeps the previous one, which has no inliers left.
    if (ransac.computeModel()) ransac.getInliers(inliers);
    if (std::ssize(inliers) < options.min_inliers) break;

    PlaneSegment& segment = segments.emplace_back();
    segment.points.reserve(inliers.size());
    for (const int index : inliers) segment.points.push_back(points[index]);
    segment.plane = FitPlane(segment.points).plane;
    for (const int index : inliers) taken[index] = true;
    std::erase_if(remaining, [&](int index) { return taken[index]; });
  }
  return segments;
}

}  // namespace boresight
