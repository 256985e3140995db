#pragma once

// The residual of each kind of evidence, for doubles and for automatic derivatives alike.
// A pose is seven numbers: a translation, then a quaternion as x y z w.

#include <Eigen/Cholesky>
#include <array>

#include "core/solve/model.h"

namespace boresight {

using PoseBlock = std::array<double, 7>;

inline PoseBlock ToBlock(const Pose& pose) {
  const Vector3 t = pose.translation();
  const Eigen::Quaterniond q(pose.linear());
  return {t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w()};
}

inline Pose FromBlock(const PoseBlock& block) {
  return MakePose(Eigen::Quaterniond(&block[3]).normalized().toRotationMatrix(),
                  Vector3(block.data()));
}

// Takes a target's stated geometry into a sensor's frame.
template <typename T>
class SensorFromTarget {
 public:
  using Vector = Eigen::Vector3<T>;

  SensorFromTarget(const T* sensor, const T* target, const T* stretch)
      : scale_(Vector::Ones() + Vector(stretch)) {
    const Eigen::Quaternion<T> back = Eigen::Quaternion<T>(sensor + 3).conjugate();
    rotation_ = back * Eigen::Quaternion<T>(target + 3);
    translation_ = back * Vector(Vector(target) - Vector(sensor));
  }

  Vector Point(const Vector3& point) const {
    return rotation_ * Vector(scale_.cwiseProduct(point.cast<T>())) + translation_;
  }

  // The m for which the plane is m·p = 1.
  Vector PlaneVector(const Plane& plane) const {
    const Vector normal = rotation_ * Vector(plane.normal.cast<T>().cwiseQuotient(scale_));
    return normal / (plane.offset_m + normal.dot(translation_));
  }

 private:
  Vector scale_;
  Eigen::Quaternion<T> rotation_;
  Vector translation_;
};

struct RangesResidual {
  const Observation* observation;

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* offset_m,
                  T* residuals) const {
    const SensorFromTarget<T> view(sensor, target, stretch);
    const RangeSummary& summary = observation->ranges;
    std::vector<T> x;
    for (size_t i = 0; i < summary.fitted_planes.size(); ++i) {
      const Eigen::Vector3<T> plane = view.PlaneVector(observation->evidence.planes[i]);
      for (int k = 0; k < 3; ++k) x.push_back(plane[k] - summary.fitted_planes[i][k]);
    }
    x.push_back(*offset_m);
    x.push_back(*offset_m * *offset_m);
    for (int row = 0; row < summary.whitened.rows(); ++row) {
      residuals[row] = T(summary.constant[row]);
      for (int k = 0; k < std::ssize(x); ++k) residuals[row] += summary.whitened(row, k) * x[k];
    }
    return true;
  }
};

// How far each ray is from the plane through the sensor and the edge, times `whiten`.
struct EdgeResidual {
  const RaysOnEdge* edge;
  Matrix2 whiten = Matrix2::Identity();

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* focal,
                  const T* growth, T* residuals) const {
    const SensorFromTarget<T> view(sensor, target, stretch);
    const Eigen::Vector3<T> normal =
        view.Point(edge->start_m).cross(view.Point(edge->end_m)).normalized();
    std::array<T, 2> off;
    for (int i = 0; i < 2; ++i) {
      off[i] = edge->units_per_rad * (normal.dot(edge->rays[i].cast<T>()) +
                                      *focal * normal.dot(edge->rays_per_focal[i].cast<T>())) -
               edge->outward * *growth;
    }
    for (int i = 0; i < 2; ++i) residuals[i] = whiten(i, 0) * off[0] + whiten(i, 1) * off[1];
    return true;
  }
};

// How far the point is from the ray, in two directions, times `weight`.
struct PointResidual {
  const RayAtPoint* point;
  double weight = 1;

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* focal,
                  T* residuals) const {
    const Eigen::Vector3<T> off =
        SensorFromTarget<T>(sensor, target, stretch).Point(point->point_m).normalized() -
        *focal * point->ray_per_focal.cast<T>();
    const Matrix3 across = RotationWithZ(point->ray) * (weight * point->units_per_rad);
    for (int i = 0; i < 2; ++i) residuals[i] = off.dot(across.col(i).cast<T>());
    return true;
  }
};

}  // namespace boresight
