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

std::vector<PlaneSegment> FindPlanes(std::span<const Vector3> points,
                                     const SequentialRansacOptions& options) {
  if (points.empty()) return {};
  // PCL reports every degenerate sample on standard error.
  [[maybe_unused]] static const bool silenced =
      (pcl::console::setVerbosityLevel(pcl::console::L_ALWAYS), true);

  const auto cloud = pcl::make_shared<pcl::PointCloud<pcl::PointXYZ>>();
  for (const Vector3& point : points) cloud->emplace_back(point.x(), point.y(), point.z());
  pcl::Indices remaining(points.size());
  std::iota(remaining.begin(), remaining.end(), 0);
  const double min_offset_m =
      FitPlane(points).centroid.norm() * std::cos(options.max_incidence_rad);

  std::vector<PlaneSegment> segments;
  while (std::ssize(segments) < options.max_planes &&
         std::ssize(remaining) >= std::max(options.min_inliers, 3)) {
    const auto model =
        pcl::make_shared<pcl::SampleConsensusModelPlane<pcl::PointXYZ>>(cloud, remaining);
    model->setModelConstraints(
        [=](const Eigen::VectorXf& plane) { return std::abs(plane[3]) >= min_offset_m; });
    pcl::RandomSampleConsensus<pcl::PointXYZ> ransac(model, options.threshold_m);
    ransac.setMaxIterations(options.max_iterations);
    pcl::Indices inliers;
    if (ransac.computeModel()) ransac.getInliers(inliers);
    if (std::ssize(inliers) < options.min_inliers) break;

    PlaneSegment& segment = segments.emplace_back();
    for (const int index : inliers) segment.points.push_back(points[index]);
    segment.plane = FitPlane(segment.points).plane;
    std::ranges::sort(inliers);
    std::erase_if(remaining, [&](int index) { return std::ranges::binary_search(inliers, index); });
  }
  return segments;
}

}  // namespace boresight
