#include "tests/bench/gicp.h"

#include <pcl/filters/voxel_grid.h>
#include <pcl/point_types.h>
#include <pcl/registration/gicp.h>

namespace boresight {
namespace {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

PclCloud::Ptr InVoxels(const PointCloud& cloud, float voxel_m) {
  const auto all = pcl::make_shared<PclCloud>();
  for (const Vector3& point : cloud.points) all->emplace_back(point.x(), point.y(), point.z());
  pcl::VoxelGrid<pcl::PointXYZ> grid;
  grid.setLeafSize(voxel_m, voxel_m, voxel_m);
  grid.setInputCloud(all);
  auto thinned = pcl::make_shared<PclCloud>();
  grid.filter(*thinned);
  return thinned;
}

}  // namespace

Pose AlignByGicp(const PointCloud& a, const PointCloud& b, const Pose& start, float voxel_m) {
  pcl::GeneralizedIterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> gicp;
  gicp.setInputTarget(InVoxels(a, voxel_m));
  gicp.setInputSource(InVoxels(b, voxel_m));
  // By default it stops at a step of a tenth of a degree, which is more than the errors compared.
  gicp.setRotationEpsilon(1e-4);
  Eigen::Matrix4f a_from_b = start.matrix().cast<float>();
  for (const double farthest_m : {1.0, 2.0 * voxel_m}) {
    gicp.setMaxCorrespondenceDistance(farthest_m);
    PclCloud aligned;
    gicp.align(aligned, a_from_b);
    a_from_b = gicp.getFinalTransformation();
  }
  return Pose(a_from_b.cast<double>());
}

}  // namespace boresight
